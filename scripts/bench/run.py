"""Times antihebb beside its peers: `run.py [NAME...]`. A run of all writes its table into the docs."""

import os
import platform
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import bindings
import deep
import equations
import hnn
import later
import metrics
import models
import rules
import similarity
import streams
import wiltschut
from harness import ROOT, Report, peak_flops
from threadpoolctl import threadpool_limits

BENCHMARKS: dict[str, Callable[[Path, Report], None]] = {
    "hnn": hnn.run,
    "wiltschut": wiltschut.run,
    "equations": equations.run,
    "rules": rules.run,
    "mi": metrics.run_information,
    "gabor": metrics.gabors,
    "pcbc": models.pcbc,
    "nmfsc": models.nmfsc,
    "fastica": models.ica,
    "lda": metrics.lda,
    "gha": models.gha,
    "sailnet": later.sailnet,
    "lca": later.lca,
    "dictionary": later.dictionary,
    "krotov": later.krotov,
    "deep": deep.run,
    "probe": later.probe,
    "similarity": similarity.run,
    "streams": streams.run,
}
#: These have no peer and no row in the table, and run only if they are named.
DIAGNOSTICS: dict[str, Callable[[Path, Report], None]] = {
    "growth": metrics.run_growth,
    "scaling": streams.run_scaling,
    "python": bindings.run,
}


def hardware() -> str:
    listing = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", listing)
    name = (model[1] if model else platform.machine()) + (" with AVX-512" if "avx512f" in listing else "")
    peak = max(peak_flops() for _ in range(5))
    return f"On {os.cpu_count()} cores of {name}, each with a peak of {peak / 1e9:.0f} GFLOPS:"


def main(names: list[str]) -> None:
    known = BENCHMARKS | DIAGNOSTICS
    if unknown := set(names) - set(known):
        raise SystemExit(f"there is no benchmark {min(unknown)}: choose from {', '.join(known)}")
    report = Report()
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder, threadpool_limits(1, "blas"):
            known[name](Path(folder), report)
    text = f"{hardware()}\n\n{report.markdown()}"
    print(f"\n{text}")
    if not names:
        page = ROOT / "docs/performance.md"
        before, _, after = re.split(r"<!-- /?benchmarks -->", page.read_text(encoding="utf-8"))
        page.write_text(f"{before}<!-- benchmarks -->\n{text}\n<!-- /benchmarks -->{after}", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
