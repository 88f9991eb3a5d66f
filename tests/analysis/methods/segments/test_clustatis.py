import numpy as np
import pytest

from analysis import PanelError, analyze, read
from data.simulate import planted_segments
from tests.support import EXAMPLES, profile_of, random_tables

NOISE = profile_of(random_tables(1, assessors=30, noise=30))


def clusters(result):
    return result.tables["clusters"]["cluster"].to_numpy()


def test_planted_segments_are_recovered():
    result = analyze(read(EXAMPLES / "simulated_segments.csv"), "clustatis")
    assert result.options["clusters"] == 3
    assert len(set(zip(clusters(result), planted_segments(), strict=True))) == 3


def test_random_starts_are_seeded_and_never_worse():
    plain = analyze(NOISE, "clustatis", clusters=4)
    first, again = (analyze(NOISE, "clustatis", clusters=4, starts=60, seed=2) for _ in range(2))
    assert first.summary["homogeneity_percent"] >= plain.summary["homogeneity_percent"]
    assert (clusters(first) == clusters(again)).all()


def test_random_starts_reach_the_best_of_all_partitions():
    for seed in range(12):
        panel = profile_of(random_tables(seed, assessors=8, noise=30))
        result = analyze(panel, "clustatis", clusters=2, starts=300)
        rv = result.tables["rv"].to_numpy()
        masks = [np.array([bits >> k & 1 for k in range(8)], bool) for bits in range(1, 128)]
        best = max(sum(np.linalg.eigvalsh(rv[s][:, s])[-1] for s in (m, ~m)) for m in masks)
        assert result.summary["homogeneity_percent"] == pytest.approx(100 * best / 8)


def test_a_chosen_rho_sets_aside_exactly_those_below_it():
    result = analyze(NOISE, "clustatis", clusters=2, noise=True, rho=0.75)
    closest = result.tables["rv_with_clusters"].max(axis=1)
    assert 0 < (clusters(result) == 0).sum() < 30
    assert ((closest < 0.75) == (clusters(result) == 0)).all()


def test_impossible_requests_say_what_to_change():
    with pytest.raises(PanelError, match="Ask for 30 or fewer"):
        analyze(NOISE, "clustatis", clusters=31)
    with pytest.raises(PanelError, match="everyone is set aside"):
        analyze(NOISE, "clustatis", noise=True, rho=1)
    assert (
        "The option rho does nothing without noise." in analyze(NOISE, "clustatis", rho=0.5).notes
    )


def test_identical_assessors_are_one_cluster():
    assert analyze(profile_of([random_tables(0)[0]] * 6), "clustatis").options["clusters"] == 1
