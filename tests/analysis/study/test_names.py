"""Names are shown as a person would write them, and the file's stay in the tables."""

import io

import openpyxl
import pytest

from analysis import read
from analysis.export.files import report_file
from analysis.study import drawing
from analysis.study.names import question_names
from analysis.views.frame import Display
from tests.consumer_tests import consumer_rows, read_rows
from tests.support import profile_of, random_tables, study_of

pytestmark = pytest.mark.usefixtures("few_draws")


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("fresh_lemon sweet Sour.taste", "Fresh lemon, Sweet, Sour taste"),
        (
            "aroma_fruity aroma_floral taste_fruity taste_sour",
            "Fruity (aroma), Floral (aroma), Fruity (taste), Sour (taste)",
        ),
        ("Q1_sweet Q2_offflavor Q3_aftertaste", "Sweet, Off flavor, Aftertaste"),
        ("FreshLemon MilkF pH", "Fresh lemon, MilkF, pH"),
        ("attr_1 attr_2 V1.5", "Attr 1, Attr 2, V1.5"),
        ("sweet Sweet sour", "sweet, Sweet, Sour"),
    ],
)
def test_attributes(given, shown):
    panel = profile_of(random_tables(0, attributes=len(given.split())), attributes=given.split())
    assert ", ".join(question_names(panel).get(name, name) for name in panel.attributes) == shown


def test_the_form_of_a_question_goes_and_two_of_one_name_stay_apart():
    rows = consumer_rows(12).rename(
        columns={"Sweet": "grid_sweetness", "JAR sweetness": "jar_sweetness"}
    )
    terms = ("taste_floral", "taste_green", "look_dull", "look_wet")
    rows = rows.assign(
        **{f"cata_{term}": rows.index // (at + 1) % 3 // 2 for at, term in enumerate(terms)}
    )
    found = question_names(read_rows(rows))
    assert [found[n] for n in ("cata_taste_floral", "grid_sweetness", "jar_sweetness")] == [
        "Floral (taste)",
        "Sweetness",
        "Sweetness (JAR)",
    ]


def test_a_renamed_attribute_is_so_everywhere_and_a_click_gives_the_files():
    study = study_of(read_rows(consumer_rows(30)), style={"attributes": {"Crisp": "Snap"}})
    for view in study.views:
        chart = drawing.chart(study, view, Display(attribute="Crisp"))
        shown = [{k: v for k, v in trace.items() if k != "meta"} for trace in chart.figure["data"]]
        assert "Crisp" not in str([shown, chart.figure["layout"], chart.finding, chart.details]), (
            view
        )
    chart = drawing.chart(study, "attribute_means", Display(attribute="Crisp"))
    assert (chart.menus["attribute"].chosen, "Snap" in chart.finding.fact) == ("Crisp", True)


def test_a_workbook_keeps_the_files_names():
    study = study_of(profile_of(random_tables(0, attributes=2), attributes=["fresh_lemon", "sour"]))
    book = openpyxl.load_workbook(io.BytesIO(report_file(study, ".xlsx")))
    assert next(book["Adjusted means"].values)[1:] == ("fresh_lemon", "sour")


def test_products_of_two_codes_are_spelt_out(shared):
    study = study_of(read(shared / "panels" / "hams_consumers.csv"))
    assert study.names.products["3 2"] == "Product 3 (Information 2)"
