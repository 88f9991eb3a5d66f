"""Every view, by the name that a method's registry entry uses."""

from dataclasses import replace
from functools import partial

from analysis.figures import (
    assessors,
    confidence,
    differences,
    dimensions,
    joint_map,
    liking,
    one_attribute,
    penalties,
    performance,
    profiles,
    segment_facts,
    segments,
    selection,
    tasks,
    variants,
)
from analysis.figures.dendrogram import dendrogram
from analysis.figures.product_map import partial_map, product_map, tested_map
from analysis.figures.sparsity_path import sparsity_path
from analysis.figures.view import COLOUR_BY, View
from analysis.kinds import WITH_ATTRIBUTES

MAP_GUIDE = (
    "Products that lie close together were perceived alike. The percentages say how much of the "
    "variation each axis shows."
)
ELLIPSE_GUIDE = (
    "An ellipse shows how far a point moves when other assessors are drawn. It is a picture of "
    "stability, and no test."
)
VIEWS = {
    "map": View(
        "Compromise map",
        f"{MAP_GUIDE} An assessor's points show where that person alone would put each product: "
        "the shorter the lines, the better the agreement. On a sparse map the few who are kept "
        "carry each dimension alone, so their lines are long whatever their agreement. "
        f"{ELLIPSE_GUIDE} Whether two products differ is decided by the swap test, on all "
        "dimensions; those that it does not tell apart are joined by a line.",
        tested_map,
        ("result", "tests"),
        ("axes", "partials", "ellipses", "unjoined", "assessor", "product"),
        names_method=True,
    ),
    "means_map": View(
        "Product map", MAP_GUIDE, product_map, uses=("axes", "product"), names_method=True
    ),
    "sparsity_path": View(
        "Fit against zero ratio",
        "Each dot is one position of the sparsity slider; click it to go there. Further right, "
        "more is dropped from each dimension. Lower down, more of the classical map's variation "
        "is lost. The star has the best product of the two, the sparsity index.",
        sparsity_path,
        ("sweep", "result"),
    ),
    "rv": View(
        "Agreement between assessors (RV)",
        "RV runs from 0, for two assessors who see unrelated differences between the products, "
        "to 1, for the same picture. Dark blocks are groups who agree; the outlines are the "
        "tree's cut. Click a row to see that assessor on the map.",
        assessors.rv_heatmap,
        ("classical", "segments"),
        ("assessor",),
    ),
    "dendrogram": View(
        "Tree of assessors",
        "Assessors who join low down see the products alike. A long climb to the next join "
        "suggests separate segments. A dot in another colour than its branch moved when the "
        "clusters were refined; grey ones were set aside. Click a dot to see that assessor.",
        dendrogram,
        ("segments",),
        ("assessor",),
    ),
    "eigenvalues": View(
        "Variation by dimension",
        "Each bar is one dimension's share of all the variation between products. Dimensions "
        "after the bars level off are mostly noise. Where there is a test, a star marks those on "
        "which the assessors agree more than by chance.",
        dimensions.eigenvalues,
        ("result", "tests"),
        ("axes",),
    ),
    "product_contributions": View(
        "Products behind each dimension",
        "Each dimension's column adds up to 100%. The last column says how much of a product's "
        "distance from the average the map shows (its squared cosine): where that is low, do not "
        "trust its position.",
        dimensions.product_contributions,
        uses=("axes",),
    ),
    "correlations": View(
        "Attributes and the map",
        "Products on the side of the map that an attribute points to score high on it. "
        "Attributes near the circle are well described by this map; short ones are not.",
        dimensions.correlation_circle,
        uses=("axes",),
        kinds=WITH_ATTRIBUTES,
    ),
    "means": View(
        "Mean scores",
        "Each cell is a product's mean over the assessors who used that attribute. Red is above "
        "the attribute's average and blue is below.",
        dimensions.means,
        ("classical",),
        kinds=frozenset({"table"}),  # a panel's means come with their letters
    ),
    "agreement": View(
        "Agreement with the panel",
        "Each bar is one assessor's RV with the compromise, from 0 to 1. A low bar is someone who "
        "sees the products differently, which is not always a fault. The numbers also give "
        "each one's RV with the rest alone, and its p-value. "
        "Click a bar to see that assessor.",
        assessors.agreement,
        ("classical", "segments", "traits", "tests"),
        ("assessor", "trait"),
        menus=COLOUR_BY,
    ),
    "partial_map": View(
        "One assessor against the panel",
        "Solid marks are the panel's products and open ones are this assessor's. Long lines show "
        "where they disagree. Until you choose someone, this is the one who agrees least.",
        partial_map,
        uses=("axes", "assessor"),
        menus={"assessor": "Assessor"},
    ),
    "assessor_map": View(
        "Map of assessors",
        "The further right, the more an assessor shares the common view. Those close together "
        "agree with each other. In a large panel only the outermost are named.",
        assessors.assessor_map,
        ("classical", "segments", "traits"),
        ("assessor", "trait"),
        menus=COLOUR_BY,
    ),
    "assessor_contributions": View(
        "Assessors behind each dimension",
        "Each column adds up to 100% over all assessors. A dimension that rests on one or two "
        "people describes them rather than the panel.",
        assessors.assessor_contributions,
        uses=("assessor",),
    ),
    "cluster_maps": View(
        "Product map of each cluster",
        "Each map is the compromise of one cluster, on its own axes. Compare which products lie "
        "together, rather than where they lie.",
        segments.cluster_maps,
        ("segments",),
        ("axes", "product"),
        wide=True,
    ),
    "members": View(
        "Members of each cluster",
        "The final members, after refinement, from the most to the least typical of their cluster. "
        "The numbers give each one's cluster, and their agreement with each.",
        segments.members,
        ("segments",),
        wide=True,
    ),
    "homogeneity": View(
        "Homogeneity of the clusters",
        "Homogeneity is the share of what a group's members said that their one compromise "
        "accounts for. It always rises as groups get smaller. Sizes are in brackets.",
        segments.homogeneity,
        ("segments",),
    ),
    "merges": View(
        "Are there segments, and how many?",
        "Each bar is the agreement gained by allowing one more cluster. Stop where the bars level "
        "off. Splitting always gains something, so the test asks whether the assessors fall into "
        "separate lumps. Click a bar to use that number.",
        segments.merges,
        ("segments",),
    ),
    "cluster_rv": View(
        "Agreement between clusters",
        "Clusters near 1 have almost the same map, and may not be worth separating.",
        segments.cluster_rv,
        ("segments",),
    ),
}
# Those for counts, categories and selections, and those that reuse a drawing from above.
VIEWS |= {
    "attribute_map": replace(
        VIEWS["map"],
        title="Map of attributes",
        guide="Attributes that lie close together rise and fall together in the assessors' scores; "
        f"those opposite each other exclude each other. {ELLIPSE_GUIDE}",
        uses=("axes", "partials", "ellipses", "assessor"),
    ),
    "joint_map": View(
        "Correspondence map",
        "Rows that lie close together have similar profiles, and go with the columns that lie in "
        "their direction from the centre. On the symmetric map, the distance from a row to a "
        "column means nothing; with rows inside, each row lies at the average of its columns.",
        joint_map.joint_map,
        uses=("axes", "scaling", "product"),
        names_method=True,
    ),
    "group_map": View(
        "Map of groups",
        "Each ellipse holds 95% of the places that a group's centre takes when its members are "
        "resampled. It shows how sure the centre is, not how far the members spread; they are the "
        "small dots, of which the furthest lie outside the frame.",
        joint_map.group_map,
        uses=("axes",),
        names_method=True,
    ),
    "confusion": View(
        "How well the groups are told apart",
        "Each row is left out, the map is made again, and the row goes to the nearest group. The "
        "diagonal counts those that came home. The figure with all rows included flatters the map.",
        joint_map.confusion,
        ("validated",),
    ),
    "column_contributions": View(
        "Columns behind each dimension",
        "Each dimension's column adds up to 100% over all the table's columns or categories.",
        partial(dimensions.column_shares, "column_contributions", "owes most to"),
    ),
    "correlation_ratios": View(
        "Items and the dimensions",
        "The share of a dimension's variation that lies between an item's levels (its correlation "
        "ratio). At 100%, the answer to that item fixes the position.",
        partial(dimensions.column_shares, "correlation_ratios", "is best predicted by"),
    ),
    "loadings": View(
        "Classical and sparse loadings",
        "Dark is how much each one weighs in the sparse dimension, and pale in the classical one "
        "that is closest to it. A pale bar with no dark one beside it was dropped.",
        selection.loadings,
        ("classical", "result"),
        ("axes",),
    ),
    "stability": View(
        "Is the selection stable?",
        "The analysis is repeated on resampled data at the same sparsity. Trust what is kept "
        "nearly every time. Leaving out one product changes little, so that check is lenient.",
        selection.stability,
        ("resampled", "result"),
    ),
    "subspace_maps": replace(
        VIEWS["cluster_maps"],
        title="Map of each subspace",
        guide="The first subspace is the assessors who agree most, the next those who agree most "
        "among the rest, and the last whoever is left. Each map has its own axes.",
        sources=("classical",),
    ),
    "subspace_members": replace(
        VIEWS["members"],
        title="Who is in each subspace",
        guide="From the most to the least typical. The numbers give each RV with a subspace.",
        sources=("classical",),
    ),
    "subspace_homogeneity": replace(
        VIEWS["homogeneity"], title="Homogeneity of the subspaces", sources=("classical",)
    ),
    "comparison": View(
        "Subspaces against CLUSTATIS clusters",
        "Each cell counts the assessors whom a subspace and a cluster share. When two methods find "
        "the same groups, each row has one large cell.",
        segments.comparison,
        ("classical",),
    ),
}
# The tests, and the variants of STATIS.
VIEWS |= {
    "pairs": View(
        "Which products differ?",
        "Each cell is the p-value of the swap test: how often exchanging the two products at "
        "random, assessor by assessor, gives as large a difference. Of pairs that do not differ, "
        "one in twenty is coloured by chance; the dark ones allow for that. It ignores sparsity. "
        "It weighs all attributes together, so it can miss a difference in just one.",
        confidence.pairs,
        ("tests",),
        patient=True,
    ),
    "attribute_ratios": View(
        "Which attributes reliably drive each dimension?",
        "A bootstrap ratio is a loading over its error when other assessors are drawn; beyond "
        "about 2 it is reliable. These are the dimensions of the classical map, at sparsity 0.",
        confidence.attribute_ratios,
        ("tests",),
        kinds=WITH_ATTRIBUTES,
        patient=True,
    ),
    "weights": View(
        "Weights of the assessors",
        "How much each one counts in the map. The whiskers show how far a weight depends on the "
        "products that were chosen. In MFA a weight only undoes a wide use of the scale.",
        confidence.weights,
        ("classical", "tests"),
        ("assessor",),
    ),
    "cluster_stability": View(
        "Do the clusters hold?",
        "The panel is resampled and clustered again, 100 times. Each bar is a cluster's average "
        "overlap with its closest match: 1 is the same people each time, and 0.5 is half of them.",
        confidence.cluster_stability,
        ("steady_segments",),
    ),
    "canonical_map": replace(
        VIEWS["map"],
        title="Map of groups",
        guide="Groups lie far apart when they differ by much more than the products within a group "
        f"do. The members are placed afterwards, on a map that was fitted to them. {ELLIPSE_GUIDE}",
        uses=("axes", "partials", "ellipses", "assessor"),
    ),
    "external_map": View(
        "The measurements against the panel",
        "Solid marks are the panel's products, and open ones are where the external table puts "
        "them. Short lines mean that the measurements tell the same story.",
        variants.external_map,
        uses=("axes",),
    ),
    "dual_products": View(
        "Products on the same axes",
        "A product lies on the side of the attributes on which it scores high.",
        variants.dual_products,
        uses=("axes", "partials", "assessor", "product"),
    ),
    "column_weights": View(
        "Weight of each attribute, by assessor",
        "Dark cells are scores that go with the rest of the panel's, and so count for more.",
        variants.column_weights,
        ("classical",),
        wide=True,
    ),
    "set_maps": replace(
        VIEWS["cluster_maps"],
        title="Product map of each set",
        guide="Each set of assessors has its own map, weighted to resemble the other sets' as far "
        "as it can. Compare which products lie together, rather than where they lie.",
        draw=variants.set_maps,
        sources=("classical",),
    ),
    "set_rv": View(
        "Agreement between sets (RV)",
        "Sets with an RV near 1 see the products in the same way.",
        variants.set_rv,
        ("classical",),
    ),
    "slice_map": View(
        "Slices of the target",
        "A slice is the products with a similar value of the target. The black path joins them in "
        "order. Each other path is one session or assessor, with marks that grow with the target; "
        "the longer it is along a dimension, the more that table tells of it.",
        variants.slice_map,
        uses=("axes",),
        names_method=True,
    ),
    "target_correlations": View(
        "Attributes and the target",
        "Slices on the side that an attribute points to score high on it, once the other "
        "attributes are allowed for. Short ones tell little, or tell it in some tables only.",
        variants.target_correlations,
        uses=("axes",),
    ),
    "table_similarity": View(
        "Similarity of the tables (RV)",
        "Two sessions or assessors have an RV near 1 when the same attributes go with the target.",
        variants.table_similarity,
        ("classical",),
    ),
    "target_fit": View(
        "The target along dimension 1",
        "Each product's place on the first dimension, against its value of the target. The link "
        "need not be a straight line.",
        variants.target_fit,
        uses=("product",),
    ),
}
VIEWS |= {
    "similarity": replace(
        VIEWS["rv"],
        title="Agreement between assessors",
        guide="Similarity runs from 0, for two assessors who never tick the same term for the same "
        "product, to 1, for the same ticks. Dark blocks are groups who agree.",
    ),
    "consensus_map": View(
        "Consensus map",
        f"{MAP_GUIDE} An assessor's points are their own picture, turned and resized to fit.",
        product_map,
        uses=("axes", "partials", "assessor", "product"),
        names_method=True,
    ),
    "liking_segments": replace(
        segment_facts.VIEWS["segment_liking"], draw=segment_facts.own_liking, wide=True
    ),
}
for module in (differences, profiles, performance, one_attribute, tasks):
    VIEWS |= module.VIEWS
for module in (liking, penalties, segment_facts):
    VIEWS |= module.VIEWS
