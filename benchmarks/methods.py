"""The methods beside their peers: `python -m benchmarks.methods`. Needs the `benchmarks` extra."""

import json
from functools import partial

import pandas as pd
import prince

from analysis import analyze, read
from analysis.methods.registry import METHODS
from benchmarks.timing import SHARED, seconds, yardstick
from components.server.blas import use_one_thread

CLUSTBLOCK_YARDSTICKS = 71  # CLUSTATIS of the perfumes in ClustBlock 5.0
AUTHORS_YARDSTICK = 0.130  # seconds, on the machine that timed sGSVD for sparse.json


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


def main() -> None:
    use_one_thread()
    stick, perfumes = yardstick(), read(SHARED / "panels" / "perfumes.csv")
    clustatis = seconds(lambda: analyze(perfumes, "clustatis", clusters=4))
    rows = {
        "Sparse MFA, STATIS, DISTATIS / sGSVD*": sparse_cases({"mfa", "statis", "distatis"}, stick),
        "CLUSTATIS of the perfumes / ClustBlock*": (clustatis, CLUSTBLOCK_YARDSTICKS * stick),
        "MFA of the perfumes / prince": (seconds(lambda: analyze(perfumes, "mfa")), prince_mfa()),
    }
    for work, (ours, theirs) in rows.items():
        print(f"{work:44} {ours:8.3f} s {theirs:8.2f} s {theirs / ours:7.0f} times faster")
    print(f"* through the yardstick, which took {stick:.3f} s; good to about 20%")


if __name__ == "__main__":
    main()
