"""Distinct segments, differences by degrees or noise, on planted and on real panels."""

import re

import numpy as np
import pytest
from scipy.cluster.vq import kmeans2

from analysis import analyze, read
from analysis.core.clustering import prediction
from analysis.core.clustering.centres import k_means, memberships
from analysis.core.clustering.folds import product_folds
from benchmarks import segments
from benchmarks.panels import liking, panel_of


def verdict(panel):
    return analyze(panel, "clustatis", resamples=199, refits=0)


def test_k_means_is_as_good_as_scipy():
    random = np.random.default_rng(0)
    clouds = random.normal(size=(5, 60, 3)) + 4 * np.eye(3)[np.arange(60) % 3]
    apart, between = k_means(clouds, np.ones_like(clouds), 3, 6, random)
    for cloud, within, own in zip(clouds, apart.min(axis=2).sum(axis=1), between, strict=True):
        centres, labels = kmeans2(cloud, 4.0 * np.eye(3), minit="matrix")
        assert 0.99 < within / ((cloud - centres[labels]) ** 2).sum() <= 1 + 1e-12
        assert own == pytest.approx((cloud**2).sum() - within)


def test_the_errors_are_those_of_really_leaving_each_person_out():
    scores = segments.tastes(2, np.random.default_rng(0), people=20, unserved=0.1).cube
    fold = next(product_folds(scores, np.random.default_rng(0), by_shape=False))
    whole = type(fold)(*(part[None] for part in vars(fold).values()))
    found = prediction._residuals(whole, np.array([2]), np.random.default_rng(1))[2, 0, 0]
    members = memberships(whole.cloud, whole.known, 2, np.random.default_rng(1))[0]
    design, hidden = np.hstack([fold.habits[:, 0], members]), fold.hidden[:, 0]
    ridge, given = np.eye(design.shape[1])[-2:], np.flatnonzero(~np.isnan(hidden))
    for who in given:
        others = given[given != who]
        fit = np.linalg.lstsq(np.vstack([design[others], ridge]), [*hidden[others], 0, 0])[0]
        assert found[who] == pytest.approx(hidden[who] - design[who] @ fit)


def test_the_hams_divide_by_degrees(shared):
    result = verdict(read(shared / "real-files" / "ham_liking_all_numeric_labels.txt"))
    assert result.tables["homogeneity"]["size"].tolist() == [43, 38]
    assert result.summary["segment_gain_p"] < 0.001 < 0.05 < result.summary["clusters_p"]
    assert 9 < result.summary["segment_gain_percent"] < 17


@pytest.mark.parametrize(
    ("path", "count"),
    [
        ("faults/statistics/four_clear_segments.csv", 4),
        ("faults/statistics/noise_liking_8.csv", 1),
        ("faults/statistics/noise_liking_4_products.csv", 1),
        ("faults/statistics/two_groups_no_common_product.csv", 1),
        ("panels/perfumes_liking.csv", 1),
    ],
)
def test_known_counts(shared, path, count):
    result = verdict(read(shared / path))
    assert result.summary["recommended_clusters"] == result.options["clusters"] == count
    assert (result.summary["clusters_p"] <= 0.05) == (count > 1)


def test_without_resamples_the_count_is_the_trees_and_is_called_untested(shared):
    panel = read(shared / "faults" / "statistics" / "noise_liking_8.csv")
    result = analyze(panel, "clustatis")
    assert result.options["clusters"] == 5
    assert "untested" in result.notes[-1]
    assert not any("untested" in note for note in analyze(panel, "clustatis", clusters=3).notes)


def test_two_products_cannot_be_tested_and_are_not_divided():
    result = verdict(segments.tastes(2, np.random.default_rng(0), products=2))
    assert (result.options["clusters"], "clusters_p" in result.summary) == (1, False)
    assert any("needs 6 assessors who each had 3 products" in note for note in result.notes)


def test_a_minority_who_like_the_opposite_are_not_taken_for_another_use_of_the_scale():
    truths = np.outer(np.repeat([1, -1], [70, 30]), np.linspace(-1.5, 1.5, 8))
    result = verdict(panel_of("liking", liking(truths, np.random.default_rng(0))[:, :, None]))
    assert result.summary["segment_gain_p"] < 0.01
    assert result.options["clusters"] == 2


def test_segments_that_reverse_an_attribute_are_found_though_rv_is_blind_to_them():
    panel = segments.own_attributes(2, np.random.default_rng(1))
    result = verdict(panel)
    assert (result.options["compare"], result.summary["recommended_clusters"]) == ("scores", 2)
    assert result.tables["clusters"]["cluster"].tolist() == [1, 2] * 20
    assert result.tables["rv"].equals(analyze(panel, "clustatis").tables["rv"])


QUICK = [name for name in segments.CASES if not re.search("600|100 × 10, (3|a|no )", name)]


@pytest.mark.slow
@pytest.mark.parametrize("name", QUICK)
def test_a_quick_cut_of_the_benchmark(name):
    """The limits leave room for the sampling error of so few panels."""
    count, panels = segments.CASES[name].segments, 10 if name.startswith("Liking") else 4
    divided, distinct, right, _ = segments.rates(name, panels)
    if count == 1:
        assert divided <= 1 / panels
    elif count == segments.CONTINUUM:
        assert distinct <= 0.2 < 0.8 <= divided
    else:
        weak = "4 products" in name or name.startswith(("Sorting", "CATA, 24"))
        assert min(divided, right + 0.1) >= (0.25 if weak else 0.7)
