"""The analyses of variance against statsmodels, balanced or not."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from analysis.core.statistics import anova

P, A, S = "C(product, Sum)", "C(assessor, Sum)", "C(session, Sum)"
DESIGNS = ["balanced", "replicates missing", "cells missing"]


def scores_of(design, sessions=3):
    random = np.random.default_rng(1)
    truth = random.normal(size=(1, 5, 1)) * random.uniform(0.4, 1.8, (7, 1, 1))
    scores = 5 + truth + random.normal(size=(7, 1, 1)) + random.normal(0, 0.5, (7, 5, 1))
    scores = scores + random.normal(0, 0.7, (7, 5, sessions))
    if design != "balanced" and sessions > 1:
        scores[[0, 0, 2, 3, 6, 6], [1, 1, 4, 0, 2, 3], [0, 1, 2, 1, 0, 2]] = np.nan
    if design == "cells missing":
        scores[[1, 4, 4], [0, 2, 3]] = np.nan
    return scores


def long(scores):
    places = np.argwhere(~np.isnan(scores))
    table = pd.DataFrame(places, columns=["assessor", "product", "session"])
    return table.assign(y=scores[tuple(places.T)])


def left(table, terms):
    """By least squares on the whole design matrix, whatever its rank."""
    design = ols(f"y ~ {terms}", table).exog
    solution, _, rank, _ = np.linalg.lstsq(design, table["y"], rcond=1e-10)
    return np.array([((table["y"] - design @ solution) ** 2).sum(), len(table) - rank])


def f_and_p(effect, error):
    ratio = effect[0] / effect[1] / (error[0] / error[1])
    return pytest.approx((ratio, stats.f.sf(ratio, effect[1], error[1])), rel=1e-8)


def fitted(scores):
    return anova.mixed_model(scores, anova.adjusted_means(scores).values)


def least_squares_means(scores):
    cells = long(scores).groupby(["assessor", "product"], as_index=False)["y"].mean()
    fit = ols(f"y ~ 0 + C(product) + {A}", cells).fit()
    own = [name for name in fit.params.index if "product" in name]
    return fit.params[own].to_numpy(), fit.cov_params().loc[own, own].to_numpy(), fit.df_resid


@pytest.mark.parametrize("design", DESIGNS)
def test_the_mixed_model_and_mam(design):
    scores = scores_of(design)
    table, found = long(scores), fitted(scores)
    table["slope"] = least_squares_means(scores)[0][table["product"]]
    error, additive = left(table, f"{P} * {A}"), left(table, f"{P} + {A}")
    scaled = left(table, f"{P} + {A} + {A}:slope")
    if design == "cells missing":
        rows = anova_lm(ols(f"y ~ {P} + {A}", table).fit(), typ=2)
    else:
        rows = anova_lm(ols(f"y ~ {P} * {A}", table).fit(), typ=3)
    product, assessor = rows.loc[[P, A], ["sum_sq", "df"]].to_numpy()
    tests = {
        "": (product, additive - error),
        "assessor_": (assessor, error),
        "interaction_": (additive - error, error),
        "mam_": (product, scaled - error),
        "scaling_": (additive - scaled, scaled - error),
        "disagreement_": (scaled - error, error),
    }
    for name, terms in tests.items():
        assert (found[f"{name}statistic"], found[f"{name}p"]) == f_and_p(*terms), name
    assert (found["df"], found["error_df"]) == (4, (additive - error)[1])
    assert found["mse"] == pytest.approx(error[0] / error[1])


@pytest.mark.parametrize("design", DESIGNS)
def test_sessions(design):
    table, found = long(scores_of(design)), fitted(scores_of(design))
    full = left(table, f"({P} + {A} + {S}) ** 2")
    session = left(table, f"{P} * {A}") - left(table, f"{P} * {A} + {S}")
    drift = left(table, f"{P} * {A} + {P} * {S}") - full
    interaction = left(table, f"{S} * {A} + {P} * {S}") - full
    assert found["session_p"] == pytest.approx(f_and_p(session, drift).expected[1])
    expected = f_and_p(interaction, full).expected[1]
    assert found["interaction_p_with_session"] == pytest.approx(expected)


@pytest.mark.parametrize("design", ["balanced", "cells missing"])
def test_without_replicates(design):
    scores = scores_of(design, sessions=1)
    rows, found = anova_lm(ols(f"y ~ {P} + {A}", long(scores)).fit(), typ=2), fitted(scores)
    assert [found["p"], found["assessor_p"]] == pytest.approx(rows["PR(>F)"][[P, A]].tolist())
    assert np.isnan([found["interaction_p"], found["disagreement_p"], found["mse"]]).all()


@pytest.mark.parametrize("design", DESIGNS)
def test_adjusted_means(design):
    values, covariance, freedom = least_squares_means(scores_of(design))
    means, centring = anova.adjusted_means(scores_of(design)), np.eye(5) - 1 / 5
    np.testing.assert_allclose(means.values, values)
    np.testing.assert_allclose(means.covariance, centring @ covariance @ centring)
    assert means.freedom == freedom


@pytest.mark.parametrize("design", DESIGNS)
def test_each_assessor_as_scipy(design):
    scores = scores_of(design)
    expected = [
        stats.f_oneway(*(kept for row in own if len(kept := row[~np.isnan(row)]))) for own in scores
    ]
    np.testing.assert_allclose(np.transpose(anova.f_tests(*anova.one_way(scores))), expected)


def test_one_assessor_is_tested_against_their_replicates():
    scores = scores_of("balanced")[:1]
    assert fitted(scores)["p"] == pytest.approx(stats.f_oneway(*scores[0]).pvalue)


@pytest.mark.parametrize("design", DESIGNS)
def test_a_product_that_nobody_scored_changes_nothing(design):
    scores = scores_of(design)
    more = np.concatenate([scores, np.full((7, 1, 3), np.nan)], axis=1)
    assert fitted(more) == pytest.approx(fitted(scores))
    assert np.isnan(anova.adjusted_means(more).values).tolist() == [False] * 5 + [True]


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_changes_no_test(unit):
    scores = scores_of("cells missing")
    found = fitted(scores)
    squares = {name: found[name] * unit**2 for name in ("mse", "mse_with_session")}
    assert fitted(scores * unit) == pytest.approx(found | squares)


@pytest.mark.parametrize("gap", [False, True])
def test_scores_without_error(gap):
    flat = np.full((4, 3, 2), 0.1)
    flat[0, 0] = np.nan if gap else 0.1
    assert np.isnan(fitted(flat)["p"])
    exact = fitted(flat + np.array([0.1, 0.7, 0.3])[:, None])
    assert exact["p"] == 0
    assert np.isnan(exact["statistic"])
