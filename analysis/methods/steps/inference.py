"""With `resamples`: which products differ, whether the panel agrees, and how sure the map is."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.decomposition import divide, group_sums, unit_length
from analysis.core.multitable import Compromise, centred
from analysis.core.procrustes import turned_to
from analysis.core.sparsity import Solution
from analysis.core.statistics import bootstrap, permutation
from analysis.core.statistics.testing import level
from analysis.errors import PanelError
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import FactorModel, Outcome, Refit, Tables, noted
from analysis.methods.steps import map_tests
from analysis.methods.steps.differences import pairs_by_attributes
from analysis.methods.steps.grand_table import without_estimates
from analysis.notes import Note, Topic
from analysis.panel import Panel, completion

MOST_PRODUCTS, MOST_DIMENSIONS = 100, 5
FEWEST_SWAPS = 6  # assessors who had both products; fewer cannot give a p of 5%
FEW_PRODUCTS = 3  # an assessor
SPARSE = Note(
    "On a sparse map the tests of products and of agreement still apply, since they use the data "
    "and not the map. Ellipses, bootstrap ratios and tests of dimensions need sparsity 0."
)


def inference(
    panel: Panel,
    refit: Refit,
    model: FactorModel,
    solution: Solution,
    tables: Tables,
    resamples: int,
    seed: int,
) -> Outcome:
    """Whatever is defined for this map. `panel` is without its supplementary parts."""
    people = int(model.weighting.stack.any(axis=(1, 2)).sum())
    of_products = model.rows.name == "product" and not panel.rules.covariances
    if people < 2 or not 3 <= len(panel.products) <= MOST_PRODUCTS:
        note = f"Tests and ellipses need two assessors, and from 3 to {MOST_PRODUCTS} products."
        own = map_tests.attribute_tests(panel) if of_products else Outcome()
        own |= map_tests.judged(map_tests.least_p(own), map_tests.ATTRIBUTES, resamples)
        return noted(Note(note, topic=Topic.UNTESTED)) | own
    sparse = bool(solution.sparsity or solution.row_sparsity)
    outcome, streams = Outcome(notes=(SPARSE,) * sparse), np.random.default_rng(seed).spawn(2)
    # Estimates are borrowed from the others, and would be taken for agreement with them.
    given = refit(without_estimates(panel), masses="").weighting
    with progress.stage(0, 0.6):
        if of_products:
            dimensions = 0 if sparse else len(solution.found)
            outcome |= _tests(panel, given, dimensions, resamples, streams[0])
        elif model.rows.name != "group" and len(model.rows) <= MOST_PRODUCTS:
            every = np.ones(given.stack.shape[:2], dtype=bool)
            p = permutation.consensus_test(given.normalised, every, resamples, streams[0]).p
            outcome |= map_tests.judged(p, map_tests.AGREEMENT, resamples)
    with progress.stage(0.6, 0.85):
        if not sparse and (model.weighting.shares > 0).sum() > 2:
            real = int(outcome.summary.get("dimensions_above_noise", 0))
            outcome |= _bootstrap(
                panel, model, given, real, solution, tables, resamples, streams[1]
            )
    with progress.stage(0.85, 1):
        return outcome | _jackknife(panel, refit, model.weighting)


def _tests(
    panel: Panel, given: Compromise, dimensions: int, resamples: int, random: Generator
) -> Outcome:
    stack, met = permutation.as_met(given.normalised, panel.met), panel.met
    with progress.stage(0, 0.4):
        p = permutation.swap_test(stack, met, resamples, random)
    both = (met.T * 1.0 @ met)[np.triu_indices(met.shape[1], 1)]
    if panel.has_common_scores and not met.all() and (both < FEWEST_SWAPS).any():
        p = np.where(both < FEWEST_SWAPS, pairs_by_attributes(panel), p)
    with progress.stage(0.4, 1):
        agreement = permutation.consensus_test(stack, met, resamples, random)
    first, second = zip(*combinations(panel.products, 2), strict=True)
    pairs = {"first": first, "second": second, "p": p, "p_holm": permutation.holm(p)}
    labels = index([f"{a} - {b}" for a, b in zip(first, second, strict=True)], "pair")
    own = {"rv_with_rest": agreement.rv_with_rest, "p": agreement.assessor_p}
    tables = {"product_pairs": pd.DataFrame(pairs, labels)}
    tables["assessor_tests"] = pd.DataFrame(own, index(panel.assessors, "assessor"))
    people = int(stack.any(axis=(1, 2)).sum())
    outcome = Outcome(tables, {"consensus_p": agreement.p}, tuple(_limit(people, len(p))))
    outcome |= map_tests.attribute_tests(panel)
    # Agreement is blind to products that nobody had together, and nearly so to a few.
    blind = panel.between_people or np.median(met.sum(axis=1)) <= FEW_PRODUCTS
    whole, test = agreement.p, map_tests.AGREEMENT
    if blind and panel.has_common_scores and not np.isnan(least := map_tests.least_p(outcome)):
        whole, test = least, map_tests.ATTRIBUTES
    each = permutation.dimension_tests(stack, met, whole, dimensions) if dimensions else None
    return map_tests.judged(whole, test, resamples, each) | outcome


def _limit(people: int, pairs: int) -> Iterator[Note]:
    if (floor := 2.0 ** (1 - people)) * pairs > level():
        which = "no pair can" if floor > level() else "after Holm's adjustment no pair can"
        yield Note(
            f"With {people} assessors a pair's p cannot fall below {floor:.2g}, so {which} be "
            "shown to differ by the swap test alone.",
            topic=Topic.FEW_ASSESSORS,
        )


def _bootstrap(
    panel: Panel,
    model: FactorModel,
    given: Compromise,
    real: int,
    solution: Solution,
    tables: Tables,
    resamples: int,
    random: Generator,
) -> Outcome:
    compromise = model.weighting
    scores, roots = tables["scores"].to_numpy()[:, :MOST_DIMENSIONS], model.problem.mass_roots
    counts = bootstrap.drawn_counts(compromise, resamples, random)
    shares, (rows, dimensions) = compromise.redrawn(counts), scores.shape
    refitted = bootstrap.refitted_scores(compromise, shares, dimensions)
    own = tables["partial_scores"].to_numpy()[:, :dimensions].reshape(-1, rows, dimensions)
    partial = np.tensordot(shares / compromise.shares.sum(), own, axes=1)
    # An estimate hardly moves from draw to draw, so a product that few were served seems too sure.
    widening = len(panel.assessors) / panel.met.sum(axis=0) if model.rows.name == "product" else 1
    regions = {}
    for up in range(1, dimensions):
        total = turned_to(refitted[:, :, : up + 1], scores[:, : up + 1] * roots) / roots
        for kind, clouds in (("total", total), ("partial", partial)):
            for across in range(up):
                shape = bootstrap.ellipses(clouds[:, :, [across, up]], int(counts[0].sum()))
                shape[:, :2] *= np.reshape(widening, (-1, 1))
                columns = ["half_length", "half_width", "degrees"]
                regions[kind, f"{across + 1}-{up + 1}"] = pd.DataFrame(shape, model.rows, columns)
    found = {"score_ratios": by_dimension(bootstrap.ratios(partial), model.rows)}
    found |= {"ellipses": pd.concat(regions, names=["bootstrap", "axes"])} if regions else {}
    if model.rows.name == "product" and panel.rules.has_attributes:
        axes = solution.found.rows[:, :dimensions]
        if np.isnan(panel.given).any():
            compromise, axes = given, _axes_as_given(given, axes, real)
        found |= _attribute_ratios(panel, compromise, axes, np.asarray(roots), counts)
    return Outcome(found)


def _axes_as_given(given: Compromise, axes: Floats, real: int) -> Floats:
    """Estimates repeat the panel's means, so even noise loads on axes that they helped to make.

    These axes have none. Only those that stand above noise are turned to fit the map's.
    """
    own = np.linalg.eigh(given.matrix)[1][:, : -axes.shape[1] - 1 : -1]
    own = own * np.where((own * axes).sum(axis=0) < 0, -1, 1)
    return np.hstack([turned_to(own[:, :real], axes[:, :real]), own[:, real:]])


def _attribute_ratios(
    panel: Panel, compromise: Compromise, axes: Floats, roots: Floats, counts: Floats
) -> Tables:
    """Of each attribute's mean loading, over the three or more assessors who used it.

    An assessor's scores are projected on axes from which their own part is taken out; otherwise
    even noise would load on the axes that it helped to make.
    """
    from scipy.special import stdtr

    own = compromise.shares[:, None, None] * compromise.normalised @ axes
    others = own.sum(axis=0) - own
    for later in range(1, axes.shape[1]):  # what leaks in from earlier dimensions is no part of it
        earlier = axes[:, :later]
        others[:, :, later] -= others[:, :, later] @ earlier @ earlier.T
    others = unit_length(others, axis=1)
    columns = centred(completion.neutral_means(panel, panel.rules), scale=False) * roots
    sizes = np.sqrt(group_sums((columns**2).sum(axis=0), panel.edges))[panel.owners]
    loadings = np.einsum("ij,jid->jd", divide(columns, sizes), others[panel.owners])
    rows = {}
    for position, name in enumerate(panel.attributes):
        users = (panel.columns == position) & (compromise.shares[panel.owners] > 0)
        if (people := int(users.sum())) > 2:
            times = counts[:, panel.owners[users]]
            times = times[times.any(axis=1)] if times.any() else times + 1
            ratio = bootstrap.ratios(times @ loadings[users] / times.sum(axis=1, keepdims=True))
            rows[name] = ratio, 2 * stdtr(people - 1, -np.abs(ratio) * np.sqrt(1 - 1 / people))
    if not rows:
        return {}
    both, names = np.array(list(rows.values())), index(list(rows), "attribute")
    return {
        "attribute_ratios": by_dimension(both[:, 0], names),
        "attribute_ratio_p": by_dimension(both[:, 1], names),
    }


def _jackknife(panel: Panel, refit: Refit, compromise: Compromise) -> Outcome:
    """Centring and scaling are repeated without each product, as they are part of the weights."""
    weights = []
    for done, name in enumerate(panel.products if not panel.rules.covariances else ()):
        progress.report(done / len(panel.products))
        try:
            again = refit(panel.without(products=[name])).compromise
        except PanelError:
            again = None
        if not again or len(again.weights) != len(compromise.weights):
            return noted(Note(f"The weights have no errors, as all rests on {name}."))
        weights.append(again.weights)
    if not weights:
        return Outcome()
    estimate, error = bootstrap.jackknife(compromise.weights, np.array(weights))
    columns = {"weight": compromise.weights, "estimate": estimate, "standard_error": error}
    return Outcome({"weight_errors": pd.DataFrame(columns, index(panel.assessors, "assessor"))})
