"""Every view, by the name that a method's registry entry uses, from the modules that draw them."""

from analysis.views import variants
from analysis.views.assessors import agreement as assessors
from analysis.views.assessors import one_attribute, performance
from analysis.views.attributes import differences
from analysis.views.frame.view import View
from analysis.views.liking import penalties
from analysis.views.liking import preference as liking
from analysis.views.products import as_grouped as tasks
from analysis.views.products import confidence, dimensions, joint_map, product_map, profiles
from analysis.views.segments import clusters as segments
from analysis.views.segments import dendrogram
from analysis.views.segments import facts as segment_facts
from analysis.views.sparsity import path as sparsity_path
from analysis.views.sparsity import selection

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
