"""Whether a wide table holds sorts, liking scores, categories or plain numbers."""

import numpy as np

from analysis.core.arrays import Floats
from analysis.notes import Note
from analysis.reading import words
from analysis.reading.formats.grid import Grid
from analysis.reading.layouts.rows import Rows
from analysis.reading.tidy.table import score_columns

MOST_SORTED = 60  # more rows of words than this are respondents, not products
ATTRIBUTES = "The columns were read as attributes."
MOST_REPEATS = 2  # more unnumbered rows an assessor than this are products, not replicates
USUAL_SCALES = (5, 7, 9, 10)


def wide_kind(cells: Grid, names: list[str], rows: Rows, turned: bool) -> tuple[str, Note | None]:
    """The likeliest kind, and what else it could be if that is a close call."""
    scored = score_columns(cells)
    series, across = words.stem(names), words.series_meaning(names)
    questionnaire = across == "attribute" or rows.are == "attribute"
    if scored.mean() <= 0.5:
        many = cells.height > MOST_SORTED and across != "product"
        if (
            questionnaire
            or (len(names) == 1 and across is None)
            or (many and across != "assessor")
            or (turned and across != "product" and not _repeat_within(cells))
        ):
            return "categorical", None
        named = series is not None or turned or (rows.are == "product" and len(names) > 4)
        return (
            "sorting",
            None
            if named
            else Note("", "If the columns are questions, it is a table of categories."),
        )
    numbers = cells.numbers[:, scored].T if turned else cells.numbers[:, scored]
    if questionnaire:
        few = len(np.unique(numbers[~np.isnan(numbers)])) <= 10 and rows.are == "assessor"
        return "categorical" if few or np.isnan(numbers).all() else "table", None
    grouped, tops = _numbered_groups(numbers)
    if grouped >= 0.85 and (series is not None or numbers.shape[1] >= 4):
        sure = (
            (len(set(tops)) > 1 or tops[0] < 5) and (series is not None or turned) and len(tops) > 3
        )
        like_a_scale = len(set(tops)) == 1 and tops[0] in USUAL_SCALES
        other = "numbers of groups" if like_a_scale else "scores"
        return (
            "liking" if like_a_scale else "sorting",
            None if sure else Note(f"They could also be {other}."),
        )
    if series is None and not turned:
        if (
            words.are_descriptors(names)
            or not np.isin(numbers[~np.isnan(numbers)], range(1, 11)).all()
        ):
            return "table", None
        return "table", Note(ATTRIBUTES, "If these are liking scores, set the kind.")
    if turned and rows.are != "assessor" and words.stem(rows.labels[:200, 0]) is None:
        return "table", None
    if grouped > 0.5:
        return "liking", Note("They could also be numbers of groups from a sort.")
    if turned and _rows_each(rows) > MOST_REPEATS:
        remedy = "If an assessor's rows are different products, add a column to name them."
        return "liking", Note("", remedy)
    if across == "assessor" or rows.are == "assessor" or (rows.are == "product" and series == ""):
        return "liking", None
    if series and (numbers % 1 > 0).any():
        return "table", Note(f"{ATTRIBUTES} They could also be consumers' liking.")
    return "liking", Note(
        "Nothing in the headers confirms that, or that the products are in the rows."
    )


def _rows_each(rows: Rows) -> float:
    """The mean number of rows that share a name and a replicate."""
    return len(rows.labels) / len(set(np.broadcast(rows.labels, rows.replicates)))


def _repeat_within(cells: Grid) -> bool:
    """Whether rows reuse their own labels, as a sorter does and a respondent rarely does."""
    sample = cells.text[:50]
    return bool(
        np.mean([len(set(row)) < 0.8 * len(row) for row in sample]) > 0.8 and cells.width > 4
    )


def _numbered_groups(numbers: Floats) -> tuple[float, list[int]]:
    """The share of columns that use exactly 1, 2, ... k, as sorters do, and each one's k."""
    tops = []
    for column in numbers.T:
        used = np.unique(column[~np.isnan(column)])
        if len(used) and np.array_equal(used, np.arange(1, len(used) + 1)):
            tops.append(len(used))
    return len(tops) / numbers.shape[1], tops
