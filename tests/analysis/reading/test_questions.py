"""Each question's type and scale, and the studies that lack assessors or a second product."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import f_oneway

from analysis import PanelError, analyze, read
from analysis.export.tables import result_json
from analysis.panel.blocks import blocks, taken
from analysis.reading.origin import origin_of
from analysis.study.anonymous import anonymised
from analysis.study.saved import dumped, panel_record
from analysis.views.frame import Display
from analysis.views.liking.preference import mean_liking
from analysis.views.tabs import tabs
from tests.analysis.export.reading_back import parts
from tests.consumer_tests import consumer_rows
from tests.support import names, panel_of, reading_of, study_of

RANDOM = np.random.default_rng(5)
SERVINGS = pd.MultiIndex.from_product(
    [names("C", 50), ["Alder", "Birch", "Cedar", "Elm"]], names=["Consumer", "Product"]
).to_frame(index=False)
STEPS = RANDOM.choice([1, 2, 3, 4, 5], 200, p=[0.1, 0.2, 0.4, 0.2, 0.1])
LIKING = (7 - 2 * (STEPS < 3) + RANDOM.integers(-3, 3, 200) + np.tile([0, 1, -1, 0], 50)).clip(1, 9)
TEST = SERVINGS.assign(**{"Overall liking": LIKING, "Sweet JAR": STEPS})
MIXED = TEST.assign(
    **{"Aroma liking": RANDOM.integers(0, 101, 200), "Purchase intent": RANDOM.integers(1, 6, 200)},
    **{term: RANDOM.integers(0, 2, 200) for term in ("Fresh", "Stale", "Oily", "Nutty")},
    Comments=RANDOM.choice(["", "far too sweet for me", "I liked the crunch a lot"], 200),
)


def read_from(table, **flags):
    return panel_of(table.to_csv(index=False), **flags)


def asked(panel):
    return {own.name: (own.type, own.low, own.high) for own in panel.questions}


def test_each_question_has_its_type_and_scale_and_each_analysis_takes_its_own():
    panel = read_from(MIXED)
    assert asked(panel) == {
        "Overall liking": ("liking", 1, 9),
        "Sweet JAR": ("jar", 1, 5),
        "Aroma liking": ("liking", 0, 100),
        "Purchase intent": ("rating", 1, 5),
        **dict.fromkeys(("Fresh", "Stale", "Oily", "Nutty"), ("tick", 0, 1)),
        "Comments": ("comment", None, None),
    }
    means = MIXED.groupby("Product").mean(numeric_only=True)
    for name in ("Overall liking", "Aroma liking"):
        found = analyze(taken(panel, f"liking: {name}")).tables["liking_means"]["mean"]
        np.testing.assert_allclose(found, means[name])
    ticks = read_from(MIXED[["Consumer", "Product", "Fresh", "Stale", "Oily", "Nutty"]])
    assert analyze(panel, "ca").tables["scores"].equals(analyze(ticks, "ca").tables["scores"])


def test_the_analyst_can_change_a_type_and_a_scale_or_turn_it_round():
    panel = read_from(TEST, roles={"Sweet JAR": "rating"}, scales={"Overall liking": "9:1"})
    assert asked(panel)["Sweet JAR"][0] == "rating"
    np.testing.assert_array_equal(panel.given.T.ravel(), 10 - LIKING)
    with pytest.raises(PanelError, match="needs two ends"):
        read_from(TEST, scales={"Sweet JAR": "5"})
    with pytest.raises(PanelError, match='no question "Salt"'):
        read_from(TEST, scales={"Salt": "1:5"})


@pytest.mark.parametrize(
    ("column", "stray", "cell"),
    [("Sweet JAR", stray, "D12") for stray in (0, 6, 9, 99, -99)]
    + [("Overall liking", stray, "C12") for stray in (0, 77, 99, -1)],
)
def test_a_stray_answer_is_named_and_moves_no_result(column, stray, cell):
    spoilt, empty = (
        analyze(read_from(TEST.assign(**{column: TEST[column].mask(TEST.index == 10, own)})))
        for own in (stray, np.nan)
    )
    assert any(note.startswith("Off the scale") and cell in note for note in spoilt.notes)
    for name in ("penalties", "liking_means"):
        pd.testing.assert_frame_equal(spoilt.tables[name], empty.tables[name])


def test_many_zeros_on_a_scale_from_one_are_asked_about():
    table = TEST.assign(**{"Overall liking": np.where(TEST.index % 16, LIKING, 0)})
    reading = reading_of(table.to_csv(index=False))
    assert "0 was read as no answer" in str(reading.questions[0])
    assert (reading.panel.counts.missing, reading.rivals[0].counts.missing) == (13, 0)


@pytest.mark.parametrize("low", [1, -2, 0])
@pytest.mark.parametrize("shares", [[23, 41, 29, 6, 1], [2, 8, 25, 45, 20], [50, 30, 12, 5, 3]])
def test_the_middle_of_a_scale_is_not_where_most_answers_are(low, shares):
    skewed = np.repeat(np.arange(5), 2 * np.array(shares)) + low
    table = TEST.assign(**{"Sweet JAR": STEPS - 1 + low, "Salt JAR": RANDOM.permutation(skewed)})
    for own in (table, table.drop(columns="Sweet JAR")):
        panel = read_from(own)
        assert asked(panel)["Salt JAR"] == ("jar", low, low + 4)
        percent = analyze(panel).tables["penalties"]["percent"]["Salt JAR"]
        assert percent.tolist() == pytest.approx([sum(shares[:2]), sum(shares[3:])])


@pytest.mark.parametrize(
    ("points", "asks"),
    [
        ("Much too weak|Too weak|Just about right|Too strong|Much too strong", "jar"),
        (
            "Pas du tout assez sucré|Pas assez sucré|Juste bien|Trop sucré|Beaucoup trop sucré",
            "jar",
        ),
        (
            "Me disgusta mucho|Me disgusta|Ni me gusta ni me disgusta|Me gusta|Me gusta mucho",
            "liking",
        ),
        ("Strongly disagree|Disagree|Neutral|Agree|Strongly agree", "rating"),
    ],
)
def test_a_scale_in_words(points, asks):
    panel = read_from(TEST.iloc[:, :3].assign(Q2=np.array(points.split("|"))[STEPS - 1]))
    assert asked(panel)["Q2"] == (asks, 1, 5)
    assert panel.extras.servings["Q2"].tolist() == STEPS.tolist()


def test_aspects_beside_an_overall_verdict_are_liking_and_together_a_profile():
    aspects = {name: RANDOM.integers(1, 10, 200) for name in ("Appearance", "Taste", "Texture")}
    panel = read_from(SERVINGS.assign(**aspects, Overall=LIKING))
    assert (panel.kind, panel.attributes) == ("liking", ("Overall",))
    assert set(asked(panel).values()) == {("liking", 1, 9)}
    profile = read_from(SERVINGS.assign(**aspects))
    assert blocks(panel)["aspects"].questions == profile.attributes
    assert analyze(panel, "pca").tables["scores"].equals(analyze(profile, "pca").tables["scores"])


def test_rows_without_an_assessor_are_not_matched_across_products():
    scores = RANDOM.normal(5, 1, (200, 3)).round(1) + np.tile([0, 1, 2, 0], 50)[:, None]
    table = SERVINGS[["Product"]].join(pd.DataFrame(scores, columns=["Sweet", "Sour", "Crisp"]))
    shuffled = pd.concat([table[:4], table[4:].sample(frac=1, random_state=0)])
    panel = read_from(table)
    assert "rules out agreement" in panel.notes[0]
    assert not {"Assessors", "Segments"} & set(tabs(study_of(panel).method, panel))
    found, again = (analyze(own, "panel-performance") for own in (panel, read_from(shuffled)))
    pd.testing.assert_frame_equal(*(own.tables["attribute_tests"] for own in (found, again)))
    expected = f_oneway(*(own for _, own in table.groupby("Product")["Sweet"]))
    assert found.tables["attribute_tests"]["p"]["Sweet"] == pytest.approx(expected.pvalue)


def test_one_product_a_person_is_compared_between_people():
    table = TEST.assign(Consumer=names("C", 200))
    result, groups = analyze(read_from(table)), table.groupby("Product")["Overall liking"]
    np.testing.assert_allclose(result.tables["liking_means"]["mean"], groups.mean())
    assert result.summary["liking_p"] == pytest.approx(f_oneway(*(g for _, g in groups)).pvalue)


@pytest.mark.parametrize("dropped", [[], ["Product"]])
def test_a_single_product_has_its_penalties(dropped):
    table = TEST.assign(Consumer=names("C", 200), Product="Alder").drop(columns=dropped)
    drop = analyze(read_from(table)).tables["penalties"]["mean_drop"]["Sweet JAR", "too little"]
    assert drop == pytest.approx(LIKING[STEPS == 3].mean() - LIKING[STEPS < 3].mean())
    said = mean_liking(analyze(read_from(table)), Display()).finding.fact
    assert said.endswith(f"has a mean liking of {LIKING.mean():.1f}, from 200 consumers.")


def test_a_row_entered_twice_is_named_and_is_no_replicate():
    panel = read_from(pd.concat([TEST, TEST[5:6]]))
    assert panel.long_table().equals(read_from(TEST).long_table())
    assert any("C2 has Birch in both C7 and C202" in note for note in panel.notes)


@pytest.mark.parametrize("coded", [True, False])
def test_names_and_addresses_are_kept_nowhere(coded):
    number = TEST["Consumer"].str[1:]
    private = {"Email": "zelda" + number + "@example.org", "IP": "192.0.2." + number}
    private |= {"Last name": "Zeldason" + number} if coded else {}
    table = TEST.assign(**private).drop(columns=[] if coded else ["Consumer", "IP"])
    panel = read_from(table)
    assert len(panel.assessors) == 50
    written = (panel_record(panel) + result_json(analyze(panel))).casefold()
    assert ("zelda" in written, "192.0.2" in written) == (False, False)


def test_an_anonymised_study_keeps_its_scales_but_no_comment_or_code():
    study = anonymised(study_of(read_from(MIXED)))
    saved = b"".join(content for _, content in parts(dumped(study)))
    assert (b"the crunch" in saved, b"C17" in saved) == (False, False)
    assert blocks(study.whole) == blocks(read_from(MIXED))


def test_stacked_tests_are_offered_one_by_one(shared):
    reading = origin_of(shared / "panels" / "berries_consumer_test.csv").reading()
    assert not reading.sure
    assert (reading.stack.column, len(reading.stack.tests)) == ("berry", 4)
    assert all(list(rival.flags.where) == ["berry"] for rival in reading.rivals)


def test_the_raspberry_test(shared):
    file = shared / "panels" / "berries_consumer_test.csv"
    panel, table = read(file, where={"berry": "raspberry"}), pd.read_csv(file, low_memory=False)
    table = table[table["berry"] == "raspberry"]
    assert (len(panel.products), len(panel.assessors)) == (6, 358)
    types = {name: own[0] for name, own in asked(panel).items()}
    wanted = {"9pt_overall": "liking", "lms_overall": "liking", "us_overall": "liking"}
    wanted |= {"jar_sweetness": "jar", "purchase_intent": "rating", "verbal_likes": "comment"}
    assert wanted.items() <= types.items()
    assert {own for name, own in types.items() if name.startswith("cata")} == {"tick"}
    assert any("not pooled" in note for note in panel.notes)
    for name in ("9pt_overall", "lms_overall", "us_overall"):
        found = analyze(taken(panel, f"liking: {name}")).tables["liking_means"]["mean"]
        np.testing.assert_allclose(found, table.groupby("Sample Name")[name].mean()[found.index])
    assert analyze(panel, "ca").tables["scores"].shape[0] == 6


def test_liking_that_few_answered_says_its_base():
    table = MIXED.assign(**{"Overall liking": np.where(np.arange(200) < 80, LIKING, np.nan)})
    notes = read_from(table.drop(columns="Aroma liking"), kind="cata").notes
    assert "Only 20 of the 50 assessors answered Overall liking." in notes


@pytest.mark.parametrize("joint", [" - ", " – ", " | "])
def test_what_joins_product_and_question_in_a_header_is_in_neither_name(joint):
    asked = ["Overall liking", "Purchase intent", "JAR sweetness"]
    wide = consumer_rows(30).pivot(index="Consumer", columns="Product", values=asked)
    panel = panel_of(wide.set_axis([f"{p}{joint}{q}" for q, p in wide], axis=1).to_csv())
    assert [question.name for question in panel.questions] == asked
    assert panel.products == ("Cheaper", "Current", "Sweeter", "Twin")


@pytest.mark.parametrize(("by_group", "kind"), [(True, "sorting"), (False, "cata")])
def test_lists_of_words_that_follow_each_persons_groups_belong_to_a_sort(by_group, kind):
    random, terms = np.random.default_rng(0), ["crisp", "dark", "hoppy", "sour", "light", "spicy"]
    rows = [["Assessor", "Product", "Group", "Words"]]
    for person in names("Judge ", 15):
        lists = [", ".join(random.choice(terms, 2, replace=False)) for _ in range(9)]
        for at, group in enumerate(random.permutation(np.arange(9) % 3)):
            rows.append([person, f"Beer {at}", group + 1, lists[group if by_group else at]])
    assert panel_of(rows).kind == kind
