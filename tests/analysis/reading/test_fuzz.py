"""Any bytes give a panel that can be analysed, or a refusal.

For a long run: PANELMAP_FUZZ=100000 python run.py test tests/analysis/reading/test_fuzz.py
"""

import os
from contextlib import suppress

import numpy as np
import pytest

from analysis import PanelError, analyze
from analysis.export.tables import result_json
from analysis.methods.registry import methods_for
from analysis.panel.kinds import KINDS
from analysis.reading.flags import GAP_RULES, ROLES
from tests.analysis.reading.layouts import CASES, LAYOUTS, TEXT, WORKBOOKS, random_study
from tests.support import reading_of

RUNS = int(os.environ.get("PANELMAP_FUZZ", "600"))
ODD = [
    "",
    " ",
    "NA",
    "x",
    "0",
    "1",
    "-1",
    "1e29",
    "1e-99",
    "9" * 40,
    "1,5",
    "Total",
    "Product",
    "Judge",
]
ODD += [
    "Session",
    "X",
    "Y",
    "J1",
    "Plum",
    "Sweet",
    '"',
    ";",
    "é",
    "٣",
    "²",
    "Site",
    "Liking",
    "A_1",
]


def damaged_rows(rows, random):
    def pick(items):
        return items[random.integers(len(items))]

    width = max(map(len, rows))
    rows = [[*row, *[""] * (width - len(row))] for row in rows]
    for _ in range(random.integers(0, 5)):
        r, c = random.integers(len(rows)), random.integers(len(rows[0]))
        r, c = pick([(r, c), (r, c), (0, c), (r, 0)])
        rows = pick(
            [
                lambda rows, r, c: [
                    *rows[:r],
                    [*rows[r][:c], pick(ODD), *rows[r][c + 1 :]],
                    *rows[r + 1 :],
                ],
                lambda rows, r, c: [*rows[:r], [pick(ODD)] * len(rows[0]), *rows[r + 1 :]],
                lambda rows, r, c: [[*row[:c], pick(ODD[:6]), *row[c + 1 :]] for row in rows],
                lambda rows, r, c: [[*row[:c], *row[c + 1 :]] or [""] for row in rows],
                lambda rows, r, c: [[*row, row[c]] for row in rows],
                lambda rows, r, c: [
                    [cell if random.random() < 0.7 else "" for cell in row] for row in rows
                ],
                lambda rows, r, c: [row[: c + 2] for row in rows],
                lambda rows, r, c: rows[:r] + rows[r + 1 :] or rows,
                lambda rows, r, c: rows + rows[r:],
                lambda rows, r, c: rows[: r + 2],
                lambda rows, r, c: [list(column) for column in zip(*rows, strict=True)][:200],
            ]
        )(rows, r, c)
    return [row[:250] for row in rows]


def damaged_bytes(content, random):
    at = random.integers(len(content) + 1)
    noise = random.bytes(random.integers(1, 6))
    return [content[:at], content[:at] + noise + content[at + 2 :], random.bytes(at % 300)][
        random.integers(3)
    ]


def attempt(seed):
    random = np.random.default_rng(seed)
    layout, kind = CASES[random.integers(len(CASES))]
    write, _, replicates = LAYOUTS[layout]
    written = write(random_study(kind, random, replicates))
    sheets = written if isinstance(written, dict) else {"Data": written}
    sheets = {name: damaged_rows(rows, random) for name, rows in list(sheets.items())[:3]}
    if random.random() < 0.1:
        files = {"book": WORKBOOKS[random.integers(len(WORKBOOKS))](**sheets)}
    else:
        save = TEXT[random.choice([0, 2, 4, 5, 6])]
        files = {f"{name}.csv": save(rows) for name, rows in sheets.items()}
    if random.random() < 0.2:
        files = {name: damaged_bytes(content, random) for name, content in files.items()}
    header = [str(cell) for cell in next(iter(sheets.values()))[0]]
    offered = {
        "kind": list(KINDS)[random.integers(len(KINDS))],
        "orientation": "columns",
        "header_row": int(random.integers(4)),
        "gaps": list(GAP_RULES)[random.integers(3)],
        "roles": {str(random.choice(header)): str(random.choice(list(ROLES))) for _ in range(2)},
        "products_sheet": next(iter(sheets)),
        "liking_sheet": next(iter(sheets)),
    }
    flags = {name: value for name, value in offered.items() if random.random() < 0.1}
    with suppress(PanelError):
        panel = reading_of(files, **flags).result()
        assert all(panel.products)
        assert all(note.endswith(".") for note in panel.notes)
        assert len(panel.long_table())
        result_json(analyze(panel))
        with suppress(PanelError):
            result_json(analyze(panel, str(random.choice([m.name for m in methods_for(panel)]))))
        return True
    return False


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_damaged_files(part):
    analysed = [attempt(seed) for seed in range(part, RUNS, 4)]
    assert 0.2 < np.mean(analysed) < 0.9
