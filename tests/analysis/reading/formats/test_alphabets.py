"""Text files in the code pages from before Unicode."""

import codecs
import subprocess
import sys

import pytest

from analysis import PanelError
from analysis.reading.files import open_sources
from analysis.reading.formats.sheet import Source
from analysis.reading.formats.text import ENCODINGS
from tests.support import ROOT, as_csv, as_xlsx

HEADERS = [
    ("cp1252", "Juge Échantillon Sucré Acidité Épicé Arôme Goût"),
    ("cp1252", "Dómari Sýni Sætt Súrt Bragð Þrái Áferð"),
    ("mac_roman", "Juge Échantillon Sucré Acidité Épicé Arôme Goût"),
    ("mac_roman", "Prüfer Produkt Süß Säure Würzig Röstig Härte"),
    ("cp1250", "Oceniający Próbka Słodki Kwaśny Słony Twardość Jędrność"),
    ("cp1250", "Hodnotitel Vzorek Sladká Hořká Vůně Chuť Křehkost"),
    ("cp1251", "Эксперт Продукт Сладкий Кислый Горький Аромат Цвет"),
    ("koi8-r", "Эксперт Продукт Сладкий Кислый Горький Аромат Цвет"),
    ("cp1253", "Δοκιμαστής Προϊόν Γλυκό Ξινό Πικρό Άρωμα Χρώμα"),
    ("cp1254", "Panelist Ürün Tatlı Ekşi Acı Görünüş Yağlı"),  # noqa: RUF001
    ("cp932", "パネル 試料 甘味 酸味 苦味 うま味 香り"),
    ("gb18030", "评价员 样品 甜味 酸味 苦味 香气 颜色"),
    ("big5", "品評員 樣品 甜味 酸味 苦味 香氣 顏色"),
    ("cp949", "평가자 제품 단맛 신맛 쓴맛 감칠맛 뒷맛"),
]


def panel_file(header, encoding):
    rows = [header, *([f"J{k}", k % 4, *range(len(header) - 2)] for k in range(200))]
    return Source(f"{encoding}.csv", as_csv(rows, ";").encode(encoding))


@pytest.mark.parametrize(("encoding", "header"), HEADERS)
def test_the_code_page_is_found_from_the_headers_alone(encoding, header):
    (grid,) = open_sources([panel_file(header.split(), encoding)])
    assert (grid.text[0].tolist(), grid.encoding) == (header.split(), encoding)
    assert f"read as {ENCODINGS[encoding]} text" in str(grid.notes[0])


@pytest.mark.parametrize(
    "names",
    [
        *["Rosé", "à", "Süß", "Pää", "ÉTÉ", "São Açaí", "Œuf", "Jalapeño", "Niccolò", "Ål"],
        *["25°C", "µg/l", "£5 5€", "½", "Brand® Acme™", "it’s", "“sweet”", "sweet–sour", "m² m³"],
        "Søren José Müller François Björn Inês",
    ],
)
def test_a_few_western_accents_and_signs_stay_western(names):
    header = ["Judge", "Product", *names.split()]
    (grid,) = open_sources([panel_file(header, "cp1252")])
    assert (grid.text[0].tolist(), grid.encoding) == (header, "cp1252")


def test_a_choice_overrules_the_guess_but_leaves_unicode_alone():
    header = ["Judge", "Product", "Szőlő"]
    book = Source("book.xlsx", as_xlsx([header]))
    files = [panel_file(header, name) for name in ("cp1250", "utf-8", "utf-16")]
    grids = open_sources([*files, book], encoding="cp1250")
    assert [grid.text[0, 2] for grid in grids] == ["Szőlő"] * 4
    assert [grid.encoding for grid in grids] == ["cp1250", "", "", ""]
    assert open_sources(files[:1], encoding="cp1252")[0].text[0, 2] == "Szõlõ"


def test_an_unknown_encoding_is_refused_with_the_known_ones():
    with pytest.raises(PanelError, match=r'"rot13" is not known.*cp1250'):
        open_sources([Source("a.csv", b"a,b")], encoding="rot13")


def test_a_stray_byte_after_a_byte_order_mark():
    (grid,) = open_sources([Source("a.csv", codecs.BOM_UTF8 + b"Wine,Ros\xe9\nA,1")])
    assert grid.text[0].tolist() == ["Wine", "Rosé"]


def test_western_text_does_without_the_library():
    code = (
        "import sys; from analysis.reading.formats.text import read_text;"
        "read_text(b'Ros\\xe9,1'); sys.exit('chardet' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
