"""The benchmark, the level and the filter, from the command line to the saved study."""

import io
import json
import re
import shlex
from dataclasses import replace

import openpyxl
import pandas as pd
import pptx
import pytest

from analysis import PanelError, analyze, select
from analysis.export.files import report_file
from analysis.reading.formats.sheet import Source
from analysis.reading.origin import Origin
from analysis.report.command import commands
from analysis.report.outline import picks
from analysis.report.summary import summary
from analysis.study import choices, drawing
from analysis.study.anonymous import anonymised
from analysis.study.saved import dumped, loaded
from analysis.views.frame import Display
from cli import main
from tests.consumer_tests import consumer_rows, consumer_test, read_rows
from tests.support import study_of

pytestmark = pytest.mark.usefixtures("few_draws")
CHOSEN = {"benchmark": "Current", "margin": 0.5, "by": "Age", "cuts": "40", "alpha": 0.1}
WOMEN, FIRST = ["Gender", "F", []], ["", "", []]


def chosen(panel=None, **settings):
    options = {"compare-products": CHOSEN, "comments": {"merge": "sweet, crunchy"}}
    return study_of(panel or consumer_test(), options=options, **settings)


def said(study):
    return [(one.finding.on_paper, one.finding.claim) for one in summary(study).findings]


@pytest.fixture
def run(tmp_path, capsys):
    consumer_rows().to_csv(file := tmp_path / "test.csv", index=False)

    def run(command, words):
        status = main([command, str(file), *shlex.split(words), "--json"])
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out)

    return run


def test_the_command_line_has_the_contracts_tables(run):
    words = "--method compare-products --set benchmark=Current --set by=Gender"
    tables = run("analyze", f"{words} --without-attribute Crisp --without-attribute 'JAR salt'")[
        "tables"
    ]
    asked = ["Overall liking", "Purchase intent", "JAR sweetness", "Sweet"]
    for name in ("adjusted_means", "letters", "top_two_percent"):
        assert tables[name]["columns"] == asked
    assert tables["against_benchmark"]["index"][0] == "Overall liking: Sweeter"
    assert tables["against_benchmark"]["columns"][:4] == ["difference", "low", "high", "p"]
    assert tables["subgroup_tests"]["index"] == asked


def test_the_summary_gives_the_verdicts_and_claims_only_differences(run):
    words = "--set compare-products.benchmark=Current --set compare-products.margin=0.5"
    met, _undecided, failed = (
        f for f in run("summary", words)["findings"] if f["text"].startswith("Action")
    )
    assert re.match(r"Action standard met: Sweeter \(\+", met["text"])
    assert failed["text"].startswith("Action standard not met: Cheaper")
    assert (met["claim"], failed["claim"]) == (False, True)


@pytest.mark.parametrize("command", ["analyze", "summary"])
@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--set compare-products.benchmark=Old", 'no product "Old"'),
        ("--set compare-products.benchmark=Twin --without-product Twin", 'no product "Twin"'),
        ("--set compare-products.by=Site", "Everyone has the same Site"),
        ("--only Age=18", '"Only Age 18" leaves 2 people'),
        ("--where Age=18", "leaves 2 people"),
        ("--only Gender=X", 'Gender is never "X". It has F and M.'),
        ("--only Segment=9", "There is no segment 9"),
        ("--without-attribute Sour", "There is no attribute Sour"),
    ],
)
def test_a_choice_that_leaves_no_study_gets_a_plain_message(run, command, words, message):
    assert message in run(command, words)


@pytest.mark.parametrize(
    ("only", "kept"),
    [
        ([WOMEN], "Gender == 'F'"),
        (
            [WOMEN, ["Age", "18 to 29", []], ["Age", "50 to 70", []]],
            "Gender == 'F' and not 29 < Age < 50",
        ),
        ([FIRST], "`Serving order` == 1"),
    ],
)
def test_a_filter_equals_a_file_with_only_those_rows(only, kept):
    ours = study_of(consumer_test(), only=only)
    theirs = study_of(read_rows(consumer_rows().query(kept), roles={"Product": "product"}))
    for name, table in (
        ("comparison", "adjusted_means"),
        ("liking", "liking_means"),
        ("jar", "jar_shares"),
        ("result", "eigenvalues"),
    ):
        first, second = (getattr(study, name)().tables[table] for study in (ours, theirs))
        pd.testing.assert_frame_equal(first, second, check_like=True)
    captions = drawing.chart(ours, "scorecard", Display()).figure["layout"]["annotations"]
    assert captions[-1]["text"].startswith("Only ")


def test_python_has_the_filter_and_the_blocks():
    women = select(consumer_test(), only="gender=f")
    assert women.assessors == consumer_test().assessors[::2]
    assert analyze(select(women, "all")).tables["selection"].index.name == "block"


def test_scores_that_are_nobodys_cannot_be_filtered_by_person():
    with pytest.raises(PanelError, match="No column says whose"):
        select(
            read_rows(consumer_rows().drop(columns=["Consumer", "Serving order"])), only="Gender=F"
        )


def test_a_segment_filters_and_is_never_tested_on_the_scores_that_made_it():
    rows = consumer_rows(60).filter(["Consumer", "Product", "Overall liking"])
    rows["Overall liking"] = rows["Overall liking"].where(
        rows.index >= 120, 10 - rows["Overall liking"]
    )
    study = study_of(read_rows(rows), options={"compare-products": {"by": "Segment"}})
    assert study.subgroups().tables["subgroup_tests"]["p"].isna().all()
    segment = choices.condition(study, "segment=2")
    filtered = study.changed(only=[segment], options=None)
    assert 20 < len(filtered.active().assessors) == len(segment.people) < 40
    assert any("made from these answers" in note for note in filtered.result().notes)


def test_the_study_has_one_level_and_one_test_of_pairs():
    panel = read_rows(consumer_rows(7, seed=3))
    usual, own = study_of(panel), {"alpha": 0.3, "post_hoc": "lsd"}
    study = study_of(panel, options={"compare-products": own})
    letters = study.comparison().tables["letters"]
    assert not letters.equals(usual.comparison().tables["letters"])
    assert study.performance().tables["letters"].to_dict() == letters[["Sweet", "Crisp"]].to_dict()
    assert (
        study.liking().tables["liking_means"]["letters"].tolist()
        == letters["Overall liking"].tolist()
    )
    sizes = [one.tests().tables["ellipses"]["half_length"] for one in (study, usual)]
    assert (sizes[0] < sizes[1]).all()
    assert "70% ellipses" in str(drawing.chart(study, "map", Display(ellipses="total")).figure)
    again = analyze(panel, "statis", alpha=0.3, resamples=study.draws).tables["ellipses"]
    assert again["half_length"].equals(sizes[0])


def test_no_claim_has_a_p_above_the_level():
    study = study_of(read_rows(consumer_rows(20)), options={"compare-products": {"alpha": 0.001}})
    claims = [one.finding for one in summary(study).findings if one.finding.claim]
    assert 0 < max(claim.evidence.p for claim in claims) <= 0.001


def test_a_benchmark_that_is_left_out_lapses_until_it_is_put_back():
    study = chosen(without={"product": ["Current"]})
    assert "benchmark" not in study.views
    assert "action_standard" not in study.comparison().tables


def test_an_assessor_with_the_benchmarks_name_takes_nothing_with_them():
    rows = consumer_rows(12).replace({"C003": "Current"})
    assert "benchmark" in chosen(read_rows(rows), without={"assessor": ["Current"]}).views


def test_subgroups_lapse_only_where_the_filter_leaves_one():
    young = chosen(only=[["Age", "18 to 50", []]])
    assert len(young.subgroups().tables["subgroups"]) == 2
    women = study_of(consumer_test(), only=[WOMEN], options={"compare-products": {"by": "Gender"}})
    assert women.subgroups().options["by"] == "Age"


def test_the_choices_are_saved_and_reach_the_workbook():
    study = chosen(only=[WOMEN], without={"attribute": ["JAR salt"]})
    again = loaded([Source("a.panelmap", dumped(study))])
    assert said(again) == said(study)
    assert again.changed(only=[FIRST]).active().monadic
    sheets = openpyxl.load_workbook(
        io.BytesIO(report_file(study, ".xlsx")), read_only=True
    ).sheetnames
    expected = {"Question means", "Top two percent", "Against benchmark", "Action standard"}
    assert expected | {"Subgroup tests", "Jar shares", "Typical terms", "Comments"} <= set(sheets)


def test_the_printed_command_makes_the_same_choices(run):
    study = chosen(only=[WOMEN], without={"attribute": ["JAR salt"]})
    origin = Origin("test", {"data": [Source("test.csv", b"")]})
    (command, *_) = commands(replace(study, origin=origin), ".pptx").values()
    words = command.removeprefix("panelmap analyze test.csv").removesuffix("--out report.pptx")
    assert [(f["text"], f["claim"]) for f in run("summary", words)["findings"]] == said(study)


def test_anonymising_keeps_the_numbers_and_drops_the_quotations():
    rows = consumer_rows()
    rows["Likes"] = rows["Likes"].str.lower()
    study = chosen(read_rows(rows), only=[WOMEN, FIRST])
    rows.loc[::3, "Likes"] += ". Marguerite"
    rows.loc[0, "Likes"] += " and jacques"
    coded = anonymised(replace(study, whole=read_rows(rows)))
    for name, table in (("subgroups", "subgroup_means"), ("comments", "typical_terms")):
        pd.testing.assert_frame_equal(
            *(getattr(own, name)().tables[table] for own in (coded, study))
        )
    assert "comments" not in coded.tables()
    stored = str([coded.settings.stored, coded.data()["other_columns"].to_csv()])
    assert not re.search("arguerite|jacques|C0|bit too", stored)


@pytest.mark.slow
def test_the_deck_has_powerpoints_own_stacked_bars_and_whiskers():
    study = chosen()
    shown = {
        pick.key: pick.key in ("benchmark", "mean_liking", "distribution") for pick in picks(study)
    }
    deck = pptx.Presentation(
        io.BytesIO(report_file(study.changed(report={"shown": shown}), ".pptx"))
    )
    _, second, first = (s.chart for slide in deck.slides for s in slide.shapes if s.has_chart)
    assert "<c:errBars>" in first._chartSpace.xml
    shares = pd.DataFrame([series.values for series in second.plots[0].series]).sum()
    assert shares.tolist() == pytest.approx([100] * 4, abs=0.01)
