"""Seeing and correcting how a file is read."""

import pytest
from playwright.sync_api import expect

from analysis import analyze, read
from tests.browser.actions import do, drawn, map_points, shows
from tests.browser.driver import settle, upload
from tests.support import EXAMPLES, as_csv, as_xlsx, random_tables, study_rows

HEAD, *BODY = ROWS = study_rows("profile", random_tables(0))


@pytest.fixture
def saved(tmp_path):
    def saved(name, content):
        (path := tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else as_csv(content).encode()
        )
        return path

    return saved


def screen(page):
    return page.locator("#check")


def counts(page):
    return screen(page).locator("[data-slot=counts]")


def change(page):
    page.get_by_role("button", name="Change", exact=True).click()
    expect(counts(page)).to_contain_text("product")


def accept(page):
    expect(screen(page)).to_have_attribute("aria-busy", "false")
    do(page, screen(page).get_by_role("button", name="Analyse").click)


def test_roles_are_edited_with_live_counts_and_apply_only_when_accepted(page, saved):
    file = saved("panel.csv", [[*HEAD[:2], "a.b", *HEAD[3:]], *BODY])
    upload(page, file)
    change(page)
    expect(screen(page).locator("thead .role-score")).to_have_count(5)
    page.get_by_label("Role of a.b").select_option(label="Ignore")
    expect(counts(page)).to_contain_text("4 attributes")
    do(page, screen(page).get_by_role("button", name="Cancel").click)
    shows(page, analyze(read(file)))
    change(page)
    page.get_by_label("Role of a.b").select_option(label="Ignore")
    expect(counts(page)).to_contain_text("4 attributes")
    accept(page)
    do(page, page.reload)
    shows(page, analyze(read(file, ignore="a.b")))
    expect(page.locator("#headline")).to_contain_text("a.b ignored")


def test_an_ambiguous_file_asks_first(page, saved):
    file = saved(
        "two.csv", [["Served", *HEAD], *([way, *row] for way in ("cold", "warm") for row in BODY)]
    )
    page.set_input_files("#upload input", file)
    expect(screen(page).locator(".questions")).to_contain_text("Served")
    expect(counts(page)).to_contain_text("16 products")
    page.get_by_label("Role of Served").select_option(label="Replicate")
    expect(counts(page)).to_contain_text("8 products × 2 replicates")
    accept(page)
    assert len(drawn(page)) == 4


def test_problem_cells_show_their_address_and_gaps_have_a_choice(page, saved):
    rows = [list(row) for row in ROWS]
    rows[50][3] = "1O"
    upload(page, file := saved("typo.csv", rows))
    expect(page.locator(".notes")).to_contain_text("Estimated 1 score")
    change(page)
    expect(screen(page).locator(".problem-cell")).to_have_text("D51: 1O")
    page.get_by_label("Missing scores").select_option(label="Drop those assessors")
    expect(counts(page)).to_contain_text("6 assessors")
    accept(page)
    shows(page, analyze(read(file, gaps="drop-assessors")))


def test_sheet_kind_and_orientation(page, saved):
    means = [["", *HEAD[2:]], *(row[1:] for row in BODY[:8])]
    upload(page, saved("book.xlsx", as_xlsx(Raw=ROWS, Means=means)))
    change(page)
    page.get_by_label("Sheet", exact=True).select_option(label="Means")
    expect(counts(page)).to_have_text("One table of numbers: 8 products, 5 attributes")
    page.get_by_label("Orientation").select_option(label="Products in columns")
    expect(counts(page)).to_contain_text("5 products, 8 attributes")
    page.get_by_label("Kind of data").select_option(label="Distance matrices")
    expect(screen(page).locator(".refusal")).to_contain_text("same names")
    expect(screen(page).get_by_role("button", name="Analyse")).to_be_disabled()
    page.get_by_label("Kind of data").select_option(label="Liking scores")
    expect(counts(page)).to_have_text("Liking scores: 8 assessors × 5 products")
    accept(page)
    assert list(map_points(page, "internal_map").index) == HEAD[2:]


def test_facts_from_a_second_file_list_the_labels_that_do_not_match(page, saved):
    upload(page, saved("panel.csv", ROWS))
    change(page)
    facts = saved(
        "facts.csv", [["Product", "Colour"], *([f"Wine {n}", "red"] for n in range(2, 10))]
    )
    screen(page).locator(".drop-target input").first.set_input_files(facts)
    expect(screen(page).locator(".remarks")).to_contain_text("not in the study: Wine 9")
    expect(screen(page).locator(".remarks")).to_contain_text("without product facts: Wine 1")
    accept(page)
    do(page, page.get_by_role("button", name="Data").click)
    expect(page.locator("dl")).to_contain_text("Colour")


def test_several_files_at_once(page, saved):
    tables = [[HEAD[1:], *(row[1:] for row in BODY[at : at + 8])] for at in range(0, 56, 8)]
    page.set_input_files("#upload input", [saved(f"J{k}.csv", t) for k, t in enumerate(tables)])
    settle(page)
    expect(page.locator("#headline")).to_contain_text("7 assessors × 8 products")
    shows(page, analyze(read(saved("all.csv", ROWS))))


def test_a_refused_file_can_be_looked_at_and_leaves_the_study(page, saved):
    upload(page, EXAMPLES / "simulated_profile.csv")
    before = map_points(page)
    spilled = [*ROWS[:4], ["Judge 1", "Wine", "dry", 1, 2, 3, 4, 5], *ROWS[5:]]
    page.set_input_files("#upload input", saved("spilled.csv", spilled))
    expect(page.locator(".problem")).to_contain_text("Row 5 has more cells")
    page.get_by_role("button", name="Show the sheet").click()
    expect(screen(page).locator("tbody")).to_contain_text("Wine 3")
    do(page, screen(page).get_by_role("button", name="Cancel").click)
    assert map_points(page).equals(before)


def test_a_rival_reading_is_one_click_and_then_nothing_is_left_to_check(page, saved):
    head = ["ID", *(f"Q{block}_{item}" for block in range(1, 9) for item in range(1, 6))]
    rows = ([k + 1, *table.ravel().round()] for k, table in enumerate(random_tables(0)))
    page.set_input_files("#upload input", saved("form.csv", [head, *rows]))
    expect(screen(page).locator(".readings table")).to_have_count(3)
    do(page, screen(page).get_by_text("7 assessors scored 5 products on 8 attributes").click)
    assert len(map_points(page)) == 5
    expect(page.locator("#study")).not_to_contain_text("Please check")


def test_questions_are_changed_together_and_offered_again_for_the_next_file(page, saved):
    upload(page, saved("monday.csv", ROWS))
    change(page)
    for name in HEAD[2:5]:
        screen(page).get_by_role("checkbox", name=name).uncheck()
    page.get_by_label("Type of Taste 1 and others").select_option(label="Other rating")
    expect(counts(page)).to_contain_text("3 attributes")
    accept(page)
    later = saved("friday.csv", study_rows("profile", random_tables(1, products=6)))
    page.set_input_files("#upload input", later)
    expect(screen(page).locator(".questions")).to_contain_text("as you corrected")
    expect(counts(page)).to_contain_text("6 products, 3 attributes")
    accept(page)
    shows(page, analyze(read(later, roles=dict.fromkeys(HEAD[5:], "rating"))))
    assert "Wine" not in page.evaluate("JSON.stringify(localStorage)")


def test_a_ranking_opens_on_its_winner_and_can_be_turned_round(page, saved):
    ranks = random_tables(0)[:, :, 0].argsort(axis=1).argsort(axis=1) + 1
    rows = [["Consumer", *"ABCDEFGH"], *([k + 1, *own] for k, own in enumerate(ranks))]
    page.set_input_files("#upload input", saved("ranks.csv", rows))
    card, sums = page.locator("[data-view=ranking]"), ranks.sum(axis=0)
    expect(card).to_contain_text(f"{'ABCDEFGH'[sums.argmin()]} is ranked best")
    card.get_by_label("Which end is best").select_option(label="Highest is best")
    expect(card).to_contain_text(f"{'ABCDEFGH'[sums.argmax()]} is ranked best")
