import json

import numpy as np
import pytest
from scipy import stats

import cli
from analysis import PanelError, analyze, read
from analysis.report.summary import summary
from benchmarks import trials_and_time
from tests.support import EXAMPLES, panel_of, study_of


def counts(right, trials):
    return panel_of([["Correct", "Answers"], [right, trials]])


def said(panel, **options):
    found = summary(study_of(panel, options={"discrimination": options})).findings
    return found[0], " ".join(own.text for own in found)


def run(capsys, *arguments):
    status = cli.main([*map(str, arguments), "--json"])
    out, err = capsys.readouterr()
    return json.loads(out) if status == 0 else err


def test_the_summary_has_the_figures_of_sensr():
    found = analyze(counts(60, 100), protocol="triangle").summary
    assert (found["correct"], found["trials"]) == (60, 100)
    assert found["difference_p"] == pytest.approx(4.32402e-08, rel=1e-5)
    assert found["d_prime"] == pytest.approx(1.9756, abs=1e-4)
    assert analyze(counts(26, 75), similar_pd=0.2).summary["similarity_p"] == pytest.approx(
        0.02377, abs=1e-5
    )
    tetrad = analyze(counts(25, 50), protocol="tetrad", similar_d_prime=1, aim="difference").summary
    assert (tetrad["power"], tetrad["people_needed"]) == pytest.approx((0.731897, 82))


@pytest.mark.parametrize("protocol", ["triangle", "tetrad", "duo-trio", "2-afc", "3-afc"])
def test_each_protocol_has_its_guessing_rate_and_the_usual_limit(protocol):
    result, guessing = (
        analyze(counts(30, 50), protocol=protocol),
        1 / 2 if protocol[0] in "d2" else 1 / 3,
    )
    assert result.summary["difference_p"] == pytest.approx(stats.binom.sf(29, 50, guessing))
    at_limit = guessing + 0.25 * (1 - guessing)
    assert result.summary["similarity_p"] == pytest.approx(stats.binom.cdf(30, 50, at_limit))
    assert not any("protocol" in note for note in result.notes)


@pytest.mark.parametrize("command", ["analyze", "summary"])
def test_the_command_takes_counts_and_says_what_it_assumed(capsys, command):
    notes = " ".join(run(capsys, command, "--counts", "14/36")["notes"])
    for assumed in ("a triangle test was assumed", "assumed to be to show a difference", "if 25%"):
        assert assumed in notes
    assert (
        "triangle test was assumed"
        in run(capsys, "summary", "--counts", "30/36")["findings"][0]["text"]
    )
    assert "40 right of 36" in run(capsys, "analyze", "--counts", "40/36")
    assert "two whole numbers" in run(capsys, "analyze", "--counts", "3.5")
    assert "Give a FILE" in run(capsys, "analyze")


def test_no_difference_is_never_similar_and_says_what_it_could_miss():
    first, text = said(counts(14, 36), protocol="triangle")
    most = (stats.binomtest(14, 36, alternative="less").proportion_ci().high - 1 / 3) * 1.5
    assert not first.claim
    assert first.text.startswith("No difference was found")
    assert f"up to {most:.0%} of people may notice" in first.text
    assert "needs 79 people" in text
    assert "similar" not in text.lower()


def test_similarity_is_shown_only_by_its_own_test():
    options = {"protocol": "triangle", "aim": "similarity", "similar_pd": 0.2}
    assert "similar enough" in said(counts(26, 75), **options)[0].text
    assert said(counts(9, 26), **options)[0].text.startswith("Similarity was not shown")
    first, text = said(counts(380, 1000), **options)
    assert "similar enough" in first.text
    assert "some people do notice" in text


def test_all_right_or_too_few_give_a_bound_and_a_sentence(capsys):
    perfect = run(capsys, "analyze", "--counts", "12/12")
    assert perfect["summary"]["d_prime"] is None
    assert perfect["summary"]["d_prime_low"] > 2
    assert "only a lower bound: at least 67%" in said(counts(12, 12))[1]
    assert analyze(counts(10, 36)).summary["d_prime"] == 0
    assert "best estimate of d′ is 0. It could be up to" in said(counts(10, 36))[1]
    for right in (0, 2):
        first, _ = said(counts(right, 36), aim="similarity")
        assert first.text.startswith("No verdict")
        assert not first.claim


def test_answers_that_are_copied_within_people_count_once():
    right = [1] * 17 + [0] * 13
    once = analyze(counts(17, 30)).summary
    rows = [
        ["Judge", "Correct"],
        *([f"J{n}", own] for n, own in enumerate(right) for _ in range(4)),
    ]
    result = analyze(panel_of(rows))
    assert (result.summary["correct"], result.summary["trials"]) == (68, 120)
    for name in ("difference_p", "similarity_p", "d_prime", "d_prime_low", "d_prime_high"):
        assert result.summary[name] == pytest.approx(once[name])
    assert any("120 answers count as 30" in note for note in result.notes)


def test_a_few_who_are_always_right_are_not_lost_in_the_correction():
    rows = [[f"J{n}", 6 if n < 3 else 1 + n % 2, 6] for n in range(12)]
    found = summary(study_of(panel_of([["Judge", "Correct", "Trials"], *rows]))).findings
    assert found[0].text.startswith("No difference was found")
    assert any(own.claim and "some can tell them apart" in own.text for own in found)


def test_a_protocol_that_is_not_ours_is_refused():
    rows = [
        ["Judge", "Method", "Correct"],
        *([f"J{n}", "Two out of five", n % 2] for n in range(20)),
    ]
    with pytest.raises(PanelError, match='says "Two out of five"'):
        analyze(panel_of(rows))


def test_pairs_are_tested_apart_and_allow_for_their_number():
    head = ["Pair", "Correct", "Total"]
    panel = panel_of([head, ["A vs B", 18, 36], ["A vs C", 12, 36], ["A vs D", 30, 36]])
    table = analyze(panel).tables["tests"]
    assert table["difference_p"].tolist() == pytest.approx(stats.binom.sf([17, 11, 29], 36, 1 / 3))
    assert table["verdict"].tolist() == ["not shown", "not shown", "different"]
    assert "It is a near miss, as 3 pairs need" in said(panel)[1]
    assert analyze(panel, pair="a vs d").summary["correct"] == 30
    assert analyze(panel.without(products=["A vs C", "A vs D"])).tables["tests"][
        "verdict"
    ].tolist() == ["different"]


def test_the_example_names_its_protocol_and_has_its_planted_pairs():
    result = analyze(read(EXAMPLES / "simulated_triangle.csv"))
    assert result.tables["tests"]["verdict"].tolist() == ["different", "different", "not shown"]
    assert any("as the file says: Triangle" in note for note in result.notes)


def test_the_shared_file_of_repeated_triangles(shared):
    file = shared / "faults" / "reading" / "triangle_correct_per_taster.csv"
    trials = np.genfromtxt(file, delimiter=",", skip_header=1, usecols=(1, 2, 3))
    found = analyze(read(file)).summary
    assert (found["correct"], found["trials"]) == (np.nansum(trials), np.isfinite(trials).sum())


@pytest.mark.slow
def test_the_correction_keeps_the_interval_honest():
    """A quick cut of the benchmark."""
    found = np.mean(
        [trials_and_time.trial_findings("3-AFC, 12 × 8 trials", n) for n in range(30)], 0
    )
    assert (found[:3, 0] <= 0.14).all()
    assert found[2, 0] < found[3, 0]
