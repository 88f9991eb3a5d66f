import numpy as np
import pytest

from analysis import PanelError, read
from analysis.panel import Counts
from tests.support import as_csv, panel_of, random_tables, saved_as_xlsx, study_rows

PUBLIC = {
    "perfumes": Counts("profile", 14, 103, 21, 1, 0),
    "turkey": Counts("profile", 8, 8, 12, 1, 0),
    "chocolates": Counts("profile", 6, 29, 14, 2, 0),
    "wines": Counts("profile", 12, 10, 15, 1, 0),
    "wine_sorting": Counts("sorting", 18, 64, None, 1, 0),
    "smoothies_napping": Counts("napping", 8, 24, None, 1, 0),
}
ROWS = study_rows("profile", random_tables(0))


@pytest.mark.parametrize("name", PUBLIC)
def test_public_panels_read_unaided_as_csv_and_xlsx(shared, name):
    path = shared / "panels" / f"{name}.csv"
    panel, workbook = read(path), panel_of(saved_as_xlsx(path))
    assert panel.counts == workbook.counts == PUBLIC[name]
    assert panel.long_table().equals(workbook.long_table())


def test_serving_order_is_set_aside_and_said(shared):
    panel = read(shared / "panels" / "chocolates.csv")
    assert panel.ignored == ("rank",)
    assert any("rank" in note for note in panel.notes)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n"])
def test_european_text_files(encoding, ending):
    text = as_csv(ROWS, ";").replace(".", ",").replace("Wine", "Rosé").replace("\n", ending)
    panel = panel_of(text.encode(encoding))
    assert panel.products[0] == "Rosé 1"
    np.testing.assert_array_equal(panel.scores, panel_of(ROWS).scores)


@pytest.mark.parametrize(
    "content", [b"", b"\x89PNG\r\n\x1a\n\0\0", b"PK\x03\x04junk", b"Dear all,\nhello"]
)
def test_what_is_no_panel_is_refused(content):
    with pytest.raises(PanelError):
        panel_of(content)


def test_a_gap_is_refused_with_its_place():
    with pytest.raises(PanelError, match="Cell D3 is empty"):
        panel_of([*ROWS[:2], [*ROWS[2][:3], "", *ROWS[2][4:]], *ROWS[3:]])
    with pytest.raises(PanelError, match="Judge 7 has no scores for Wine 8"):
        panel_of(ROWS[:-1])
