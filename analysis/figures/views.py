"""Every view, by the name that a method's registry entry uses, from the modules that draw them."""

from analysis.figures import (
    assessors,
    confidence,
    dendrogram,
    differences,
    dimensions,
    joint_map,
    liking,
    one_attribute,
    penalties,
    performance,
    product_map,
    profiles,
    segment_facts,
    segments,
    selection,
    sparsity_path,
    tasks,
    variants,
)
from analysis.figures.view import View

VIEWS: dict[str, View] = {
    **assessors.VIEWS,
    **confidence.VIEWS,
    **dendrogram.VIEWS,
    **differences.VIEWS,
    **dimensions.VIEWS,
    **joint_map.VIEWS,
    **liking.VIEWS,
    **one_attribute.VIEWS,
    **penalties.VIEWS,
    **performance.VIEWS,
    **product_map.VIEWS,
    **profiles.VIEWS,
    **segment_facts.VIEWS,
    **segments.VIEWS,
    **selection.VIEWS,
    **sparsity_path.VIEWS,
    **tasks.VIEWS,
    **variants.VIEWS,
}
