"""The methods beside their peers: `python -m benchmarks.methods`. Needs the `benchmarks` extra."""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import prince

from analysis import analyze, read
from analysis.methods.registry import METHODS
from benchmarks.timing import SHARED, seconds, whole_command, yardstick
from components.server.blas import use_one_thread

CLUSTBLOCK_YARDSTICKS = 71  # CLUSTATIS of the perfumes in ClustBlock 5.0
DISTATISR_YARDSTICKS = 76  # 1,000 total-bootstrap draws of the wine sorts
AUTHORS_YARDSTICK = 0.130  # seconds, on the machine that timed sGSVD for sparse.json
FACTOMINER = """
long <- read.csv(commandArgs(TRUE)[1])
tables <- lapply(split(long, long$assessor), function(own) own[order(own$product), -(1:2)])
widths <- sapply(tables, ncol)
wide <- do.call(cbind, tables)
invisible(loadNamespace("FactoMineR"))
taken <- system.time(FactoMineR::MFA(wide, widths, rep("s", length(widths)), graph = FALSE))
cat(taken[["elapsed"]])
"""


def sparse_cases(methods: set[str], stick: float) -> tuple[float, float]:
    cases = json.loads((SHARED / "reference" / "sparse.json").read_text())["cases"]
    ours = theirs = 0.0
    for case in (case for case in cases if case["method"] in methods & METHODS.keys()):
        panel = read(SHARED / "panels" / case["data"])
        ours += seconds(partial(analyze, panel, case["method"], **case["options"]))
        theirs += case["authors_seconds"] / AUTHORS_YARDSTICK * stick
    return ours, theirs


def prince_mfa() -> float:
    long = pd.read_csv(SHARED / "panels" / "perfumes.csv")
    wide = long.pivot(index="product", columns="assessor").swaplevel(axis=1).sort_index(axis=1)
    groups = long["assessor"].unique().tolist()
    return seconds(lambda: prince.MFA(n_components=5).fit(wide, groups=groups).transform(wide), 3)


def factominer_mfa() -> float | None:
    """None without R and FactoMineR, which Debian has as r-cran-factominer."""
    if not (rscript := shutil.which("Rscript")):
        return None
    file = SHARED / "panels" / "perfumes.csv"
    ran = subprocess.run([rscript, "-", file], input=FACTOMINER, capture_output=True, text=True)
    return None if ran.returncode else float(ran.stdout)


def against_prince(path: Path, method: str, theirs: Callable[..., Any]) -> tuple[float, float]:
    """Both from a table in memory to the coordinates of its rows and columns."""
    panel, table = read(path), pd.read_csv(path, index_col=0)

    def run() -> object:
        fitted = theirs(n_components=5).fit(table)
        return fitted.row_coordinates(table), fitted.column_coordinates(table)

    return seconds(lambda: analyze(panel, method), 15), seconds(run, 15)


def large_survey() -> tuple[float, float]:
    """Seconds and megabytes for the sparse MCA path of 2,000 respondents and 50 items."""
    random = np.random.default_rng(0)
    traits = random.normal(size=(2000, 3)) @ (
        random.normal(size=(3, 50)) * (random.random(50) < 0.5)
    )
    answers = np.array(list("abcd"))[
        np.digitize(traits + random.normal(size=traits.shape), [-1, 0, 1])
    ]
    with tempfile.TemporaryDirectory() as folder:
        table = pd.DataFrame(answers).add_prefix("Q").add_prefix("R", axis=0)
        table.to_csv(path := Path(folder) / "survey.csv")
        options = ["--method", "mca", "--set", "sparsity=auto", "--set", "dimensions=auto"]
        status, taken, megabytes = whole_command("analyze", str(path), *options)
    if status:
        raise RuntimeError("the survey was refused")
    return taken, megabytes


def main() -> None:
    use_one_thread()
    stick, perfumes = yardstick(), read(SHARED / "panels" / "perfumes.csv")
    clustatis = seconds(lambda: analyze(perfumes, "clustatis", clusters=4))
    mfa = seconds(lambda: analyze(perfumes, "mfa"))
    deaths, survey = (SHARED / "panels" / f"{name}.csv" for name in ("deaths_full", "self_scale"))
    sorts = read(SHARED / "panels" / "wine_sorting.csv")
    tested = seconds(lambda: analyze(sorts, resamples=1000))
    rows = {
        "1,000 draws and every test / DistatisR*": (tested, DISTATISR_YARDSTICKS * stick),
        "Sparse MCA / sGSVD*": sparse_cases({"mca"}, stick),
        "CA of the deaths / prince": against_prince(deaths, "ca", prince.CA),
        "MCA of the self scale / prince": against_prince(survey, "mca", prince.MCA),
        "Sparse MFA, STATIS, DISTATIS / sGSVD*": sparse_cases({"mfa", "statis", "distatis"}, stick),
        "CLUSTATIS of the perfumes / ClustBlock*": (clustatis, CLUSTBLOCK_YARDSTICKS * stick),
        "MFA of the perfumes / prince": (mfa, prince_mfa()),
    }
    if in_r := factominer_mfa():
        rows["MFA of the perfumes / FactoMineR"] = mfa, in_r
    else:
        print("FactoMineR did not run, and is left out.")
    for work, (ours, theirs) in rows.items():
        print(f"{work:44} {ours:8.3f} s {theirs:8.3f} s {theirs / ours:7.1f} times faster")
    print("Sparse MCA path, 2,000 x 50, whole command: {:.1f} s, {:.0f} MB".format(*large_survey()))
    print(f"* through the yardstick, which took {stick:.3f} s; good to about 20%")


if __name__ == "__main__":
    main()
