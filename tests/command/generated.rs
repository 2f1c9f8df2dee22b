//! What follows from the models' own files and from the shipped measurements is current. `cargo xtask generate` writes it.

mod measures;
mod paper_tables;
mod papers;

use std::path::{Path, PathBuf};

use antihebb_bench::Scale;
use antihebb_bench::compare::Leaderboard;
use antihebb_core::DefaultUnits;
use antihebb_core::models::AnyParams;
use antihebb_core::parameters::{Kind, Parameter};
use antihebb_training::Registry;
use serde_json::Value;

use crate::Desk;
use paper_tables::markdown;

const STALE: &str = "is not current: run `cargo xtask generate`";

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn generates() -> bool {
    std::env::var_os("ANTIHEBB_GENERATE").is_some()
}

fn keep_current(path: &str, make: impl Fn(&str) -> String) {
    let old = std::fs::read_to_string(in_repository(path)).unwrap().replace("\r\n", "\n");
    if old != make(&old) {
        assert!(generates(), "{path} {STALE}");
        std::fs::write(in_repository(path), make(&old)).unwrap();
    }
}

fn keep_between_marks(path: &str, mark: &str, text: &str) {
    let [open, close] = ["", "/"].map(|end| format!("<!-- {end}{mark} -->"));
    keep_current(path, |page| {
        let before = page.split(&open).next();
        let after = page.split(&close).nth(1);
        format!("{}{open}\n{text}{close}{}", before.unwrap(), after.unwrap())
    });
}

#[test]
fn every_model_has_a_stored_file() {
    for name in AnyParams::shipped().iter().map(AnyParams::name) {
        let stored = |ending| in_repository(&format!("tests/fixtures/models-1/{name}.{ending}"));
        // One that exists is never made again, since it stands for users' files.
        if !stored("safetensors").exists() {
            assert!(generates(), "the folder of fixtures {STALE}");
            let desk = Desk::new();
            desk.copy_fixture("models-1/input.npy");
            desk.run(&format!(
                "train {name} --input models-1/input.npy --units 4 --samples 200 --out safetensors"
            ));
            desk.run("encode safetensors models-1/input.npy --out codes.npy");
            std::fs::write(stored("npy"), desk.read("codes.npy")).unwrap();
            std::fs::write(stored("safetensors"), desk.read("safetensors")).unwrap();
        }
    }
}

#[test]
fn the_manual_lists_every_model() {
    let row = |params: &AnyParams| {
        let about = params.about();
        let source = about.reference.split_inclusive(')').next().unwrap();
        let how = ["batch", "online"];
        let how = how[usize::from(about.is_online)];
        format!("| `{}` | `{}` | {how} | {} | {source} |\n", about.name, about.class, about.summary)
    };
    let rows: String = Registry::shipped().models().iter().map(row).collect();
    let head = "| Model | In Python | Learns | Is | From |\n|---|---|---|---|---|";
    keep_between_marks("docs/reference/models.md", "models", &format!("{head}\n{rows}"));
}

#[test]
fn the_manual_lists_every_default_run() {
    let row = |params: &AnyParams| {
        let run = params.facts().default_run;
        let units = match run.units {
            DefaultUnits::Components => format!("The components, up to {}", params.units()),
            DefaultUnits::InputsUpTo(most) => {
                format!("One for each input, up to {}", most.min(params.units()))
            }
            _ => params.units().to_string(),
        };
        let samples = if params.is_online() { run.samples.to_string() } else { "All rows".into() };
        let schedule = Vec::from_iter(run.schedule.iter().map(|(key, value)| format!("`{key}={value}`")));
        format!("| `{}` | {units} | {samples} | {} |\n", params.name(), schedule.join(", "))
    };
    let rows: String =
        AnyParams::shipped().iter().filter(|params| !params.about().takes_file).map(row).collect();
    keep_between_marks(
        "docs/reference/models.md",
        "runs",
        &format!("| Model | Units | Samples | With |\n|---|---|---|---|\n{rows}"),
    );
}

#[test]
fn the_manual_shows_the_shipped_comparison() {
    let shipped = Leaderboard::shipped(Scale::Standard).unwrap();
    let table = |rows: Vec<Vec<String>>| {
        let header = Vec::from_iter(rows[0].iter().map(String::as_str));
        markdown(&header, rows[1..].to_vec()).replace('*', "\\*")
    };
    let summary = antihebb_report::compare_summary(&shipped);
    // The README leaves out the small layers.
    let is_headline = |row: &&Vec<String>| !row[0].ends_with(" 25");
    keep_between_marks(
        "README.md",
        "leaderboard",
        &table(summary.iter().filter(is_headline).cloned().collect()),
    );
    keep_between_marks("docs/guides/compare.md", "summary", &table(summary));
    keep_between_marks(
        "docs/guides/compare.md",
        "leaderboard",
        &table(antihebb_report::compare_table(&shipped)),
    );
    let answers = antihebb_report::occlusion_answers(&shipped);
    keep_between_marks(
        "docs/guides/compare.md",
        "occlusion",
        &answers.iter().map(|answer| format!("- {answer}\n")).collect::<String>(),
    );
}

#[test]
fn python_has_a_documented_class_for_every_model() {
    // The classes of equations and stacks are written by hand, since their parameters are a file's.
    let mut models = Registry::shipped().models().to_vec();
    models.retain(|params| !params.about().takes_file);
    let names: String = models.iter().map(|params| format!("    \"{}\",\n", params.about().class)).collect();
    let classes: String = models.iter().map(class).collect();
    keep_current("crates/python/python/antihebb/_models.py", |_| {
        format!(
            r#""""The models. `cargo xtask generate` writes this file from their Rust definitions."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ._arguments import Group
from ._base import Estimator
from ._online import OnlineEstimator

__all__ = [
{names}]
{classes}"#
        )
    });
}

fn class(params: &AnyParams) -> String {
    let about = params.about();
    let defaults = params.in_full();
    assert!(![about.class, about.summary, about.reference].contains(&""), "{} is not described", about.name);
    let Kind::Group(mut members) = params.kind() else { panic!("parameters are a struct") };
    members.sort_by_key(|member| member.name != "units");
    let mut docs = String::new();
    let mut fields = String::new();
    let facts = params.facts();
    for member in &members {
        if member.name == "units" {
            let chosen = match facts.default_run.units {
                DefaultUnits::Preset => facts.units.to_string(),
                DefaultUnits::InputsUpTo(most) => {
                    format!("as many as suit the input, and at most {}", most.min(facts.units))
                }
                _ => format!("as many as suit the input, and at most {}", facts.units),
            };
            let doc = format!("{} None is {chosen}.", member.doc.replace("[`", "`").replace("`]", "`"));
            docs += &format!("    n_components : int or None, default=None\n{}", wrapped(&doc, 8));
            fields += "    n_components: int | None = None\n    _: KW_ONLY\n";
            continue;
        }
        let default = &defaults[member.name];
        docs += &entry(member.name, member, default, 4);
        let default = if default.is_object() { &Value::Null } else { default };
        fields += &format!("    {}: {} = {}\n", member.name, annotation(&member.kind), literal(default));
    }
    let sign = if facts.needs.non_negative { "    _non_negative = True\n" } else { "" };
    let (base, samples) = match about.is_online {
        true => {
            ("OnlineEstimator", format!("The rows that `fit` draws. None is {}.", facts.default_run.samples))
        }
        false => ("Estimator", "The most rows that `fit` takes. None is all.".into()),
    };
    let class = about.class;
    let name = about.name;
    let summary = wrapped(about.summary, 7);
    let reference = wrapped(&format!("{}.", about.reference), 4);
    format!(
        r#"

@dataclass(repr=False, eq=False)
class {class}({base}):
    """{}.

    Parameters
    ----------
{docs}    n_samples : int or None, default=None
        {samples}
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
{reference}
    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.{class}(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "{name}"
{sign}{fields}"#,
        summary.trim()
    )
}

/// A parameter in numpydoc's form, with the members of a group below it.
fn entry(name: &str, member: &Parameter, default: &Value, indent: usize) -> String {
    assert!(!member.doc.is_empty(), "{name} has no doc comment");
    let doc = member.doc.replace("[`", "`").replace("`]", "`");
    let margin = " ".repeat(indent);
    let Some(members) = group(&member.kind) else {
        let kind =
            annotation(&member.kind).replace(" | ", " or ").replace("Literal[", "{").replace("\"]", "\"}");
        return format!(
            "{margin}{name} : {kind}, default={}\n{}",
            literal(default),
            wrapped(&doc, indent + 4)
        );
    };
    let off = if matches!(member.kind, Kind::Optional(_)) { " \"none\" switches it off." } else { "" };
    let doc = format!("{} A dict of the keys that change.{off}", doc.replace("`None`", "none"));
    let inner: String =
        members.iter().map(|own| entry(own.name, own, &default[own.name], indent + 4)).collect();
    format!("{margin}{name} : dict or None, default=None\n{}\n{inner}", wrapped(&doc, indent + 4))
}

fn group(kind: &Kind) -> Option<&[Parameter]> {
    match kind {
        Kind::Group(members) => Some(members),
        Kind::Optional(inner) => group(inner),
        _ => None,
    }
}

fn annotation(kind: &Kind) -> String {
    match kind {
        _ if group(kind).is_some() => "Group".into(),
        Kind::Flag => "bool".into(),
        Kind::Integer => "int".into(),
        Kind::Number => "float".into(),
        Kind::Text => "str".into(),
        Kind::Choice(choices) => {
            format!("Literal[{}]", choices.iter().map(literal).collect::<Vec<_>>().join(", "))
        }
        Kind::Optional(inner) => format!("{} | None", annotation(inner)),
        Kind::List(inner) => format!("tuple[{}, ...]", annotation(inner)),
        other => panic!("Python has no type for {other:?}"),
    }
}

fn literal(value: &Value) -> String {
    match value {
        Value::Null => "None".into(),
        Value::Bool(truth) => if *truth { "True" } else { "False" }.into(),
        Value::Array(items) if items.len() == 1 => format!("({},)", literal(&items[0])),
        Value::Array(items) => format!("({})", items.iter().map(literal).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    }
}

fn wrapped(text: &str, indent: usize) -> String {
    let mut lines = vec![String::new()];
    for word in text.replace('\\', "\\\\").split_whitespace() {
        if indent + lines.last().unwrap().chars().count() + word.chars().count() > 100 {
            lines.push(String::new());
        }
        *lines.last_mut().unwrap() += &format!("{word} ");
    }
    lines.iter().map(|line| format!("{}{}\n", " ".repeat(indent), line.trim_end())).collect()
}
