"""Builds the manual as one searchable site: `make_site.py RESULTS OUT`.

It needs mdBook and the Python package. The gallery shows the figures that `reproduce` wrote into RESULTS.
"""

import html
import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from posixpath import normpath
from types import ModuleType
from xml.etree import ElementTree

import antihebb

ROOT = Path(__file__).resolve().parents[1]
#: The parts of the site, each with its folder in `docs` and its pages in order.
PARTS = {
    "Guides": (
        "guides",
        "reproducing tutorial workbench training compare sweeps stacks rust-rule "
        "measuring networks large-data python",
    ),
    "Reference": (
        "reference",
        "models equations suites datasets verdicts metrics files formats ../performance "
        "python-models python-metrics python-suites",
    ),
    "Papers": (
        "papers",
        "gallery foldiak1990 sanger1989 fomin1995 wiltschut2009 kermani2015 "
        "olshausen1996 zylberberg2011 pehlevan2015 krotov2019 illing2019 journe2023",
    ),
    "Development": ("development", "architecture ../../CONTRIBUTING ../../CHANGELOG"),
}
SETTINGS = """
[book]
title = "antihebb"
[build]
create-missing = false
use-default-preprocessors = false
[output.html]
additional-css = ["tables.css"]
playground.runnable = false
"""
TABLES = "table { font-size: .9em; } table td, table thead th { padding: 3px 8px; }"


def prose(text: str) -> str:
    """A docstring in NumPy's style as Markdown."""
    opening, *sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", text, flags=re.M)
    parts = [opening]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        if heading == "Examples":
            body = f"```python\n{body.strip()}\n```"
        elif heading in ("Parameters", "Attributes", "Returns", "Raises"):
            entries = re.findall(r"^(\S.*)\n?((?:[ ].*\n?)*)", body, flags=re.M)
            body = "\n".join(f"- `{name}` {' '.join(about.split())}" for name, about in entries)
        parts.append(f"**{heading}**\n\n{body}")
    return "\n\n".join(parts)


def entry(name: str, thing: object, level: int) -> str:
    text = f"{'#' * level} `{name}`\n\n"
    is_exception = inspect.isclass(thing) and issubclass(thing, Exception)
    if callable(thing) and not is_exception:
        plain = [
            own.replace(annotation=own.empty)
            for own in inspect.signature(thing).parameters.values()
            if own.name != "self"
        ]
        call = textwrap.fill(f"{name}{inspect.Signature(plain)}", 84, subsequent_indent="    ")
        text += f"```python\n{call}\n```\n\n"
    text += prose(inspect.getdoc(thing) or "") + "\n\n"
    for key, member in vars(thing).items() if inspect.isclass(thing) else ():
        # scikit-learn adds methods of its own to every estimator.
        own = member.fget if isinstance(member, property) else member
        if not key.startswith("_") and inspect.isfunction(own) and own.__module__.startswith("antihebb"):
            text += entry(f"{name}.{key}", member, level + 1)
    return text


def reference(title: str, *modules: ModuleType) -> str:
    text = f"# {title}\n\n"
    for module in modules:
        text += prose(inspect.getdoc(module) or "") + "\n\n"
        things = {name: getattr(module, name) for name in sorted(module.__all__)}
        prefix = module.__name__.removeprefix("antihebb").removeprefix(".")
        for name, thing in things.items():
            text += entry(f"{prefix}.{name}".lstrip("."), thing, 2) if callable(thing) else ""
    return text


def gallery(results: Path, docs: Path) -> str:
    run = json.loads((results / "results.json").read_text(encoding="utf-8"))
    text = f"# Gallery\n\nThe figures of a run at the {run['scale']} scale, with seed {run['seed']}.\n\n"
    for study in run["studies"]:
        text += f"## [{study['title']}]({study['name']}.md)\n\n"
        for file in sorted((results / study["name"]).glob("*.svg")):
            caption = html.escape(ElementTree.parse(file).getroot().findtext("{*}desc") or "")
            name = f"{study['name']}-{file.name}"
            shutil.copy(file, docs / name)
            text += f'<figure><img src="{name}" alt="{caption}" loading="lazy">'
            text += f"<figcaption>{caption}</figcaption></figure>\n\n"
    return text


def page(file: Path) -> str:
    """Its text. A folder that has no README gets a list of its files."""
    if file.name != "README.md" or file.exists():
        return file.read_text(encoding="utf-8")
    listed = (f"- [{own.name}]({own.name})\n" for own in sorted(file.parent.iterdir()) if own.is_file())
    return f"# {file.parent.relative_to(ROOT).as_posix()}\n\n{''.join(listed)}"


def stage(name: str, source: Path, pages: dict[str, str]) -> None:
    """Copies a page, and all in the repository that it links to. A link to a folder means its README."""
    file = source / name
    pages[name] = text = page(file if file.exists() else ROOT / name)

    def follow(link: re.Match[str]) -> str:
        target = ((ROOT / name).parent / link[2]).resolve()
        ending = "/README.md" if target.is_dir() else ""
        own = target.relative_to(ROOT).as_posix() + ending
        if not own.endswith(".md"):
            (source / own).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(target, source / own)
        elif own not in pages:
            stage(own, source, pages)
        return link[1] + link[2] + ending

    file.parent.mkdir(parents=True, exist_ok=True)
    links = r'(\]\(|^<img src=")(?!https?:)([^)#"]+)'
    file.write_text(re.sub(links, follow, text, flags=re.M), encoding="utf-8")


def main(results: Path, out: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source, pages = Path(folder) / "src", dict[str, str]()
        docs = source / "docs"
        for subfolder in ["papers", "reference"]:
            (docs / subfolder).mkdir(parents=True)
        for name, text in {
            "papers/gallery": gallery(results, docs / "papers"),
            "reference/python-models": reference("Python: models", antihebb),
            "reference/python-metrics": reference("Python: measures", antihebb.metrics),
            "reference/python-suites": reference(
                "Python: suites, data and plots", antihebb.suites, antihebb.datasets, antihebb.plot
            ),
        }.items():
            (docs / f"{name}.md").write_text(text, encoding="utf-8")
        parts = {
            part: [normpath(f"docs/{subfolder}/{own}.md") for own in names.split()]
            for part, (subfolder, names) in PARTS.items()
        }
        listed = ["README.md", *(name for names in parts.values() for name in names)]
        for name in listed:
            if name not in pages:
                stage(name, source, pages)
        parts["Crates and data"] = sorted(set(pages) - set(listed))
        summary = "[antihebb](README.md)\n"
        for part, names in parts.items():
            summary += f"\n# {part}\n\n"
            summary += "".join(f"- [{pages[name].splitlines()[0].lstrip('# ')}]({name})\n" for name in names)
        (source / "SUMMARY.md").write_text(summary, encoding="utf-8")
        (Path(folder) / "book.toml").write_text(SETTINGS, encoding="utf-8")
        (Path(folder) / "tables.css").write_text(TABLES, encoding="utf-8")
        subprocess.run(["mdbook", "build", folder, "--dest-dir", out.resolve()], check=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
