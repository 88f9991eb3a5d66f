"""Short plain-text accounts of a panel, a result and the methods."""

import shlex
import textwrap
from collections.abc import Iterable
from typing import Any

from analysis.methods.frame.method import Method, Result
from analysis.notes import listing
from analysis.panel import Panel
from analysis.panel.blocks import blocks
from analysis.panel.questions import alike
from analysis.reading.interpret import Reading
from analysis.report.summary import Summary
from analysis.report.teller import TOPIC_OF
from analysis.report.wording import value_word

MOST_ROWS, MOST_COLUMNS = 30, 5
SHOWN = (
    *("tests", "evaluations", "stretches", "time_pairs"),
    *("action_standard", "ranks", "change_first", "jar_shares", "ideal_distances", "term_tests"),
    *("question_tests", "against_benchmark", "subgroup_tests", "factor_tests"),
    "assessor_summary",
    "liking_means",
    "homogeneity",
    "eigenvalues",
    "scores",
    "product_pairs",
    "attribute_tests",
)


def reading_text(reading: Reading) -> str:
    panel = reading.result()
    lines = [f"{panel.rules.title}: {panel.size}", ""]
    named = {"Products": panel.products, "Assessors": panel.assessors}
    named |= {"Attributes": panel.attributes} if panel.rules.has_attributes else {}
    lines += [_wrapped(f"{noun}: {listing(names, MOST_ROWS)}") for noun, names in named.items()]
    lines += ["", "Questions"]
    for (asks, scale), names in alike(panel.questions).items():
        lines.append(_wrapped(f"- {asks}{scale and f', {scale}'}: {listing(names, MOST_ROWS)}"))
    if others := [f'"{key}"' for key in blocks(panel) if key]:
        lines.append(_wrapped(f"For analyze --questions: {listing(others, MOST_ROWS)}"))
    lines += ["", "Other readings"] * bool(reading.rivals)
    for rival in reading.rivals:
        lines += [f"- {rival.sentence}", f"  {shlex.join(rival.flags.words())}"]
    return "\n".join(lines + _notes(panel.notes))


def result_text(result: Result) -> str:
    options = ", ".join(f"{name}={value_word(value)}" for name, value in result.options.items())
    lines = [f"{result.title} of {result.data}", _wrapped(f"Options: {options or 'none'}"), ""]
    lines += [f"{name.replace('_', ' ')}: {value:.4g}" for name, value in result.summary.items()]
    for name in SHOWN:
        if len(result.tables.get(name, ())):
            table = result.tables[name]
            table = table.sort_values("place", kind="stable") if name == "ranks" else table
            table = table.iloc[:, :MOST_COLUMNS].rename_axis([None] * table.index.nlevels)
            lines += [
                "",
                name.replace("_", " ").capitalize(),
                table.to_string(float_format="%.4g", max_rows=MOST_ROWS),
            ]
    lines += ["", _wrapped(f"With --json or --out: {', '.join(result.tables)}")]
    return "\n".join(lines + _notes(result.notes))


def summary_text(panel: Panel, found: Summary) -> str:
    lines = [f"{panel.rules.title}: {panel.size}", "", "In brief"]
    lines += [_wrapped(f"- {own.printed}") for own in found.headlines]
    for topic in dict.fromkeys(TOPIC_OF.values()):
        said = [_wrapped(f"- {own.printed}") for own in found.rest if own.topic == topic]
        lines += ["", topic.capitalize(), *said] * bool(said)
    return "\n".join(lines + _notes(found.notes))


def method_text(method: Method) -> str:
    lines = [_wrapped(f"{method.name}: {method.description}"), f"  data: {', '.join(method.kinds)}"]
    for option in method.options:
        default = "" if option.default is None else f"; default {value_word(option.default)}"
        lines.append(_wrapped(f"  {option.name} ({option.allowed}{default}). {option.help}"))
    return "\n".join(lines)


def method_record(method: Method) -> dict[str, Any]:
    options = [
        {"name": o.name, "type": o.type, "allowed": o.allowed, "default": o.default, "help": o.help}
        for o in method.options
    ]
    about = {key: getattr(method, key) for key in ("name", "title", "question", "description")}
    return about | {"kinds": list(method.kinds), "options": options}


def _notes(notes: Iterable[str]) -> list[str]:
    lines = [_wrapped(f"Note: {note}") for note in notes]
    return ["", *lines] if lines else []


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="      ")
