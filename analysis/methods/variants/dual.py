"""Dual STATIS (Abdi et al. 2012) and multiway SIR (Villa-Vialaneix et al. 2016).

Both compare tables by how their attributes go together, and place each table's rows on that map.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.core.decomposition import divide
from analysis.core.multitable import centred
from analysis.core.sparsity import Solution
from analysis.core.whitening import inverse_root
from analysis.errors import MissingInputError, PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import by_dimension, index
from analysis.methods.frame.method import FactorModel, Method, Outcome, Tables
from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import AUTO, Option, Value
from analysis.methods.frame.papers import VILLA
from analysis.methods.maps.covstatis import COVSTATIS
from analysis.methods.steps.compromise import SPARSITY_VIEWS, partial_table
from analysis.methods.steps.cross_product import cross_product_model
from analysis.methods.steps.facts import ADD_FACTS, fact_names, mean_liking, measurements
from analysis.methods.steps.family import SCALE, SPECIALIST
from analysis.methods.steps.grand_table import informative, shared_attributes, stacked
from analysis.methods.variants.reweighted import shrinkage_note
from analysis.notes import Note
from analysis.panel import Panel

LIKING = "liking"
USUAL_SLICES = 5


def dual_statis(panel: Panel, *, scale: bool, table_norm: str, similarity: str) -> FactorModel:
    """STATIS of the assessors' correlations or covariances between attributes."""
    panel, notes = shared_attributes(panel, least=2)
    tables, products = stacked(centred(panel.values, scale=scale), panel), panel.products
    masses = np.full(len(products), 1 / len(products))
    model = _dual_model(panel, tables, masses, index(products, "product"), table_norm, similarity)
    return model.adding(Outcome(notes=notes))


def multiway_sir(
    panel: Panel, *, target: str, slices: int | str, tables: str, scale: bool
) -> FactorModel:
    """Dual STATIS of the mean whitened scores of products with a similar value of the target."""
    panel, notes = shared_attributes(panel, least=2)
    values = _target(panel, target)
    owners, names = _slices(values, slices)
    tables = ("sessions" if len(panel.scores) > 1 else "assessors") if tables == AUTO else tables
    panel = panel.by_session() if tables == "sessions" else panel
    scores = stacked(centred(panel.values, scale=scale), panel)
    # With no row to spare, whitened products are all equally far apart, whatever their scores.
    roots, shrunk = zip(*(inverse_root(x, len(x), spare=2) for x in scores), strict=True)
    sizes = np.bincount(owners)
    means = (owners == np.arange(len(names))[:, None]) / sizes[:, None] @ scores @ np.stack(roots)
    means[np.abs(means) < 1e-10] = 0
    if not means.any():
        raise PanelError(f"No attribute changes with {values.name}, so there is nothing to map.")
    model = _dual_model(panel, means, sizes / sizes.sum(), names, "rv", "rv")
    compromise = model.weighting
    weighted = np.stack(roots) * divide(compromise.shares, np.sqrt(compromise.sizes))[:, None, None]

    def describe(solution: Solution, _scores: Floats) -> Tables:
        vectors = solution.found.rows
        return {
            "directions": by_dimension(weighted.sum(axis=0) @ vectors, model.rows),
            "product_scores": by_dimension((scores @ weighted).sum(axis=0) @ vectors, values.index),
        }

    about = {"slices": pd.DataFrame({"target": values, "slice": names[owners]})}
    closest = {"explained": np.linalg.eigvalsh(compromise.stack)[:, -1]}
    about["links"] = pd.DataFrame(closest, index(panel.assessors, "table"))
    used: dict[str, Value] = {"target": str(values.name), "slices": len(names), "tables": tables}
    notes += (Note(f"The target is {values.name}, and the tables are the {tables}."),)
    if slices not in (AUTO, len(names)):
        notes += (Note(f"Equal values stay together, which leaves {len(names)} slices."),)
    outcome = Outcome(about, {}, notes, used) | shrinkage_note(list(shrunk), tables)
    return model.describing(describe).adding(outcome)


def _dual_model(
    panel: Panel, tables: Floats, masses: Floats, rows: pd.Index, table_norm: str, similarity: str
) -> FactorModel:
    stack = informative(tables.swapaxes(1, 2) * masses @ tables)
    attributes = index(panel.attributes, "attribute")
    model = cross_product_model(panel, stack, attributes, table_norm, similarity)
    compromise = model.weighting
    own = divide(tables, np.sqrt(compromise.sizes)[:, None, None])

    def describe(solution: Solution, _scores: Floats) -> Tables:
        seen = own @ solution.found.rows
        # For a classical solution this is the attribute's score over its standard deviation.
        covariances = compromise.matrix @ solution.found.rows / np.sqrt(solution.found.variances)
        along = divide(covariances, np.sqrt(np.diagonal(compromise.matrix))[:, None])
        return {
            f"{rows.name}_scores": by_dimension(np.tensordot(compromise.shares, seen, 1), rows),
            f"{rows.name}_partial_scores": partial_table(seen, panel, rows),
            "attribute_correlations": by_dimension(along, attributes),
        }

    return model.describing(describe)


def _targets(panel: Panel) -> list[str]:
    return [LIKING] * (panel.extras.liking is not None) + fact_names(panel, numeric=True)


def _target(panel: Panel, name: str) -> pd.Series:
    if not (known := _targets(panel)):
        raise MissingInputError(
            "Multiway SIR needs a number for each product to steer by. Add liking scores (Change, "
            f"or --liking), or a measurement such as shelf life {ADD_FACTS}."
        )
    name = (find_names([name], known, "target") or known)[0]
    if name == LIKING and panel.extras.liking is not None:
        return mean_liking(panel)
    return measurements(panel, [name], "Multiway SIR").iloc[:, 0].rename_axis("product")


def _slices(values: pd.Series, asked: int | str) -> tuple[Ints, pd.Index]:
    """Runs of about equal size, named by their range. Equal values share one."""
    count = int(np.clip(len(values) // 3, 2, USUAL_SLICES)) if asked == AUTO else int(asked)
    if count > len(values):
        raise PanelError(f"{count} slices cannot be made of {len(values)} products. Ask for fewer.")
    if values.nunique() < 2:
        raise PanelError(f"Every product has the same {values.name}. Choose another target.")
    places = ((values.rank() - 0.5) * count // len(values)).to_numpy()
    owners = np.unique(places if np.ptp(places) else values > values.min(), return_inverse=True)[1]
    ranges = values.groupby(owners).agg(["min", "max"]).to_numpy()
    for digits in range(3, 18):
        names = [" to ".join(dict.fromkeys(f"{end:.{digits}g}" for end in ends)) for ends in ranges]
        if len(set(names)) == len(names) and not any("e+" in name for name in names):
            break
    return owners, index(names, "slice")


DUAL_STATIS = replace(
    COVSTATIS,
    name="dual-statis",
    title="Dual STATIS",
    question=SPECIALIST,
    description="Choose it to see whether the assessors relate the attributes in the same way.",
    kinds=("profile",),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        SCALE,
        options.TABLE_NORM,
        options.SIMILARITY,
        *options.TESTED_SEARCH,
    ),
    views={**COVSTATIS.views, "Overview": ("attribute_map", "dual_products", "rv", "dendrogram")},
    fit=dual_statis,
    tree={"compare": "attributes", "double_center": False},
)
MULTIWAY_SIR = Method(
    name="multiway-sir",
    title="Multiway SIR",
    question=SPECIALIST,
    description="Choose it to see which attributes go with liking or a measurement, and how that "
    "changes between sessions, storage times or assessors.",
    kinds=("profile",),
    options=(
        options.SPARSITY,
        options.DIMENSIONS,
        Option(
            "target",
            "Target",
            "name",
            "",
            "Mean liking, or a product fact that is a number; by default the first of those.",
            offers=_targets,
            prominent=True,
        ),
        Option(
            "slices",
            "Number of slices",
            "count",
            AUTO,
            "Groups of products with a similar target. Auto is 2 to 5, of three or more each.",
            least=2,
            most=20,
            auto=True,
            prominent=True,
        ),
        Option(
            "tables",
            "Compare",
            "choice",
            AUTO,
            "Auto takes the sessions, or storage times, if there are several.",
            choices={"sessions": "Sessions or times", "assessors": "Assessors"},
            auto=True,
            prominent=True,
        ),
        SCALE,
        *options.SEARCH,
    ),
    views={
        "Overview": ("slice_map", "target_correlations", "table_similarity", "target_fit"),
        **SPARSITY_VIEWS,
    },
    fit=multiway_sir,
    citation=VILLA,
    sparse=True,
)
