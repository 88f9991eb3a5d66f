import pandas as pd

from analysis.export.tables import table_csv
from analysis.report.wording import file_stem


def test_csv_labels_are_never_formulas_and_numbers_stay_numbers():
    table = pd.DataFrame({"@a": [-1.5, float("nan")]}, pd.Index(["=1+2", "Crème"], name="product"))
    assert table_csv(table) == "\ufeffproduct,'@a\r\n'=1+2,-1.5\r\nCrème,\r\n".encode()


def test_file_names_hold_no_path():
    assert file_stem('../a"b\r\n/é') == "a-b-é"
