"""Tables as CSV, and results as JSON."""

import csv
import io
import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from analysis.methods.frame.method import Result
from analysis.panel import Panel
from analysis.reading.interpret import Reading
from analysis.report.summary import Summary


def table_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark by which Excel knows it, and with no label that it would calculate."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_inert, [*(name or "" for name in table.index.names), *table.columns]))
    for label, *cells in table.itertuples(name=None):
        writer.writerow(map(_inert, [*(label if isinstance(label, tuple) else [label]), *cells]))
    return out.getvalue().encode("utf-8-sig")


def summary_json(panel: Panel, found: Summary) -> str:
    records = []
    for own in found.findings:
        test, p = own.finding.evidence or (None, None)
        said = {"topic": own.topic, "text": own.printed, "claim": own.claim}
        said |= {"headline": own in found.headlines, "test": test}
        records.append(said | {"p": None if p is None else _finite(float(p))})
    return _dumps({"data": asdict(panel.counts), "notes": list(found.notes), "findings": records})


def result_json(result: Result) -> str:
    """The command line's JSON: strict, and the same from run to run."""
    return _dumps(
        {
            "method": result.method,
            "options": dict(result.options),
            "data": asdict(result.data),
            "notes": list(result.notes),
            "summary": {name: _finite(value) for name, value in result.summary.items()},
            "tables": {name: _split(table) for name, table in result.tables.items()},
        }
    )


def reading_json(reading: Reading) -> str:
    panel = reading.result()
    questions = [
        {"name": own.name, "type": own.type, "low": own.low, "high": own.high}
        for own in panel.questions
    ]
    rivals = [{"flags": own.flags.words(), "data": asdict(own.counts)} for own in reading.rivals]
    found = {"data": asdict(panel.counts), "notes": list(panel.notes), "questions": questions}
    return _dumps(found | {"sure": reading.sure, "alternatives": rivals})


def _split(table: pd.DataFrame) -> dict[str, Any]:
    labels = [
        ": ".join(map(str, at)) if isinstance(at, tuple) else at for at in table.index.tolist()
    ]
    uniform = table.dtypes.nunique() == 1
    rows = (table if uniform else table.astype(object)).to_numpy().tolist()
    if (
        not np.isfinite(table.select_dtypes("number").to_numpy(float)).all()
        or table.isna().to_numpy().any()
    ):
        rows = [[_finite(cell) for cell in row] for row in rows]
    return {"index": labels, "columns": table.columns.tolist(), "data": rows}


def _finite(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _inert(cell: object) -> object:
    if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{cell}"
    return _finite(cell)


def _dumps(content: dict[str, Any]) -> str:
    return json.dumps(content, allow_nan=False)
