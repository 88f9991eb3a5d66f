"""With `resamples`: which products differ, whether the panel agrees, and how sure the map is."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.random import Generator

from analysis.core import progress
from analysis.core.arrays import Floats
from analysis.core.decomposition import divide, group_sums
from analysis.core.multitable import Compromise, centred
from analysis.core.procrustes import turned_to
from analysis.core.sparsity import Solution
from analysis.core.statistics import bootstrap, permutation
from analysis.core.statistics.permutation import LEVEL
from analysis.errors import PanelError
from analysis.methods.frame.labelled import by_dimension, dimension_names, index
from analysis.methods.frame.method import FactorModel, Outcome, Refit, Tables, noted
from analysis.notes import Evidence, Note, Topic, Weight, counted
from analysis.panel import Panel, completion

MOST_PRODUCTS, MOST_DIMENSIONS = 100, 5
CONSENSUS = "permutation test of agreement"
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
    if people < 2 or not 3 <= len(panel.products) <= MOST_PRODUCTS:
        note = f"Tests and ellipses need two assessors, and from 3 to {MOST_PRODUCTS} products."
        return noted(Note(note, topic=Topic.UNTESTED))
    sparse = bool(solution.sparsity or solution.row_sparsity)
    outcome, streams = Outcome(notes=(SPARSE,) * sparse), np.random.default_rng(seed).spawn(2)
    if model.rows.name == "product" and not panel.rules.covariances:
        dimensions = 0 if sparse else len(solution.found)
        with progress.stage(0, 0.6):
            outcome |= _tests(panel, refit, dimensions, resamples, streams[0])
    with progress.stage(0.6, 0.85):
        if not sparse and (model.weighting.shares > 0).sum() > 2:
            outcome |= _bootstrap(panel, model, solution, tables, resamples, streams[1])
    with progress.stage(0.85, 1):
        return outcome | _jackknife(panel, refit, model.weighting)


def _tests(
    panel: Panel, refit: Refit, dimensions: int, resamples: int, random: Generator
) -> Outcome:
    # Estimates are borrowed from the others, and would be taken for agreement with them.
    if not panel.rules.rounds and np.isnan(panel.given).any():
        filled = completion.neutral_means(panel, panel.rules)
        neutral = replace(panel, scores=filled[None], sessions=())
    else:
        neutral = panel
    compromise = refit(neutral, masses="").weighting
    stack, met = permutation.as_met(compromise.normalised, panel.met), panel.met
    with progress.stage(0, 0.4):
        p = permutation.swap_test(stack, met, resamples, random)
    with progress.stage(0.4, 1):
        agreement = permutation.consensus_test(stack, met, resamples, random)
    first, second = zip(*combinations(panel.products, 2), strict=True)
    pairs = {"first": first, "second": second, "p": p, "p_holm": permutation.holm(p)}
    labels = index([f"{a} - {b}" for a, b in zip(first, second, strict=True)], "pair")
    own = {"rv_with_rest": agreement.rv_with_rest, "p": agreement.assessor_p}
    tables = {"product_pairs": pd.DataFrame(pairs, labels)}
    tables["assessor_tests"] = pd.DataFrame(own, index(panel.assessors, "assessor"))
    summary = {"consensus_p": agreement.p}
    if dimensions:
        each = permutation.dimension_tests(stack, met, agreement.p, dimensions)
        names = index(dimension_names(dimensions), "dimension")
        tables["dimension_tests"] = pd.DataFrame({"p": each}, names)
        summary["dimensions_above_noise"] = int((each <= LEVEL).sum())
    people = int(stack.any(axis=(1, 2)).sum())
    return Outcome(tables, summary, tuple(_test_notes(agreement.p, people, len(p), resamples)))


def _test_notes(consensus_p: float, people: int, pairs: int, resamples: int) -> Iterator[Note]:
    if 1 / (resamples + 1) > LEVEL:
        yield Note(f"{counted(resamples, 'resample')} cannot give a p of 5%.", "Use 1000.")
    elif consensus_p > LEVEL:
        yield Note(
            f"the assessors agree no more than by chance (p = {consensus_p:.2f}), so the map may "
            "be noise.",
            weight=Weight.WARNING,
            evidence=Evidence(CONSENSUS, consensus_p),
        )
    if (floor := 2.0 ** (1 - people)) * pairs > LEVEL:
        which = "no pair can" if floor > LEVEL else "after Holm's adjustment no pair can"
        yield Note(
            f"With {people} assessors a pair's p cannot fall below {floor:.2g}, so {which} be "
            "shown to differ.",
            topic=Topic.FEW_ASSESSORS,
        )


def _bootstrap(
    panel: Panel,
    model: FactorModel,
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
        found |= _attribute_ratios(panel, compromise, axes, np.asarray(roots), counts)
    return Outcome(found)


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
    others = divide(others, np.linalg.norm(others, axis=1, keepdims=True))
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
