"""Subspaces of assessors for STATIS, DISTATIS and COVSTATIS (Yu et al. 2022, section 3.2.3)."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from analysis.core.clustering.subspaces import adjusted_rand, subspaces
from analysis.core.decomposition import divide
from analysis.core.multitable import flattened, table_sizes
from analysis.errors import PanelError
from analysis.methods.frame import options
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Method, Outcome
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.frame.papers import YU
from analysis.methods.maps.covstatis import COVSTATIS
from analysis.methods.maps.distatis import DISTATIS
from analysis.methods.maps.statis import STATIS
from analysis.methods.segments.clustatis import CLUSTATIS, SEGMENT_QUESTION, clustatis
from analysis.methods.steps import factor
from analysis.methods.steps.cluster_tables import compromise_map, describe_clusters
from analysis.methods.steps.grand_table import (
    active_assessors,
    covariance_stack,
    distance_stack,
    grand_table,
)
from analysis.notes import counted
from analysis.panel import Panel

COUNT = Option(
    "subspaces",
    "Number of subspaces",
    "count",
    AUTO,
    "Auto takes the number of clusters that the CLUSTATIS tree suggests.",
    least=1,
    most=20,
    auto=True,
    prominent=True,
)


def split(base: Method, panel: Panel, *, table_norm: str, similarity: str, **own: Any) -> Outcome:
    """Groups of assessors who agree, each with its own map, set against CLUSTATIS's clusters."""
    asked, rows = own.pop("subspaces"), index(panel.products, "product")
    if base is COVSTATIS:
        stack, rows, _ = covariance_stack(panel, **own)
    else:
        stack = (
            distance_stack(panel, **own) if base is DISTATIS else grand_table(panel, **own).stack
        )
    active, _ = active_assessors(panel, stack)
    if asked != AUTO and asked > active.sum():
        people = counted(int(active.sum()), "assessor")
        raise PanelError(f"{asked} subspaces cannot be made from {people}. Ask for fewer.")
    defaults = {option.name: option.default for option in CLUSTATIS.options}
    settings: dict[str, Any] = defaults | dict(base.tree) | own | {"clusters": asked}
    clusters = clustatis(panel, **settings)
    count = int(str(clusters.resolved["clusters"]))
    normalised = divide(stack, table_sizes(stack, table_norm)[:, None, None])
    compared, units = (flattened(normalised[active], unit=u) for u in (similarity == "rv", True))
    found, assessors = subspaces(compared, units, count), index(panel.assessors, "assessor")
    theirs = clusters.tables["clusters"]["cluster"]
    shared = pd.crosstab(found.labels, theirs.to_numpy()[active])
    comparison = shared.rename(index="Subspace {}".format, columns="Cluster {}".format)
    tables = {"comparison": comparison.rename_axis(index="subspace", columns=None)}
    tables |= {"clustatis_clusters": theirs.to_frame()}
    summary = {"adjusted_rand": adjusted_rand(np.asarray(shared))}
    compared_with = Outcome(tables, summary, clusters.notes, {"subspaces": count})
    mapped = partial(compromise_map, normalised[active], rows)
    everyone = flattened(stack, unit=True)
    return describe_clusters(found, everyone, assessors, mapped, "Subspace") | compared_with


def _variant(base: Method) -> Method:
    of_slider = (*factor.SHARED_OPTIONS, options.KEEP.name)
    own = [o for o in base.options if o.name not in of_slider and not o.section]
    return replace(
        base,
        name=f"{base.name}-subspaces",
        title=f"{base.title} subspaces",
        question=SEGMENT_QUESTION,
        description="Peels off the assessors who agree most, then the next, with a map for each.",
        options=(COUNT, *(options.TABLE_NORM if o is options.WIDE_TABLE_NORM else o for o in own)),
        views={
            "Overview": ("subspace_maps", "subspace_members", "comparison", "subspace_homogeneity")
        },
        fit=partial(split, base),
        citation=YU,
        sparse=False,
        tested=False,
    )


SUBSPACES = tuple(map(_variant, (STATIS, DISTATIS, COVSTATIS)))
