"""No claim without its test, and the same findings everywhere."""

import html
import io
import json
import re
from dataclasses import replace
from functools import cache
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation

import cli
from analysis import PanelError, analyze, read
from analysis.export.files import report_file
from analysis.methods.registry import methods_for
from analysis.report.headlines import headlines
from analysis.report.summary import summary
from analysis.report.teller import Teller
from analysis.study import drawing
from analysis.study.model import Study
from analysis.study.runner import Runner
from analysis.views.frame import Display
from benchmarks import claims, segments
from tests.support import EXAMPLES, study_of

STORIES = (
    "differ most",
    "rises",
    "stands out",
    "liked most",
    "lean",
    "is furthest from",
    "are furthest from",
    "scores higher on",
    ", while ",
    "costliest",
)
DENIAL = "No product clearly stands out on any attribute."


def study(name, signal, seed=0, **settings):
    return study_of(claims.STUDIES[name](signal, np.random.default_rng(seed)), **settings)


def findings(own):
    charts = (drawing.chart(own, view, Display()) for view in sorted(own.views))
    return [found for chart in charts for found in (chart.finding, *chart.details)]


def texts(own, topic):
    return " ".join(one.finding.fact for one in summary(own).findings if one.topic == topic)


def printed(capsys, *arguments):
    assert cli.main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@cache
def quick_cut(name):
    """The benchmark's rates for four studies of noise and a clear one; the first of the four that
    claims nothing; and the clear one. The studies keep their results.
    """
    seen = []

    def recorded(own):
        seen.append((own, said := summary(own)))
        return said

    with patch.object(claims, "summary", recorded), patch("analysis.study.model.DRAWS", 199):
        rates = claims.rates(name, 4)
    *noise, (clear, _) = seen
    quiet = (own for own, said in noise if not any(one.claim for one in said.findings))
    return rates, next(quiet, None), clear


@pytest.mark.slow
@pytest.mark.xdist_group("claims")
def test_few_studies_of_noise_have_any_claim_and_clear_ones_have_theirs():
    noise, clear = np.mean([quick_cut(name)[0] for name in claims.STUDIES], axis=0)
    assert noise <= 0.1
    assert clear >= 0.95


@pytest.mark.slow
@pytest.mark.xdist_group("claims")
@pytest.mark.parametrize("name", claims.STUDIES)
def test_no_figure_tells_a_story_about_noise_and_every_claim_has_passed(name, monkeypatch):
    monkeypatch.setattr("analysis.study.model.DRAWS", 199)
    _, quiet, clear = quick_cut(name)
    assert quiet, "every study of noise has a claim"
    said = findings(quiet)
    told = [f.fact for f in said if f.fact != DENIAL and any(words in f.fact for words in STORIES)]
    assert [f.fact for f in said if f.claim] == told == []
    assert all(f.evidence.p <= 0.05 for f in findings(clear) if f.claim)
    for own in (quiet, clear):
        first = [one.statement for one in headlines(Teller.of(own))]
        assert 3 <= len({one.text for one in first}) == len(first) <= 5
        assert {one.view for one in first} <= {"", *own.views}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Profile, 12 assessors", "CATA, 60", "Sorting, 24"])
def test_every_method_tests_its_map(name, few_draws):
    quiet, clear = study(name, 0, 1), study(name, 1, 1)
    for method in methods_for(quiet.panel):
        try:
            said = [summary(own.changed(method=method.name)).findings for own in (quiet, clear)]
        except PanelError:  # it needs facts that these studies lack
            continue
        assert not any(one.finding.claim for one in said[0]), method.name
        assert not any("has not finished" in one.finding.fact for one in said[1]), method.name


def test_the_map_of_ticks_is_tested_on_profiles_and_not_on_totals():
    random = np.random.default_rng(0)
    ticks = random.random((80, 6, 10)) < np.linspace(0.1, 0.6, 6)[:, None]
    result = analyze(claims.panel_of("cata", ticks), resamples=499)
    assert result.tables["attribute_tests"]["p"].max() < 0.001
    assert result.summary["map_p"] > 0.05
    ticks[:, :3, 0] = random.random((80, 3)) < 0.9
    result = analyze(claims.panel_of("cata", ticks), resamples=499)
    assert (result.summary["map_p"], result.summary["dimensions_above_noise"]) == (0.002, 1)


def test_one_lucky_test_among_several_is_no_claim_unless_the_study_shows_something():
    def liking_finding(signal):
        panel = claims.described("profile", 30, signal, np.random.default_rng(2), liked=True)
        scores = np.random.default_rng(0).normal(size=(8, 30))
        scores -= scores.mean(axis=1, keepdims=True) - 0.168 * np.linspace(-2.5, 2.5, 8)[:, None]
        liking = pd.DataFrame(scores, panel.products, panel.assessors)
        own = Study(replace(panel, extras=replace(panel.extras, liking=liking)))
        return drawing.chart(own, "mean_liking", Display()).finding

    alone, among_others = liking_finding(0), liking_finding(1)
    assert 0.05 / 3 < alone.evidence.p == among_others.evidence.p < 0.05
    assert (alone.claim, among_others.claim) == (False, True)
    assert "may be chance" in alone.fact


def test_liking_that_differs_but_follows_no_attribute_gets_no_driver():
    random, driven = np.random.default_rng(0), []
    for _ in range(12):
        panel = claims.described("profile", 15, 1, random, liked=True)
        panel.extras.liking.iloc[:] = random.normal(5, 1.5, (8, 1)) + random.normal(size=(8, 15))
        own = study_of(panel, options={"statis": {"resamples": 99}})
        driven.append(
            any(one.finding.claim for one in summary(own).findings if one.topic == "drivers")
        )
    assert sum(driven) <= 2
    assert "The better liked products score" in texts(
        study("Profile with liking, 60", 1), "drivers"
    )


def test_a_single_product_gets_its_penalty(shared):
    for name in ("jar_single_product", "jar_no_product_column", "jar_clean"):
        own = Study(read(shared / "faults" / "statistics" / f"{name}.csv"))
        assert re.search("costliest complaint is too (much|little) Sweet", texts(own, "penalties"))


def test_the_hams_segments_are_described(shared):
    said = texts(
        Study(read(shared / "real-files" / "ham_liking_all_numeric_labels.txt")), "segments"
    )
    assert said.startswith("People can be loosely divided into 2 segments")
    assert "Tastes differ by degrees" in said
    assert "Segment 2 (38 people, 47%; stable)" in said
    assert "likes Product 4 more (7.4 against 3.5)" in said


@pytest.mark.parametrize(
    ("kind", "verb"),
    [("profile", "scores"), ("cata", "ticks"), ("sorting", "puts"), ("napping", "finds")],
)
def test_each_kind_says_how_its_segments_differ(kind, verb, few_draws):
    panel = segments.perceptions(kind, (80, 10), 2, np.random.default_rng(1))
    own = Study(panel)
    chart = drawing.chart(own, "segment_differences", Display())
    assert [
        (f.claim, f"the others, {verb} P" in f.fact or f"{verb} V" in f.fact) for f in chart.details
    ] == [(True, True)] * 2
    if kind in ("profile", "cata"):
        attribute, product = chart.table.index[0].split(" of ")
        scores = panel.long_table()[attribute].xs(product, level="product")
        means = scores.groupby(own.segments().tables["clusters"]["cluster"]).mean()
        np.testing.assert_allclose(chart.table.iloc[0], means * (100 if kind == "cata" else 1))


def test_a_count_that_was_asked_for_is_shown_but_not_claimed(few_draws):
    own = study("Liking, 120", 1, options={"clustatis": {"clusters": 3}})
    found = [one.finding for one in summary(own).findings if one.topic == "segments"]
    assert found[0].fact.startswith("No clear segments in liking")
    assert "Shown as asked: 3 groups" in found[0].fact
    assert not any(finding.claim for finding in found)


def test_until_the_tests_are_ready_nothing_is_claimed_or_divided():
    class Hurried(Runner):
        def if_ready(self, call, panel):
            return None

    own = study_of(read(EXAMPLES / "simulated_segments.csv"), runner=Hurried())
    for view in ("map", "dendrogram", "internal_map"):
        assert "has not finished" in drawing.chart(own, view, Display()).finding.fact
    assert own.segments().options["clusters"] == 1


def test_a_segment_serves_as_an_assessor_fact(few_draws):
    sets = {"method": "statis-4", "options": {"statis-4": {"sets": "Segment"}}}
    own = study_of(read(EXAMPLES / "simulated_segments.csv"), **sets)
    expected = own.segments().tables["clusters"]["cluster"].map("Segment {}".format)
    assert own.result().tables["sets"]["set"].tolist() == expected.tolist()
    assert (
        analyze(own.active(), "statis-4", sets="Segment")
        .tables["sets"]
        .equals(own.result().tables["sets"])
    )
    with pytest.raises(PanelError, match="No segments were found"):
        study("Profile, 12 assessors", 1, **sets).result()


@pytest.mark.slow
def test_the_command_and_the_reports_have_the_same_sentences(capsys):
    found = printed(capsys, "summary", path := EXAMPLES / "simulated_segments.csv")["findings"]
    assert {"products", "liking", "drivers", "segments"} <= {
        f["topic"] for f in found if f["claim"]
    }
    assert all(f["p"] <= 0.05 and f["test"] for f in found if f["claim"])
    deck = Presentation(io.BytesIO(report_file(own := Study(read(path)), ".pptx")))
    slides = " ".join(
        text for slide in deck.slides for text in slide.element.xpath(".//a:t/text()")
    )
    page = html.unescape(report_file(own, ".html").decode())
    said = [f["text"].removesuffix(".") for f in found]
    assert [text for text in said if text not in slides or text not in page] == []
    assert [f["headline"] for f in found] == [True] * 5 + [False] * (len(found) - 5)


def test_a_report_and_what_is_printed_with_it_have_one_verdict(shared, capsys, tmp_path):
    path = shared / "faults" / "statistics" / "noise_liking_8.csv"
    result = printed(capsys, "analyze", path, "--method", "clustatis", "--out", tmp_path / "r.html")
    assert result["options"]["clusters"] == 1
    found = printed(capsys, "summary", path, "--method", "clustatis")["findings"]
    verdict = next(own["text"] for own in found if own["topic"] == "segments")
    assert verdict.startswith("No clear segments")
    assert verdict in (tmp_path / "r.html").read_text("utf-8")
    asked = printed(capsys, "summary", path, "--set", "clustatis.clusters=2")["findings"]
    assert "Shown as asked: 2 groups" in " ".join(own["text"] for own in asked)


def test_a_map_names_only_attributes_that_differ(few_draws):
    random = np.random.default_rng(0)
    tables = random.normal(size=(12, 2, 6))
    tables[:, 0, 4] += 3
    own = Study(claims.panel_of("profile", tables))
    for view in ("map", "correlations"):
        said = drawing.chart(own, view, Display()).finding
        assert (said.claim, re.findall(r"V\d", said.fact)) == (True, ["V4"])


def test_blocks_of_three_get_their_map_and_pairs(few_draws):
    random = np.random.default_rng(0)
    tables = random.normal(0, 2, (6, 5)) + random.normal(size=(20, 6, 5))
    served = [np.isin(range(6), block) for block in combinations(range(6), 3)]
    own = Study(claims.panel_of("profile", np.where(np.array(served)[:, :, None], tables, np.nan)))
    assert {"map", "pairs"} <= {one.view for one in summary(own).findings if one.claim}


def test_generous_people_who_find_everything_right_make_no_penalty():
    random = np.random.default_rng(0)
    panel, generous = claims.with_jar(0, random, products=4), np.arange(80) < 40
    panel.extras.servings["Sweet"] = np.where(
        random.random(320) < np.repeat(np.where(generous, 0.8, 0.2), 4), 3, 2
    )
    own = Study(replace(panel, scores=panel.scores - 2.0 * ~generous))
    assert own.liking().tables["penalties"].loc[("Sweet", "too little"), "p_fdr"] < 0.001
    assert not drawing.chart(own, "penalties", Display()).finding.claim
