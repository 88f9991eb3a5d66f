"""What estimating costs, by deleting known chocolate scores: `python -m benchmarks.gaps`."""

from dataclasses import replace

import numpy as np

from analysis import Panel, analyze, read
from analysis.core.multitable import flattened
from benchmarks.timing import SHARED

DRAWS = 50


def trial(panel: Panel, share: float, random: np.random.Generator) -> list[float]:
    """Errors of ours and of the product mean, the gain in homogeneity, and the maps' RV."""
    truth = panel.values
    gone = random.random(truth.shape) < share
    holed = replace(panel, scores=np.where(gone, np.nan, truth)[None])
    by_attribute = holed.given.reshape(len(truth), len(panel.assessors), -1)
    baseline = np.tile(np.nanmean(by_attribute, axis=1), len(panel.assessors))
    errors = [np.sqrt(np.mean((guess - truth)[gone] ** 2)) for guess in (holed.values, baseline)]
    before, after = (analyze(study, "statis", dimensions=2) for study in (panel, holed))
    maps = np.stack([(xy := r.tables["scores"].to_numpy()) @ xy.T for r in (before, after)])
    first, second = flattened(maps, unit=True)
    gain = after.summary["homogeneity_percent"] - before.summary["homogeneity_percent"]
    return [*errors, gain, float(first @ second)]


def main() -> None:
    panel, random = read(SHARED / "panels" / "chocolates.csv"), np.random.default_rng(0)
    print("deleted  error  error of product mean  homogeneity gained  RV with the true map")
    for share in (0.02, 0.05, 0.1, 0.2, 0.4):
        ours, plain, gain, rv = np.mean([trial(panel, share, random) for _ in range(DRAWS)], axis=0)
        print(f"{share:7.0%} {ours:6.2f} {plain:22.2f} {gain:19.1f} {rv:21.4f}")


if __name__ == "__main__":
    main()
