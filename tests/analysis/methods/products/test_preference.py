"""Preference maps and penalties against statsmodels, and on planted consumers."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from analysis import PanelError, analyze, read
from analysis.core.statistics.preference import mean_drop, regressions
from analysis.methods.products.penalties import OTHER_PEOPLE
from tests.support import as_csv, names, panel_of, random_tables, study_rows

WORDS = ["Not at all sweet enough", "Not sweet enough", "Just about right", "Too sweet"]


def liking_rows(liking):
    return study_rows("liking", np.asarray(liking).T[:, :, None], attributes=["Liking"])


def with_liking(tmp_path, rows, liking):
    for name, content in (("panel", rows), ("liking", liking)):
        (tmp_path / f"{name}.csv").write_text(as_csv(content))
    return read(tmp_path / "panel.csv", liking=tmp_path / "liking.csv")


def servings(products=None):
    """Too little sweetness costs 2 points of liking, and too much 1."""
    random = np.random.default_rng(0)
    labels = [names("C", 40), products or names("Juice ", 6)]
    table = pd.MultiIndex.from_product(labels, names=["Consumer", "Product"]).to_frame(index=False)
    steps = random.choice([-2, -1, 0, 1, 2], len(table), p=[0.1, 0.2, 0.4, 0.2, 0.1])
    return table.assign(Liking=7 - 2 * (steps < 0) - (steps > 0)), steps


def preferences(table, **choices):
    return analyze(panel_of(table.to_csv(index=False), **choices), "preference-map")


@pytest.mark.parametrize("model", ["vector", "circular", "elliptic", "quadratic"])
def test_consumers_models_as_statsmodels(model):
    random = np.random.default_rng(0)
    xy, liking = random.normal(size=(12, 2)) * [30, 0.2], random.normal(5, 2, (12, 6))
    liking[[1, 5, 7], [0, 0, 3]], liking[:, 2] = np.nan, 4
    x, y = xy.T
    more = {"circular": [x**2 + y**2], "elliptic": [x**2, y**2], "quadratic": [x**2, y**2, x * y]}
    design = sm.add_constant(np.column_stack([x, y, *more.get(model, [])]))
    found = regressions(xy, liking, model)
    assert found.consumers.tolist() == [0, 1, 3, 4, 5]
    fits = [sm.OLS(own, design, missing="drop").fit() for own in liking.T[found.consumers]]
    np.testing.assert_allclose(found.coefficients, [fit.params for fit in fits])
    np.testing.assert_allclose(found.r_squared, [fit.rsquared for fit in fits])
    np.testing.assert_allclose(found.p, [fit.f_pvalue for fit in fits])
    pleased = [fit.predict(design) > fit.model.endog.mean() for fit in fits]
    np.testing.assert_allclose(found.satisfied(xy), np.mean(pleased, axis=0))


def test_nobody_is_satisfied_without_a_model():
    assert regressions(np.eye(2), np.ones((2, 3)), "vector").satisfied(np.eye(2)).tolist() == [0, 0]


def test_mean_drops_as_statsmodels():
    random, people = np.random.default_rng(0), np.repeat(np.arange(30), 4)
    sides = random.integers(-1, 2, 120)
    liking, used = random.normal(size=30)[people] + random.normal(size=120) - sides**2, sides >= 0
    fit = sm.OLS(liking[used], sm.add_constant(1.0 - sides[used])).fit(
        cov_type="cluster", cov_kwds={"groups": people[used], "use_correction": False}
    )
    count, fewest = len(set(people[used])), min(len(set(people[sides == s])) for s in (0, 1))
    p = 2 * stats.t.sf(abs(fit.tvalues[1]) * (1 - 1 / count) ** 0.5, fewest - 1)
    assert mean_drop(liking, sides == 1, sides == 0, people) == pytest.approx((fit.params[1], p))
    assert np.isnan(mean_drop(liking, (sides == 1) & (people < 4), sides == 0, people)[1])


def test_a_planted_ideal_point(tmp_path):
    tables = random_tables(0, products=14)
    rows = study_rows("profile", tables)
    xy = analyze(panel_of(rows), "statis").tables["scores"].to_numpy()[:, :2]
    ideal = xy[np.argsort((xy**2).sum(axis=1))[2]]
    distances = ((xy - ideal) ** 2).sum(axis=1)[:, None]
    liking = 8.5 - distances / distances.max() * np.linspace(3, 7, 20)
    panel = with_liking(tmp_path, rows, liking_rows(liking))
    result = analyze(panel, "preference-map", model="circular")
    fits = result.tables["consumer_models"]
    np.testing.assert_allclose(fits[["x", "y"]].div(-2 * fits["x² + y²"], axis=0), [ideal] * 20)
    expected = 100 * (liking[:, 0] > liking[:, 0].mean())
    np.testing.assert_allclose(result.tables["satisfied"]["percent"], expected)
    assert analyze(panel, "preference-map").options["model"] == "quadratic"


def test_the_internal_map_and_mean_liking():
    liking = np.random.default_rng(0).uniform(1, 9, (7, 25)).round(1)
    panel = panel_of(liking_rows(liking))
    result = analyze(panel, "preference-map")
    left, singular, _ = np.linalg.svd(liking - liking.mean(axis=0))
    scores = (left * singular)[:, :5]
    scores *= np.sign(scores[np.abs(scores).argmax(axis=0), range(5)])
    np.testing.assert_allclose(result.tables["internal_scores"], scores)
    np.testing.assert_allclose(
        result.tables["consumers"], np.corrcoef(liking.T, scores.T)[:25, 25:]
    )
    np.testing.assert_allclose(result.tables["liking_means"]["mean"], liking.mean(axis=1))
    assert result.options["model"] == "vector"
    assert not any("Warning" in note for note in result.notes)
    notes = analyze(panel, "preference-map", model="quadratic").notes
    assert any("needs about 9 products" in note for note in notes)


def test_without_any_preference_or_any_liking():
    with pytest.raises(PanelError, match="Nobody likes"):
        analyze(panel_of(liking_rows(np.tile([3.5, 4, 6], (5, 1)))), "preference-map")
    with pytest.raises(PanelError, match="needs liking"):
        analyze(panel_of(study_rows("profile", random_tables(0))), "preference-map")


def test_opposite_tastes_are_two_segments():
    random = np.random.default_rng(0)
    liking = 5 + np.outer(np.linspace(-2, 2, 8), [1] * 18 + [-1] * 12)
    panel = panel_of(liking_rows((liking + random.normal(0, 0.6, liking.shape)).round(1)))
    result = analyze(panel, "clustatis", resamples=200, refits=0)
    assert result.tables["clusters"]["cluster"].tolist() == [1] * 18 + [2] * 12
    assert result.summary["clusters_p"] <= 0.05


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("Sweet", [1, 2, 3, 4, 5]),
        ("Sweet JAR", [1, 2, 3, 4, 5]),
        ("SweetJAR", [1, 1, 2, 3, 3]),
        ("JAR_sweet", [1, 3, 4, 5, 7]),
        ("Sweet JAR", [2, 4, 5, 6, 8]),
        ("Sweet JAR", [-2, -1, 0, 1, 2]),
        ("Sweet JAR", [0, 1, 2, 3, 3]),
        ("Sweet JAR", [1, 4, 5, 6, 10]),
        ("Sweet JAR", [5, 30, 55, 70, 95]),
        ("Sweet", [*WORDS, "Much too sweet"]),
        ("Sweet", ["Much too weak", "Too weak", "About right", "Too strong", "Much too strong"]),
        ("Sweet", ["Trop peu", "Pas assez", "Juste bien", "Trop", "Beaucoup trop"]),
        ("Sweet", ["r_ne", "ne", "JAR", "t", "r_t"]),
    ],
)
def test_just_about_right_scales(name, answers):
    table, steps = servings()
    found = preferences(table.assign(**{name: np.array(answers)[steps + 2]})).tables["penalties"]
    shares = np.array([(steps < 0).mean(), (steps > 0).mean()])
    assert found.index.tolist() == [(name, "too little"), (name, "too much")]
    expected = np.transpose([100 * shares, [2, 1], shares * [2, 1]])
    np.testing.assert_allclose(found[["percent", "mean_drop", "penalty"]], expected)


def test_a_scale_of_which_nobody_used_the_top():
    table, steps = servings()
    table = table.assign(Sweet_JAR=np.minimum(steps, 0) + 3, Sour_JAR=steps[::-1] + 3)
    found = preferences(table).tables["penalties"].loc["Sweet_JAR"]
    assert found["percent"].to_dict() == pytest.approx({"too little": 100 * (steps < 0).mean()})


def test_opposite_excesses_are_not_pooled():
    table, steps = servings()
    words = np.array(["Too dry", "Just right", "Too moist"])
    result = preferences(table.assign(Crumb=words[np.sign(steps) + 1]))
    assert "penalties" not in result.tables
    assert any("cannot be told from too much in Crumb" in note for note in result.notes)


def test_an_order_of_serving_is_no_scale():
    table, _ = servings(names("Juice ", 5))
    order = np.random.default_rng(0).random((40, 5)).argsort(axis=1).ravel() + 1
    assert "penalties" not in preferences(table.assign(Order=order)).tables


def test_lifts_and_penalties_against_an_ideal():
    table, _ = servings([*names("Juice ", 5), "Ideal_juice"])
    terms = names("Term ", 4)
    table[terms] = np.random.default_rng(1).integers(0, 2, (len(table), 4))
    ideal, own = table["Product"] == "Ideal_juice", table["Term 1"]
    wanted = table["Consumer"].map(table[ideal].set_index("Consumer")["Term 1"])
    table["Liking"] = (8 - 3 * (own < wanted) - (own > wanted)).mask(ideal)
    found, real = preferences(table.drop(index=11)).tables, table[~ideal]
    assert found["penalties"]["mean_drop"]["Term 1"].tolist() == pytest.approx([3, 1])
    known = ~ideal & (table["Consumer"] != "C2")  # who left the ideal blank
    share = 100 * (own < wanted)[known].mean()
    assert found["penalties"]["percent"]["Term 1", "too little"] == pytest.approx(share)
    lifts = [real.groupby(term)["Liking"].mean().diff()[1] for term in terms]
    np.testing.assert_allclose(found["lifts"]["lift"], lifts)
    np.testing.assert_allclose(found["lifts"]["percent"], 100 * real[terms].mean())


def test_penalties_need_the_same_people(tmp_path):
    liking = servings(names("Wine ", 8))[0]
    rows = [list(liking), *liking.to_numpy().tolist()]
    panel = with_liking(tmp_path, study_rows("cata", random_tables(0)), rows)
    result = analyze(panel, "preference-map")
    assert "lifts" not in result.tables
    assert str(OTHER_PEOPLE) in result.notes


@pytest.mark.parametrize(
    ("file", "roles", "scales", "answers"),
    [
        ("orange_juice_liking_jar_cr_cr_lf", {}, 6, ("Liking", "Su", [4, 5], 3)),
        (
            "sound_cata_incomplete_design",
            {"Adequation": "liking"},
            8,
            ("Adequation", "Sad", ["t", "r_t"], "JAR"),
        ),
    ],
)
def test_public_just_about_right_studies(shared, file, roles, scales, answers):
    path, (liking, name, much, right) = shared / "real-files" / f"{file}.csv", answers
    found = analyze(read(path, roles=roles), "preference-map").tables["penalties"]
    raw = pd.read_csv(path, sep=";", encoding="latin-1")
    drop = raw[liking][raw[name] == right].mean() - raw[liking][raw[name].isin(much)].mean()
    assert len(found) == 2 * scales
    assert found["mean_drop"][name, "too much"] == pytest.approx(drop)
