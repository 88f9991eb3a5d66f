"""The variants of STATIS where there is no reference: by reduction, naively, or as planted."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize

from analysis import PanelError, analyze, read
from analysis.core.whitening import ledoit_wolf
from tests.support import EXAMPLES, names, panel_of, profile_of, random_tables, study_rows

TABLES = random_tables(3, assessors=9, products=12, attributes=4)
ABDI = {"scale": True, "table_norm": "inertia", "similarity": "inner_product"}
WINES, JUDGES = names("Wine ", 12), names("Judge ", 9)


def with_facts(panel, **facts):
    table = pd.DataFrame(facts, list(panel.products))
    return replace(panel, extras=replace(panel.extras, products=table))


def same(first, second, *tables):
    for name in tables or ("scores", "weights", "eigenvalues"):
        np.testing.assert_allclose(first.tables[name], second.tables[name], atol=1e-8)


def abdi_stack(tables=TABLES):
    scaled = (tables - tables.mean(axis=1, keepdims=True)) / tables.std(axis=1, keepdims=True)
    stack = scaled @ scaled.swapaxes(1, 2)
    return stack / np.trace(stack, axis1=1, axis2=2)[:, None, None]


def test_power_2_and_statis_4_of_one_set_are_statis():
    panel = profile_of(TABLES)
    plain = analyze(panel, "statis", **ABDI)
    same(analyze(panel, "power-statis", exponent=2), plain)
    same(analyze(panel, "statis-4", first_set=JUDGES), plain)


@pytest.mark.parametrize("exponent", [0.3, 1.5, 4])
def test_power_statis_maximises_its_criterion(exponent):
    inner = np.einsum("kij,lij->kl", abdi_stack(), abdi_stack())

    def loss(weights):
        return -((inner @ weights / np.linalg.norm(weights)) ** exponent).sum()

    best = optimize.minimize(loss, np.ones(9), tol=1e-12).x
    ours = analyze(profile_of(TABLES), "power-statis", exponent=exponent).tables["weights"]
    np.testing.assert_allclose(ours["weight"], best / best.sum(), atol=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_each_iteration_of_statis_4_raises_its_criterion(seed):
    tables = random_tables(seed, assessors=9, products=12, noise=4)
    result = analyze(profile_of(tables), "statis-4", first_set=JUDGES[:2], second_set=JUDGES[2:5])
    criterion = result.tables["iterations"]["criterion"].to_numpy()
    assert (np.diff(criterion) >= -1e-14).all()
    assert criterion[1] > criterion[0]
    weights, stack = result.tables["weights"]["weight"].to_numpy(), abdi_stack(tables)
    a, b, c = (
        np.tensordot(weights[s] / np.linalg.norm(weights[s]), stack[s], 1) / len(stack[s]) ** 0.5
        for s in (slice(2), slice(2, 5), slice(5, 9))
    )
    assert criterion[-1] == pytest.approx((a * b + a * c + b * c).sum())


def test_statis_4_finds_the_odd_country_and_the_odd_assessor():
    tables = random_tables(1, assessors=9, products=12, noise=0.4)
    tables[6:] = random_tables(2, assessors=3, products=12, noise=0.4)
    tables[0] = random_tables(3, assessors=1, products=12)
    country = dict(zip(JUDGES, np.repeat(["Peru", "Chile", "Cuba"], 3), strict=True))
    head, *rows = study_rows("profile", tables)
    panel = panel_of([["Country", *head], *([country[row[0]], *row] for row in rows)])
    result = analyze(panel, "statis-4")
    assert result.options["sets"] == "Country"
    assert result.tables["set_weights"]["weight"].idxmin() == "Cuba"
    assert result.tables["weights"]["weight"].idxmin() == "Judge 1"
    with pytest.raises(PanelError, match=r"two sets of assessors, not 3 .* STATIS-4"):
        analyze(panel, "do-act")


def test_sum_pca_is_the_pca_of_the_normalised_grand_table():
    values, vectors = np.linalg.eigh(abdi_stack().mean(axis=0))
    scores = analyze(profile_of(TABLES), "sum-pca").tables["scores"].iloc[:, :2]
    np.testing.assert_allclose(np.abs(scores), np.abs(vectors * values.clip(0) ** 0.5)[:, :-3:-1])


def test_gcca_of_two_tables_gives_the_canonical_correlations():
    first, second = TABLES[:2] - TABLES[:2].mean(axis=1, keepdims=True)
    canonical = np.cos(linalg.subspace_angles(first, second))[::-1]
    result = analyze(profile_of(TABLES[:2]), "gcca", dimensions=4)
    np.testing.assert_allclose(result.tables["eigenvalues"]["eigenvalue"], (1 + canonical) / 2)
    assert not any("shrunk" in note for note in result.notes)


def test_gcca_of_wide_tables_is_shrunk_and_still_finds_the_structure():
    panel = profile_of(random_tables(0, products=8, attributes=15, noise=1.5))
    result = analyze(panel, "gcca")
    assert any("Ledoit-Wolf" in note for note in result.notes)
    ours, plain = (r.tables["scores"].to_numpy()[:, :3] for r in (result, analyze(panel)))
    assert np.cos(linalg.subspace_angles(ours[:, :1], plain)) > 0.95


def test_ledoit_wolf_against_its_definition():
    x = TABLES[0] - TABLES[0].mean(axis=0)
    covariance = x.T @ x / 12
    error = sum(((np.outer(row, row) - covariance) ** 2).sum() for row in x) / 144
    apart = ((covariance - np.eye(4) * np.trace(covariance) / 4) ** 2).sum()
    assert ledoit_wolf(x) == pytest.approx(error / apart)


def test_multiway_sir_of_one_table_is_sir():
    random = np.random.default_rng(0)
    x = (random.normal(size=(60, 4)) @ random.normal(size=(4, 4))).round(4)
    y = np.tanh(x[:, 0] - x[:, 2]) + 0.05 * random.normal(size=60)
    result = analyze(with_facts(profile_of(x[None] + 20), y=y), "multiway-sir", slices=5)
    means = (x - x.mean(axis=0))[np.argsort(y)].reshape(5, 12, 4).mean(axis=1)
    values, vectors = linalg.eigh(means.T @ means / 5, np.cov(x.T, bias=True))
    percent = result.tables["eigenvalues"]["percent"]
    np.testing.assert_allclose(percent, 100 * values[::-1] / values.sum(), atol=1e-8)
    direction = result.tables["directions"]["Dim 1"].to_numpy() / x.std(axis=0)
    assert linalg.subspace_angles(direction[:, None], vectors[:, -1:]) < 1e-7


def test_multiway_sir_recovers_what_limits_the_shelf_life():
    result = analyze(read(EXAMPLES / "simulated_shelf_life.csv"), "multiway-sir")
    assert list(result.tables["rv"]) == ["Month 0", "Month 2", "Month 4"]
    along = result.tables["attribute_correlations"]["Dim 1"].abs()
    assert set(along.nsmallest(2).index) == {"Salty", "Potato"}
    assert result.tables["rv"].loc["Month 0"].idxmin() == "Month 4"
    steps = np.sign(np.diff(result.tables["slice_scores"]["Dim 1"]))
    assert abs(steps.sum()) == len(steps)


def test_multiway_sir_with_fewer_products_than_attributes(shared):
    panels = shared / "panels"
    result = analyze(
        read(panels / "perfumes.csv", liking=panels / "perfumes_liking.csv"), "multiway-sir"
    )
    assert any("103 of 103 assessors" in note and "Ledoit-Wolf" in note for note in result.notes)
    places = result.tables["product_scores"]["Dim 1"]
    assert abs(places.corr(result.tables["slices"]["target"])) > 0.8


@pytest.mark.parametrize(
    ("method", "remedy"),
    [
        ("canostatis", "--group"),
        ("k1-statis", "--products"),
        ("do-act", "first_set"),
        ("statis-4", "add a column"),
        ("multiway-sir", "--liking"),
    ],
)
def test_a_missing_input_is_named(method, remedy):
    with pytest.raises(PanelError, match=remedy):
        analyze(profile_of(TABLES), method)


def test_pta_gives_a_reversed_scale_no_weight_and_says_so():
    tables = TABLES.copy()
    tables[4] = 20 - tables[4]
    result = analyze(profile_of(tables), "pta")
    assert result.tables["weights"]["weight"]["Judge 5"] == 0
    assert any("Judge 5 scored against" in note for note in result.notes)


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        *((name, "profile") for name in ("statis", "mfa", "anisostatis", "pta", "gcca")),
        ("mfa", "napping"),
        ("distatis", "sorting"),
        ("distatis", "distances"),
    ],
)
def test_a_supplementary_copy_lands_on_its_original_and_moves_nothing(method, kind):
    tables = np.concatenate([TABLES, TABLES[:, :1]], axis=1)
    tables = np.concatenate([tables, tables[:1]])
    panel = panel_of(study_rows(kind, tables), kind=kind)
    first, copy = panel.assessors[0], panel.assessors[-1]
    result = analyze(panel, method, supplementary_rows="Wine 13", supplementary_tables=copy)
    same(result, analyze(panel_of(study_rows(kind, TABLES), kind=kind), method))
    found = result.tables
    np.testing.assert_allclose(found["supplementary_scores"], found["scores"][:1], atol=1e-9)
    np.testing.assert_allclose(found["supplementary_assessor_map"], found["assessor_map"][:1])
    if method not in ("anisostatis", "pta"):  # theirs are not plain projections
        theirs = found["partial_scores"].loc[first]
        np.testing.assert_allclose(found["supplementary_partial_scores"], theirs, atol=1e-9)


def test_supplementary_attributes_and_facts_are_correlated_with_the_map():
    panel = with_facts(profile_of(TABLES), pH=np.arange(12.0) ** 2)
    result = analyze(panel, "statis", supplementary_columns="Taste 4, ph")
    same(result, analyze(profile_of(TABLES[:, :, :3]), "statis"))
    first = result.tables["scores"]["Dim 1"]
    wanted = np.corrcoef([first, TABLES[:, :, 3].mean(axis=0), np.arange(12.0) ** 2])[0, 1:]
    np.testing.assert_allclose(result.tables["supplementary_correlations"]["Dim 1"], wanted)


@pytest.mark.parametrize("method", ["statis", "mfa", "pta", "anisostatis"])
def test_a_mass_of_two_is_the_product_twice(method):
    panel = with_facts(profile_of(TABLES), share=[2.0] + [1.0] * 11)
    twice = profile_of(np.concatenate([TABLES, TABLES[:, :1]], axis=1))
    ours, theirs = (
        analyze(panel, method, masses="share", scale=True),
        analyze(twice, method, scale=True),
    )
    same(ours, theirs, "weights", "attribute_correlations")
    ratio = ours.tables["scores"] / theirs.tables["scores"][:12]
    np.testing.assert_allclose(ratio, ratio.iloc[0, 0])


@pytest.mark.parametrize(
    ("norm", "rows"),
    [
        ("sum", lambda t: t / t.sum(axis=2, keepdims=True)),
        ("squares", lambda t: t / np.linalg.norm(t, axis=2, keepdims=True)),
        ("hellinger", lambda t: np.sqrt(t / t.sum(axis=2, keepdims=True))),
    ],
)
def test_row_normalisations(norm, rows):
    positive = TABLES + 20
    same(analyze(profile_of(positive), row_norm=norm), analyze(profile_of(rows(positive))))


@pytest.mark.parametrize(
    ("options", "inertia"),
    [
        ({"table_norm": "none"}, 4),
        ({"table_norm": "none", "column_norm": "sample"}, 4 * 11 / 12),
        ({"table_norm": "none", "column_norm": "unit"}, 4 / 12),
        ({"table_norm": "root_columns"}, 1),
        ({"table_norm": "columns"}, 1 / 4),
    ],
)
def test_column_and_table_normalisations(options, inertia):
    result = analyze(profile_of(TABLES), "statis", scale=True, **options)
    assert result.tables["all_eigenvalues"]["eigenvalue"].sum() == pytest.approx(inertia)


def test_without_centring_the_first_dimension_is_the_level():
    assert (analyze(profile_of(TABLES), center=False).tables["scores"]["Dim 1"] > 0).all()
