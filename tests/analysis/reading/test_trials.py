"""One discrimination test in every layout gives the same counts."""

import numpy as np
import pytest

from analysis import PanelError, analyze
from tests.support import as_xlsx, names, panel_of, reading_of

PAIRS, PEOPLE = ["Control vs Low salt", "Control vs New oil"], names("P", 24)
RIGHT = (np.random.default_rng(0).random((24, 2, 2)) < [[0.7], [0.4]]) * 1  # by pair and trial
TRIALS = [
    (who, pair, turn + 1, RIGHT[p, q, turn])
    for p, who in enumerate(PEOPLE)
    for q, pair in enumerate(PAIRS)
    for turn in range(2)
]
KEYS = ["Panelist", "Pair", "Rep"]


def long(header, wrong, right):
    return [[*KEYS, header], *([*keys, (wrong, right)[own]] for *keys, own in TRIALS)]


def coded(at, right):
    return [100 + 7 * at, 100 + 7 * at + 3 * (not right)]


def wide(cells):
    return [
        [who, *(c for at, r in enumerate(own.ravel()) for c in cells(4 * p + at, r))]
        for p, (who, own) in enumerate(zip(PEOPLE, RIGHT, strict=True))
    ]


LAYOUTS = {
    "0 and 1": long("Correct", 0, 1),
    "words": long("Answer", "Incorrect", "Correct"),
    "yes and no": long("Acierto", "No", "Sí"),
    "a legend": long("Correct (1=yes 2=no)", 2, 1),
    "a denial": long("Result", "Not correct", "Correct"),
    "errors": long("Wrong", 1, 0),
    "codes": [
        [*KEYS, "Odd sample", "Chosen"],
        *([*t[:3], *coded(n, t[3])] for n, t in enumerate(TRIALS)),
    ],
    "the products either way round": [
        ["Panelist", "Sample 1", "Sample 2", "Result"],
        *([t[0], *t[1].split(" vs ")[:: 3 - 2 * t[2]], ("wrong", "right")[t[3]]] for t in TRIALS),
    ],
    "an order and a place": [
        [*KEYS, "Served", "Response"],
        *([*t[:3], ("ABA", "AAB")[t[2] - 1], t[2] + 1 if t[3] else 1] for t in TRIALS),
    ],
    "a row a person": [
        ["Panelist", *(f"{p} rep {n}" for p in PAIRS for n in (1, 2))],
        *wide(lambda _, r: [r]),
    ],
    "two rows of headers": [
        ["", PAIRS[0], "", PAIRS[1], ""],
        ["Panelist", *["Trial 1", "Trial 2"] * 2],
        *wide(lambda _, r: [r]),
    ],
    "a row a person, with codes": [
        ["Panelist", *(f"{p} {w} {n}" for p in PAIRS for n in (1, 2) for w in ("odd", "chosen"))],
        *wide(coded),
    ],
    "a sheet a pair": as_xlsx(
        **{
            p: [["Panelist", "Correct"], *([t[0], int(t[3])] for t in TRIALS if t[1] == p)]
            for p in PAIRS
        }
    ),
    "counts by person": [
        ["Panelist", "Pair", "Correct", "Trials"],
        *([w, p, RIGHT[a, b].sum(), 2] for a, w in enumerate(PEOPLE) for b, p in enumerate(PAIRS)),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_each_persons_counts(layout):
    reading = reading_of(LAYOUTS[layout])
    assert reading.sure
    people = analyze(reading.result()).tables["people"]
    assert people.index.tolist() == [(pair, who) for pair in PAIRS for who in PEOPLE]
    assert people["correct"].tolist() == RIGHT.sum(axis=2).T.ravel().tolist()
    assert set(people["trials"]) == {2}


@pytest.mark.parametrize("answer", [1, 0, "Correct", "yes"])
def test_a_column_in_which_all_answers_are_alike_is_read(answer):
    found = analyze(panel_of([["Panelist", "Correct"], *([who, answer] for who in PEOPLE)])).summary
    assert (found["correct"], found["trials"]) == (24 * bool(answer), 24)


def test_a_trial_that_everyone_got_right_counts_beside_the_others():
    rows = ([who, at % 2, 1, int(at % 3 > 0)] for at, who in enumerate(PEOPLE))
    found = analyze(panel_of([["Panelist", *names("Triangle ", 3)], *rows])).summary
    assert (found["correct"], found["trials"]) == (12 + 24 + 16, 72)


def test_codes_that_all_match_their_key_are_all_right():
    rows = ([who, *coded(at, True)] for at, who in enumerate(PEOPLE))
    assert (
        analyze(panel_of([["Panelist", "Correct sample", "Chosen"], *rows])).summary["correct"]
        == 24
    )


def test_the_protocol_is_read_from_a_title_or_from_each_row():
    head, *rows = LAYOUTS["0 and 1"]
    assert (
        analyze(panel_of([["Duo-trio test of crisps"], [], head, *rows])).options["protocol"]
        == "duo-trio"
    )
    each = [[*row, "2-AFC" if row[1] == PAIRS[0] else "Tetrad"] for row in rows]
    table = analyze(panel_of([[*head, "Method"], *each])).tables["tests"]
    assert table["guessing"].tolist() == [1 / 2, 1 / 3]
    assert any(
        "the file says 2-AFC" in n
        for n in analyze(panel_of([[*head, "Method"], *each]), protocol="tetrad").notes
    )


@pytest.mark.parametrize(("header", "labels"), [("Range", ("Crisps", "Nuts")), ("Week", (0, 12))])
def test_a_column_that_may_name_pairs_is_asked_about(header, labels):
    rows = ([who, labels[pair == PAIRS[0]], own] for who, pair, turn, own in TRIALS if turn == 1)
    reading = reading_of([["Panelist", header, "Correct"], *rows])
    assert not reading.sure
    assert reading.rivals[0].counts.products == 2


def test_an_answer_that_is_neither_is_named_and_does_not_count():
    rows = long("Answer", "Incorrect", "Correct")
    rows[4][3] = "unsure"
    result = analyze(panel_of(rows))
    assert result.tables["tests"]["trials"].sum() == 95
    assert any('D5 ("unsure")' in note for note in result.notes)


def test_more_right_than_there_were_is_named_by_its_row():
    with pytest.raises(PanelError, match="Row 3 has 40 of 36 right"):
        panel_of(
            [
                ["Pair", "Correct", "Total"],
                ["A vs B", 20, 36],
                ["A vs C", 40, 36],
                ["A vs D", 9, 36],
            ]
        )


def counts_of(panel):
    return analyze(panel).tables["tests"][["correct", "trials"]].T.to_dict("list")


@pytest.mark.parametrize("label", ["Total", "All pairs", ""])
@pytest.mark.parametrize("between", [False, True])
def test_a_row_that_sums_the_counts_is_no_pair(label, between):
    first = [["Triangle", "A vs B", 20, 40], ["Triangle", "A vs C", 12, 40]]
    second = [["Tetrad", "A vs D", 9, 30], ["Tetrad", "A vs E", 21, 30]]
    sums = [["Triangle", label, 32, 80]], [["Tetrad", label, 30, 60]]
    rows = [*first, *sums[0] * between, *second, *sums[1] * between, ["Triangle", label, 62, 140]]
    panel = panel_of([["Test", "Pair", "Correct", "Total"], *rows])
    assert counts_of(panel) == {row[1]: row[2:] for row in (*first, *second)}
    assert any("Skipped, as totals" in note for note in panel.notes)


def test_a_pair_that_happens_to_be_the_sum_of_two_others_stays():
    rows = [["A vs B", 10, 20], ["A vs C", 9, 20], ["A vs D", 19, 40]]
    assert len(counts_of(panel_of([["Pair", "Correct", "Total"], *rows]))) == 3


@pytest.mark.parametrize("codes", [("042", "731", "058", "007", "915"), tuple("ABCDE")])
@pytest.mark.parametrize("nothing", ["no answer", "Skipped", "don't know"])
def test_no_answer_among_the_chosen_codes_is_named_and_is_no_trial(codes, nothing):
    rows = [
        [who, codes[at % 5], codes[(at + at % 2) % 5].lstrip("0")] for at, who in enumerate(PEOPLE)
    ]
    panel = panel_of([["Panelist", "Odd sample", "Chosen"], *rows, ["P99", codes[0], nothing]])
    assert [*counts_of(panel).values()] == [[12, 24]]
    assert any(f'C26 ("{nothing}")' in note for note in panel.notes)


SERVED = [("Old", "New")[:: 1 - 2 * (at % 2)] for at in range(24)]


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        (["Test", "Sample 1", "Sample 2", "Chosen"], lambda own: ["2-AFC", *own]),
        (["Served", "Which is sweeter?"], lambda own: ["-".join(own)]),
    ],
)
def test_a_forced_choice_without_a_key_asks_which_was_the_stronger(head, cells):
    rows = ([who, *cells(SERVED[at]), "Old" if at < 17 else "New"] for at, who in enumerate(PEOPLE))
    reading = reading_of(table := [["Panelist", *head], *rows])
    assert not reading.sure
    assert counts_of(reading.result()) == {"New stronger than Old": [7, 24]}
    turned = reading.rivals[0]
    assert "(Old stronger than New)" in turned.sentence
    chosen = reading_of(table, layout=turned.flags.layout)
    assert chosen.sure
    assert counts_of(chosen.result()) == {"Old stronger than New": [17, 24]}


@pytest.mark.parametrize("control", ["Control", "Ctrl", "Testigo"])
def test_the_control_is_first_taken_for_the_weaker(control):
    rows = ([who, "Zesty" if at < 17 else control] for at, who in enumerate(PEOPLE))
    panel = panel_of([["Panelist", "Which is sweeter?"], *rows])
    assert counts_of(panel) == {f"Zesty stronger than {control}": [17, 24]}


def test_the_served_products_give_the_key_of_a_triangle_and_of_a_duo_trio():
    def rows(test, served, right):
        for at, who in enumerate(PEOPLE):
            own = served(*SERVED[at], at)
            yield [who, test, *own, SERVED[at][right if at < 17 else 1 - right]]

    head = ["Panelist", "Test", "Sample 1", "Sample 2", "Sample 3", "Chosen"]
    triangles = rows("Triangle", lambda odd, two, at: np.roll([odd, two, two], at).tolist(), 0)
    assert [*counts_of(panel_of([head, *triangles])).values()] == [[17, 24]]
    head[2:5] = "Reference", "Sample 1", "Sample 2"
    trios = rows("Duo-trio", lambda ref, other, at: [ref, *np.roll([ref, other], at // 2)], 0)
    assert [*counts_of(panel_of([head, *trios])).values()] == [[17, 24]]


def test_a_row_of_dashes_is_nobody_s_answer():
    head, *rows = LAYOUTS["codes"]
    dashes, expected = ["", "", "-", "-", "-"], counts_of(panel_of([head, *rows]))
    under, among = panel_of([head, dashes, *rows]), panel_of([head, *rows[:9], dashes, *rows[9:]])
    assert counts_of(under) == counts_of(among) == expected
    assert "Skipped, as without a name or an answer: row 2." in under.notes
    assert "Skipped, as without a name or an answer: row 11." in among.notes
