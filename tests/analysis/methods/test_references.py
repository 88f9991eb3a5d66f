"""Every number against the published packages, after the one factor by which they differ."""

import json
from functools import cache

import numpy as np
import pytest

from analysis import analyze, read

YU = {"scale": True, "table_norm": "inertia"}
ABDI = YU | {"similarity": "inner_product"}
CLUSTATIS = ["perfumes", "smoothies_napping", "wine_sorting"]


@pytest.fixture(scope="module")
def load(shared):
    @cache
    def load(data, method):
        reference = json.loads((shared / "reference" / f"{data}.{method}.json").read_text("utf-8"))
        return read(shared / "panels" / f"{data}.csv"), reference["values"]

    return load


def same(ours, theirs, factor=1.0):
    """Compare with a list, or by label with a dictionary; signs must match as they are."""
    if isinstance(theirs, dict):
        assert list(ours.index) == list(theirs)
        theirs = list(theirs.values())
    theirs, ours = np.array(theirs), np.asarray(ours)
    ours = ours[tuple(slice(size) for size in theirs.shape)] if theirs.ndim else ours
    np.testing.assert_allclose(ours * factor, theirs, rtol=1e-6, atol=1e-7)


def first_assessor(table):
    return table.loc[table.index[0][0]]


def same_map(tables, values, *, eigenvalue_factor=1.0, score_factor=1.0):
    same(tables["eigenvalues"]["percent"], values["percent"])
    same(tables["eigenvalues"]["eigenvalue"], values["eigenvalues"], eigenvalue_factor)
    same(tables["scores"], values["scores"], score_factor)


@pytest.mark.parametrize("data", ["turkey", "smoothies_napping"])
def test_statis_as_clustblock(load, data):
    panel, values = load(data, "statis")
    values = values.get("clustblock", values)
    result = analyze(panel, "statis")
    tables, total = result.tables, sum(values["weights"].values())
    same_map(tables, values, eigenvalue_factor=8 * total, score_factor=total**0.5)
    same(tables["weights"]["weight"], values["weights"], total)
    same(tables["rv_with_compromise"]["rv"], values["rv_with_compromise"])
    same(tables["assessor_eigenvalues"]["eigenvalue"].iloc[0], values["rv_first_eigenvalue"])
    same(result.summary["homogeneity_percent"], values["homogeneity_percent"])
    factor = (values["rv_first_eigenvalue"] / total) ** 0.5
    same(first_assessor(tables["partial_scores"]), values["partial_scores_first_assessor"], factor)


@pytest.mark.parametrize(
    ("data", "method", "options"), [("turkey", "statis", YU), ("wine_sorting", "distatis", {})]
)
def test_as_yu_2022(load, data, method, options):
    panel, values = load(data, method)
    values = values.get("yu_2022", values)
    tables = analyze(panel, method, **options).tables
    same_map(tables, values, eigenvalue_factor=len(panel.products))
    same(tables["weights"]["weight"], values["weights"])
    same(tables["assessor_eigenvalues"]["eigenvalue"], values["rv_eigenvalues"])
    same(first_assessor(tables["partial_scores"]), values["partial_scores_first_assessor"])
    if "rv" in values:
        same(tables["rv"], values["rv"])


def test_statis_as_abdi_2012(load):
    panel, values = load("turkey", "statis")
    tables = analyze(panel, "statis", **ABDI).tables
    same_map(tables, values["abdi_2012"])
    same(tables["weights"]["weight"], values["abdi_2012"]["weights"])
    roots = np.sqrt(tables["all_eigenvalues"]["eigenvalue"])
    same(100 * roots / roots.sum(), values["abdi_2012"]["percent_of_singular_values"])


def test_statis_with_different_attributes(load):
    panel, values = load("wines", "statis")
    tables = analyze(panel, "statis", **ABDI).tables
    same_map(tables, values)
    same(tables["all_eigenvalues"]["eigenvalue"].sum(), values["total_inertia"])
    same(tables["weights"]["weight"], values["weights"])
    same(tables["assessor_eigenvalues"]["eigenvalue"], values["inner_product_eigenvalues"])
    same(tables["rv"]["A1"], values["rv_A1"])
    same(tables["assessor_map"], values["table_map"])
    same(tables["partial_scores"].loc["A1"], values["partial_scores_A1"])
    same(tables["loadings"].loc["A1"], values["loadings_A1"])
    same(tables["assessor_contributions"], values["table_contributions"])


@pytest.mark.parametrize("data", ["turkey", "smoothies_napping"])
def test_mfa_as_factominer(load, data):
    panel, values = load(data, "mfa")
    tables = analyze(panel, "mfa").tables
    same_map(tables, values)
    inverses = 1 / np.array(list(values["table_first_eigenvalues"].values()))
    same(tables["weights"]["weight"], inverses / inverses.sum())
    same(first_assessor(tables["partial_scores"]), values["partial_scores_first_assessor"])
    same(first_assessor(tables["correlations"]), values["correlations_first_assessor"])
    same(tables["rv_with_compromise"]["rv"], values["rv_with_compromise"])
    shares = tables["assessor_contributions"]
    same(shares, values["table_contributions"])
    same(shares * tables["eigenvalues"]["eigenvalue"], values["table_coordinates"])


@pytest.mark.parametrize("data", ["deaths", "deaths_full"])
def test_ca_as_factominer(load, data):
    panel, values = load(data, "ca")
    result = analyze(panel)
    same_map(result.tables, values | {"scores": values["row_scores"]})
    same(result.summary["total_inertia"], values["total_inertia"])
    same(result.tables["contributions"], values["row_contributions"])
    for name in ("column_scores", "column_contributions"):
        same(result.tables[name], values[name])


def test_mca_as_factominer(load):
    panel, values = load("self_scale", "mca")
    tables = analyze(panel, dimensions=50).tables
    same_map(tables, values | {"scores": values["respondent_scores"]})
    same(tables["column_scores"], values["category_scores"])
    same(tables["correlation_ratios"], values["item_correlation_ratios"])
    same(tables["eigenvalues"]["benzecri_eigenvalue"], values["benzecri_eigenvalues"])
    same(tables["eigenvalues"]["benzecri_percent"], values["benzecri_percent"])
    assert (tables["eigenvalues"]["benzecri_eigenvalue"] > 0).sum() == values["benzecri_dimensions"]


@pytest.mark.parametrize(("data", "method"), [("punctuation", "disca"), ("maths", "dimca")])
def test_discriminant_methods(load, data, method):
    panel, values = load(data, method)
    result, groups = analyze(panel, method), list(values["group_scores"])
    tables = dict(result.tables) | {"scores": result.tables["scores"].loc[groups]}
    same_map(tables, values | {"scores": values["group_scores"]})
    same(tables["column_scores"], values["column_scores"])
    same(tables["member_scores"].iloc[:5], values["first_rows_scores"])
    assert tables["confusion"].T.to_dict() == values["confusion"]
    for name in ("accuracy", "leave_one_out_accuracy", "total_inertia"):
        same(result.summary[name], values[name])


def test_covstatis_as_mexposition(load):
    panel, values = load("turkey", "covstatis")
    tables = analyze(panel, "covstatis", similarity="inner_product").tables
    same_map(tables, values, eigenvalue_factor=12)
    same(tables["weights"]["weight"], values["weights"])
    same(tables["rv"]["A1"], values["rv_A1"])


def test_subspaces_of_the_turkey_panel_are_the_papers(load):
    panel, _ = load("turkey", "statis")
    clusters = analyze(panel, "statis-subspaces", subspaces=3, **YU).tables["clusters"]["cluster"]
    found = [list(members.index) for _, members in clusters.groupby(clusters)]
    assert found == [["A4", "A5", "A7"], ["A1", "A6"], ["A2", "A3", "A8"]]


def same_clusters(result, values):
    clusters = result.tables["clusters"]["cluster"]
    found = {str(k or "noise"): list(group.index) for k, group in clusters.groupby(clusters)}
    assert found == values["members"]
    same(result.summary["homogeneity_percent"], values["overall_homogeneity_percent"])
    if "homogeneity_percent" in values:
        same(result.tables["homogeneity"]["homogeneity_percent"], values["homogeneity_percent"])


@pytest.mark.parametrize("data", CLUSTATIS)
def test_clustatis_tree(load, data):
    panel, values = load(data, "clustatis")
    result = analyze(panel, "clustatis")
    same(result.tables["merges"]["height"], values["merge_heights"])
    assert result.options["clusters"] == values["recommended_k"]
    same(result.summary["panel_homogeneity_percent"], values["whole_panel_homogeneity_percent"])
    by_k = values["homogeneity_percent_by_k"]
    same(result.tables["cuts"]["homogeneity_percent"], by_k["cut"])
    runs = [analyze(panel, "clustatis", clusters=k) for k in range(1, 7)]
    same([run.summary["homogeneity_percent"] for run in runs], by_k["consolidated"])
    same_clusters(
        analyze(panel, "clustatis", clusters=values["k"], consolidate=False), values["cut"]
    )


@pytest.mark.parametrize("data", CLUSTATIS)
def test_clustatis_consolidated(load, data):
    panel, values = load(data, "clustatis")
    result, expected = analyze(panel, "clustatis", clusters=values["k"]), values["consolidated"]
    same_clusters(result, expected)
    same(result.tables["cluster_rv"], expected["rv_between_clusters"])
    weights = result.tables["weights"]["weight"][expected["members"]["1"]]
    factor = np.linalg.norm(weights) ** -0.5  # ClustBlock's weights have unit length
    same(result.tables["cluster_scores"].loc["Cluster 1"], expected["cluster_1_scores"], factor)


@pytest.mark.parametrize("data", CLUSTATIS)
def test_clustatis_noise_cluster(load, data):
    panel, values = load(data, "clustatis")
    result, expected = (
        analyze(panel, "clustatis", clusters=values["k"], noise=True),
        values["noise"],
    )
    same_clusters(result, expected)
    same(result.summary["rho"], expected["rho"])
    aside = result.tables["homogeneity"].loc["Set aside"]
    same(aside, [expected["set_aside"], expected["noise_homogeneity_percent"]])


@pytest.mark.parametrize("number", range(25))
def test_sparse_fits_reach_the_authors(shared, number):
    case = json.loads((shared / "reference" / "sparse.json").read_text("utf-8"))["cases"][number]
    options = case["options"]
    result = analyze(read(shared / "panels" / case["data"]), case["method"], **options)
    assert result.summary["fit"] >= 0.995 * case["authors_fit"]
    assert result.summary["fit"] >= 0.98 * case["best_known_fit"]
    for side, sparsity in (
        ("column", options["sparsity"]),
        ("row", options.get("row_sparsity", 0)),
    ):
        vectors = result.tables[f"{side}_vectors"]
        np.testing.assert_allclose(vectors.T @ vectors, np.eye(options["dimensions"]), atol=1e-8)
        owners = [str(label).split("=")[0] for label in vectors.index.get_level_values(0)]
        norms = np.sqrt((vectors**2).groupby(owners).sum())
        root = len(norms) ** 0.5
        assert norms.sum().max() <= root - sparsity * (root - 1) + 1e-8


@pytest.fixture(scope="module")
def wines(shared):
    return read(shared / "panels" / "wines.csv", products=shared / "panels" / "wines_products.csv")


@pytest.mark.parametrize(
    ("method", "groups"), [("power-statis", 1), ("k1-statis", 1), ("pta", 1), ("canostatis", 3)]
)
def test_variants_of_statis(load, wines, method, groups):
    values, tables = load("wines", method)[1], analyze(wines, method).tables
    same_map(tables, values, eigenvalue_factor=groups)
    same(tables["weights"]["weight"], values["weights"])
    if method == "k1-statis":
        external = first_assessor(tables["supplementary_partial_scores"])
        same(external, values["external_table_scores"])
    if method == "pta":
        same(tables["loadings"], values["loadings"])
        same(tables["compromise"], values["compromise"])


@pytest.mark.parametrize("criterion", [1, 2, 3])
def test_anisostatis(load, wines, criterion):
    values = load("wines", "anisostatis")[1][f"criterion_{criterion}"]
    tables = analyze(wines, "anisostatis", criterion=criterion).tables
    same_map(tables, values)
    for assessor, weights in values["weights"].items():
        same(tables["column_weights"]["weight"][assessor], weights)


def test_double_statis(load, wines):
    values = load("wines", "do-act")[1]
    tables = analyze(wines, "do-act", first_set="A1,A2,A3,A4,A5").tables
    for name, theirs in (("Set 1", values["first_set"]), ("Set 2", values["second_set"])):
        same_map({key: tables[f"set_{key}"].loc[name] for key in ("scores", "eigenvalues")}, theirs)
        same(tables["weights"]["weight"][tables["sets"]["set"] == name], theirs["weights"])


@pytest.mark.parametrize("convention", ["rv", "inner_product"])
def test_dual_statis(load, convention):
    panel, values = load("turkey", "dual-statis")
    options = {} if convention == "rv" else ABDI
    tables, values = analyze(panel, "dual-statis", **options).tables, values[convention]
    total = sum(values["weights"].values())
    same_map(tables, values, eigenvalue_factor=12 * total, score_factor=total**0.5)
    same(tables["weights"]["weight"], values["weights"], total)


def test_a_supplementary_table_and_the_jackknife(load, wines):
    values = load("wines", "statis")[1]
    options = ABDI | {"supplementary_tables": "Product facts", "resamples": 1000}
    tables, theirs = analyze(wines, "statis", **options).tables, values["supplementary"]
    same(first_assessor(tables["supplementary_loadings"]), theirs["loadings"])
    same(first_assessor(tables["supplementary_partial_scores"]), theirs["scores"])
    same(tables["supplementary_agreement"]["weight"].item(), theirs["alpha"])
    for column in ("estimate", "standard_error"):
        same(tables["weight_errors"][column], values["jackknife"][column])
    # Abdi et al. (2012), eq. 99, which rests on other random draws.
    paper = [-24.2, -9.3, -6.8, -12.7, 16.0, 15.1, 8.3, 11.2, -6.0, 0.9, -6.0, 4.5]
    np.testing.assert_allclose(tables["score_ratios"]["Dim 1"], paper, rtol=0.1)
