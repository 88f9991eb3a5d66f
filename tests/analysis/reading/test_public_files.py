import json
from dataclasses import asdict

import pytest

from analysis import PanelError, analyze, read
from analysis.panel import Counts
from cli import main
from tests.support import panel_of, saved_as_xlsx

PUBLIC = {
    "perfumes": Counts("profile", 14, 103, 21, 1, 0),
    "turkey": Counts("profile", 8, 8, 12, 1, 0),
    "chocolates": Counts("profile", 6, 29, 14, 2, 0),
    "wines": Counts("profile", 12, 10, 15, 1, 0),
    "wine_sorting": Counts("sorting", 18, 64, None, 1, 0),
    "smoothies_napping": Counts("napping", 8, 24, None, 1, 0),
    "strawberries_cata": Counts("cata", 6, 114, 16, 1, 0),
    "perfumes_liking": Counts("liking", 14, 103, None, 1, 0),
    "deaths_full": Counts("table", 19, 1, 21, 1, 0),
    "punctuation": Counts("table", 160, 1, 9, 1, 0),
    "self_scale": Counts("categorical", 130, 1, 42, 1, 0),
    "maths": Counts("categorical", 460, 1, 30, 1, 0),
}


@pytest.mark.parametrize("name", PUBLIC)
def test_clean_panels_read_unaided_as_csv_and_xlsx(shared, name):
    path = shared / "panels" / f"{name}.csv"
    panel, workbook = read(path), panel_of(saved_as_xlsx(path))
    assert panel.counts == workbook.counts == PUBLIC[name]
    assert panel.long_table().equals(workbook.long_table())
    assert not any(note.startswith("Please check") for note in panel.notes)


@pytest.mark.parametrize("number", range(11))
def test_real_files_give_their_counts_unaided_and_with_their_flags(shared, number, capsys):
    entry = json.loads((shared / "real-files" / "index.json").read_text("utf-8"))[number]
    path, expected = (
        shared / "real-files" / entry["name"],
        {"kind": entry["kind"], **entry["expected"]},
    )
    panel = read(path)
    assert asdict(panel.counts) == expected
    assert entry["ambiguous"] or not any(n.startswith("Please check") for n in panel.notes)
    assert len(analyze(panel).tables["scores"]) == expected["products"]
    flags = ["--kind", entry["kind"], *entry.get("flags", [])]
    assert main(["inspect", str(path), "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["data"] == expected


def test_sorted_napping_is_also_the_sort_that_it_came_with(shared):
    triples = read(shared / "real-files" / "perfume_sorted_napping_xys.csv", kind="sorting")
    sorts = read(shared / "real-files" / "perfume_sorting_words_tabs.csv")
    assert triples.long_table().to_numpy().tolist() == sorts.long_table().to_numpy().tolist()


def test_what_is_set_aside_is_kept(shared):
    extras = read(shared / "real-files" / "sound_cata_incomplete_design.csv").extras
    assert list(extras.products) == ["Tempo", "Pitch", "Instrument"]
    assert extras.products.loc["A_160_5"].tolist() == [160, 5, "Accordion"]
    assert {"Rank", "Why", "Serious.1"} <= set(extras.servings)
    cider = read(shared / "real-files" / "cider_cata_two_product_columns.csv")
    assert cider.extras.liking.loc["Buskey Chilled", "001"] == 7


def test_facts_and_liking_from_other_files(shared):
    panels = shared / "panels"
    wines = read(panels / "wines.csv", products=panels / "wines_products.csv", group="region")
    assert wines.extras.group == "region"
    assert wines.extras.products.loc["NZ2"].tolist() == ["New Zealand", 5.3, 3.53, 13.5, 3.6]
    perfumes = read(panels / "perfumes.csv", liking=panels / "perfumes_liking.csv")
    assert perfumes.extras.liking.loc["Chaneln5", "C171"] == 7
    assert read(panels / "maths.csv", group="group").extras.products["group"].nunique() == 3
    with pytest.raises(PanelError, match="No product in the product facts"):
        read(panels / "turkey.csv", products=panels / "wines_products.csv")
