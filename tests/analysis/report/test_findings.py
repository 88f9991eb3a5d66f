"""The headlines say what was planted; the analyst's words and order hold in every format."""

import io
import re

import docx
import numpy as np
import pypdf
import pytest

from analysis import PanelError, read
from analysis.export.files import report_file
from analysis.reading.formats.sheet import Source
from analysis.report.blocks import Cell, Table
from analysis.report.content import report
from analysis.report.feedback import sheets
from analysis.report.fitting import pieces
from analysis.report.headlines import headlines, riders
from analysis.report.outline import picks
from analysis.report.portrait import portrait
from analysis.report.statement import STALE
from analysis.report.teller import Teller
from analysis.study.saved import dumped, loaded
from analysis.views.attributes.differences import standing
from analysis.views.products.alike import pair_tests
from tests.analysis.export.reading_back import text_of
from tests.consumer_tests import consumer_rows, consumer_test, read_rows
from tests.support import EXAMPLES, names, panel_of, profile_of, random_tables, study_of

pytestmark = pytest.mark.usefixtures("few_draws")
OWN = "<b>Ours</b> & =SUM(A1) #win $x$"
BRIEF = {"shown": {"products": False, "dendrogram": False, "rv": False}}


def said(study):
    return dict(headlines(Teller.of(study)))


def rewritten(study, label, text, **more):
    own = said(study)[label]
    return study.changed(report={"findings": {own.key: {"text": text, "stamp": own.stamp}}, **more})


def test_the_headlines_give_the_winner_and_the_change_with_their_sizes():
    found, rows = said(study_of(consumer_test())), consumer_rows()
    means = rows.groupby("Product")["Overall liking"].mean()
    assert found["Which wins"].text.startswith(f"Sweeter is liked most, at {means['Sweeter']:.1f}")
    share = (rows.query("Product == 'Cheaper'")["JAR sweetness"] < 3).mean()
    assert re.match(r"Cheaper.* more Sweetness: ", found["What to change"].text)
    assert f"{share:.0%} find too little" in found["What to change"].text
    crisp = rows.groupby("Product")["Crisp"].mean()
    assert (
        f"from {crisp.min():.1f} for Current to {crisp.max():.1f} for Twin"
        in found["How they differ"].text
    )


@pytest.mark.parametrize("seed", range(4))
def test_what_the_map_says_of_its_ends_is_true_of_the_means(seed):
    study = study_of(profile_of(random_tables(seed, assessors=9), attributes=list("ABCDE")))
    means = study.panel.means()
    clauses = said(study)["The main contrast"].text.removesuffix(".").split(", ")
    checked = [
        means.loc[product, attribute] > means[attribute].mean()
        for who, _, what in (clause.partition(" higher on ") for clause in clauses)
        for product in re.findall(r"Wine \d", who)
        for attribute in re.findall("[A-E]", what)
    ]
    assert checked
    assert all(checked)


def test_the_map_says_of_a_product_only_what_its_own_page_calls_clear(shared):
    teller = Teller.of(study_of(read(shared / "panels" / "strawberries_cata.csv")))
    clear = standing(teller.study.performance())
    clauses = teller.said("joint_map").text.removesuffix(".").split(", while ")
    checked = [
        clear.loc[product, term] > 0
        for who, _, what in (clause.partition(" more often called ") for clause in clauses)
        for product in filter(who.__contains__, clear.index)
        for term in what.split(" and ")
    ]
    assert len(checked) >= 2
    assert all(checked)


def test_a_products_bars_show_all_that_its_sentence_names(shared):
    teller = Teller.of(study_of(panel := read(shared / "panels" / "perfumes.csv")))
    for product in panel.products:
        for view in ("product_profile", "neighbours"):
            own = teller.exhibit(view, product)
            named = {
                n for n in own.chart.table.index if re.search(rf"{n}\b", own.chart.finding.fact)
            }
            assert named
            assert named <= {*own.drawn(600, 240, fixed=True)["data"][0]["customdata"]}


def test_the_findings_give_every_product_its_change(shared):
    teller = Teller.of(
        study_of(read(shared / "real-files" / "orange_juice_liking_jar_cr_cr_lf.csv"))
    )
    (change,) = (own for own in headlines(teller) if own.label == "What to change")
    rest, whole = riders(teller, change)
    assert whole.text.startswith("Over all products, the costliest complaint is too little Io")
    clauses = [change.statement.text, *rest.text.split("; ")]
    for product, own in teller.study.jar().tables["change_first"].iterrows():
        way = "more" if own["side"] == "too little" else "less"
        assert any(product in c and f"{way} {own['attribute']}" in c for c in clauses)


def test_the_whiskers_of_an_action_standard_give_its_verdicts():
    options = {"compare-products": {"benchmark": "Current", "standard": "better", "margin": 0.4}}
    chart = Teller.of(study_of(consumer_test(), options=options)).exhibit("benchmark").chart
    bars, guide = chart.figure["data"]
    low = np.subtract(bars["x"], bars["error_x"]["arrayminus"])
    high = np.add(bars["x"], bars["error_x"]["array"])
    assert guide["x"][0] == 0.4
    assert list(low > 0) == list(chart.table["verdict"] == "met")
    assert list(high < 0.4) == list(chart.table["verdict"] == "not met")


@pytest.mark.parametrize(("top", "words"), [(8.4, "with scores from"), (10, "from 0 to 10")])
def test_the_end_of_a_line_is_given_only_if_somebody_reached_it(top, words):
    tables = random_tables(0) - random_tables(0).min()
    study = study_of(profile_of((top * tables / tables.max()).round(1)))
    lines = {line.lead: line.text for line in report(study, ".pdf").pages[1].lines}
    assert f", {words}" in lines["Attributes"]


def test_twins_are_named_and_ringed_and_no_pair_is_denied_that_an_attribute_tells_apart():
    truth = np.array([[0, 0], [0, 0], [4, 0], [0, 4]]) @ np.random.default_rng(0).normal(
        size=(2, 5)
    )
    teller = Teller.of(
        study_of(profile_of(10 + truth + np.random.default_rng(1).normal(size=(5, 4, 5))))
    )
    assert teller.study.tests().tables["product_pairs"]["p"].min() > 0.05  # too few to swap
    assert teller.said("pairs").text.startswith("Wine 1 and Wine 2 do not clearly differ. ")
    assert len([own for own in teller.exhibit("map").chart.figure["data"] if own.get("fill")]) == 1


def test_a_product_is_most_like_the_one_whose_means_are_nearest(shared):
    teller = Teller.of(study_of(panel := read(shared / "panels" / "perfumes.csv")))
    for name, own in (means := panel.means()).iterrows():
        apart = ((means.drop(name) - own) ** 2).sum(axis=1)
        text = teller.exhibit("neighbours", name).chart.finding.fact
        assert re.fullmatch(rf"It is most like {apart.idxmin()}\b.* {apart.idxmax()}\.", text)


def test_a_winner_from_some_of_the_people_is_not_left_to_stand_alone(shared):
    panel = read(shared / "panels" / "berries_consumer_test.csv", where={"berry": ["raspberry"]})
    first = headlines(teller := Teller.of(study_of(panel)))[0]
    base, others = (own.text for own in riders(teller, first))
    assert "125 of the 358" in base
    assert others.startswith("On other scales, raspberry 3 has the highest mean")


def test_products_that_look_level_share_their_place():
    rows = consumer_rows()
    best = rows["Overall liking"][rows["Product"] == "Sweeter"].to_numpy()
    rows.loc[rows["Product"] == "Twin", "Overall liking"] = best[::-1]
    study = study_of(read_rows(rows))
    assert re.match(
        "(Sweeter and Twin|Twin and Sweeter) are liked most", said(study)["Which wins"].text
    )
    assert portrait(Teller.of(study), "Twin").title.text.startswith("Twin is joint 1st of 4")


def test_more_of_an_attribute_than_the_benchmark_is_no_win():
    truth = np.array([[0, 0, 0], [0, 0, 0], [5, -5, -5]])
    tables = 10 + truth + np.random.default_rng(0).normal(size=(12, 3, 3))
    study = study_of(profile_of(tables), options={"compare-products": {"benchmark": "Wine 1"}})
    assert said(study)["Against the benchmark"].text == (
        "Wine 3 differs from the benchmark, Wine 1, on 3 of 3 attributes; Wine 2 on none."
    )


def test_sorted_products_fall_into_their_planted_families():
    random = np.random.default_rng(0)
    groups = np.where(random.random((9, 20)) < 0.9, np.arange(9)[:, None] // 3, 3)
    rows = [
        ["Product", *names("J", 20)],
        *([p, *(f"G{g}" for g in own)] for p, own in zip("abcdefghi", groups, strict=True)),
    ]
    _, *details = Teller.of(study_of(panel_of(rows, kind="sorting"))).all_said("map")
    assert [own.text for own in details[:3]] == [
        "Family 1: a, b and c.",
        "Family 2: d, e and f.",
        "Family 3: g, h and i.",
    ]


def test_a_product_page_has_its_place_and_what_it_needs():
    study = study_of(consumer_test(), options={"compare-products": {"benchmark": "Current"}})
    title, lines, figures, _ = portrait(Teller.of(study), "Cheaper")
    assert title.text == "Cheaper is 4th of 4 in liking, and needs more Sweetness."
    assert [own.view for own in figures] == ["jar_shares", "product_penalties"]
    assert "“not sweet”" in {line.lead: line.text for line in lines}["In their words"]
    assert portrait(Teller.of(study), "Current").title.text.startswith("Current, the benchmark,")


@pytest.mark.parametrize("extension", [".pptx", ".docx", ".pdf", ".html"])
def test_a_rewritten_finding_stays_text_in_every_format(extension):
    cover = {"client": "R&D <Lyon>", "objective": "Is #2 better?"}
    study = rewritten(study_of(consumer_test()), "Which wins", OWN, **BRIEF, **cover)
    content = report_file(loaded([Source("a.panelmap", dumped(study))]), extension)
    text = " ".join(text_of(content).split())
    assert [own for own in (OWN, *cover.values()) if own not in text] == []
    assert STALE not in text
    assert b"<b>Ours" not in content or extension != ".html"


def test_it_is_flagged_when_its_numbers_change_and_only_then():
    study = rewritten(study_of(consumer_test()), "Which wins", "Go with Sweeter", **BRIEF)
    same = study.changed(style={"names": {"Twin": "Copy 2"}}, sparsity=0.3, method="mfa")
    assert said(same)["Which wins"].printed == "Go with Sweeter"
    other = study.changed(without={"assessor": ["C001"]})
    assert said(other)["Which wins"].printed == f"Go with Sweeter {STALE}"
    assert STALE in text_of(report_file(other, ".html"))


def test_anonymising_reaches_the_analysts_words():
    study = study_of(profile_of(random_tables(0), assessors=["Marguerite", *names("Judge ", 6)]))
    study = rewritten(
        study, "How they differ", "Marguerite agrees", anonymous=True, objective="Ask Marguerite"
    )
    text = text_of(report_file(study, ".html"))
    assert ("Marguerite" in text, "A1 agrees" in text, STALE in text) == (False, True, False)


def test_sections_can_be_dropped_and_reordered():
    study = study_of(consumer_test())
    order = ["trust", *(pick.key for pick in picks(study) if pick.key != "trust")]
    chosen = study.changed(
        report={"order": order, "shown": {"products": False, "scorecard": False}}
    )
    parts = list(dict.fromkeys(page.part for page in report(chosen, ".pdf").pages))
    assert parts[:4] == ["The evidence", "Summary", "The study", "Liking"]
    assert "Each product" not in parts


def test_a_long_table_goes_on_in_even_pieces_and_loses_no_cell():
    rows = [[Cell(f"Row {r}"), *(Cell(f"{r}.{c}") for c in range(30))] for r in range(45)]
    found = pieces(Table(["", *names("Product ", 30)], rows), 800, 350, [11])
    cells = sorted(cell.text for own in found for row in own.table.rows for cell in row[1:])
    assert cells == sorted(cell.text for row in rows for cell in row[1:])
    assert all(sum(own.widths) <= 800.01 and sum(own.heights) <= 350 for own in found)
    assert np.ptp([len(own.table.rows) for own in found]) <= 3


def test_a_feedback_sheet_has_ones_own_scores_and_what_to_practise():
    tables = random_tables(3, assessors=8, noise=0.3)
    tables[2, :, 1] = 20 - tables[2, :, 1]
    pages = sheets(study_of(profile_of(tables))).pages
    advice = [
        next(own.text for own in page.blocks[0].lines if own.lead == "What to practise")
        for page in pages
    ]
    assert advice[2].startswith("Go over the definition and references of Taste 2,")
    assert not any("Go over" in own for own in advice[:2] + advice[3:])
    assert (
        pages[2].blocks[1].rows[1][1].text
        == f"{tables[2, 0, 1]:.1f} ({tables[:, 0, 1].mean():.1f})"
    )


def test_one_who_reverses_a_scale_spoils_nobodys_advice_and_has_a_sheet_when_left_out():
    tables = random_tables(3, assessors=4, noise=0.1)
    tables[2] = 20 - tables[2]
    study = study_of(profile_of(tables))
    for own in (study, study.changed(without={"assessor": ["Judge 3"]})):
        advice = [" ".join(line.text for line in page.lines) for page in sheets(own).pages]
        assert ["Keep it up" in text for text in advice] == [True, True, False, True]


def test_advice_never_goes_against_the_larger_complaint_and_says_when_opinion_is_split():
    def advice(little, much):
        rows = consumer_rows(100)
        own = rows["Product"] == "Cheaper"
        answers = np.repeat([2, 4, 3], [little, much, 100 - little - much])
        rows.loc[own, "JAR sweetness"] = answers
        rows.loc[own, "Overall liking"] = np.where(answers == 2, 2, 7) + np.arange(100) % 2
        return portrait(Teller.of(study_of(read_rows(rows))), "Cheaper").title.text

    assert advice(40, 10).endswith("needs more Sweetness.")
    assert advice(40, 35).endswith("needs more Sweetness, though opinion is split.")
    assert "more Sweetness" not in advice(30, 40)


def test_another_question_of_liking_is_named_where_it_stands_in_for_the_overall():
    rows = consumer_rows()
    rows["Texture liking"] = 10 - rows["Overall liking"]
    study = study_of(read_rows(rows))
    own, whole = (study.changed(questions=f"liking: {n} liking") for n in ("Texture", "Overall"))
    assert said(own)["Which wins"].text.startswith("Cheaper scores highest on Texture liking")
    assert said(whole)["Which wins"].text.startswith("Sweeter is liked most")


def test_ticked_products_that_letters_tell_apart_are_not_called_alike(shared):
    study = study_of(read(shared / "panels" / "strawberries_cata.csv"))
    alike = pair_tests(study.tests()).query("p > 0.05")
    letters = study.performance().tables["letters"]
    assert len(alike) == 1
    for first, second in zip(alike["first"], alike["second"], strict=True):
        assert all(set(own[first]) & set(own[second]) for _, own in letters.items())


def test_a_product_that_divides_is_drawn_by_segment(shared):
    study = study_of(read(shared / "panels" / "hams_consumers.csv"))
    title, _, (figure,), _ = portrait(Teller.of(study), "2 2")
    shares = figure.chart.table
    means = shares.T @ shares.index.astype(float).to_numpy() / 100
    assert "by segment 2 (7.4) than by segment 1 (3.5)" in title.text
    assert means.round(1).tolist() == [3.5, 7.4]


def test_each_sheet_is_one_page_that_names_nobody_else():
    study = study_of(read(EXAMPLES / "simulated_profile.csv"))
    pages = pypdf.PdfReader(io.BytesIO(report_file(study, ".pdf", feedback=True))).pages
    assert [re.findall(r"A\d\d", page.extract_text()) for page in pages] == [
        [n] for n in study.panel.assessors
    ]
    assert len(docx.Document(io.BytesIO(report_file(study, ".docx", feedback=True))).tables) == 12
    with pytest.raises(PanelError, match="need a profile"):
        sheets(study_of(read(EXAMPLES / "simulated_sorting.csv")))
