"""What the check screen lets the analyst change: the side menus, questions and roles."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from analysis.notes import Weight
from analysis.panel import Panel
from analysis.panel.kinds import KINDS
from analysis.panel.questions import SCALED, TYPES, alike
from analysis.reading.flags import GAP_RULES, HIDDEN, ORIENTATIONS, ROLES, SWAPS, ReadingFlags
from analysis.reading.formats.text import ENCODINGS
from analysis.reading.interpret import Reading
from analysis.reading.preview import Preview
from components.kit import live
from components.server.page_state import role_key

DRAFT = "draft.reading"
LAYOUT = f"{DRAFT}.layout"


class Menu(NamedTuple):
    label: str
    undoes: tuple[str, ...] = ()  # choices that hold only for what it was before


BY_COLUMN = (LAYOUT, *(f"{DRAFT}.{name}" for name in ("roles", "scales", "where", "overall")))
MENUS = {
    "where": Menu("Test"),
    "kind": Menu("Kind of data", (LAYOUT,)),
    "sheet": Menu("Sheet", BY_COLUMN),
    "orientation": Menu("Orientation", (LAYOUT,)),
    "swap": Menu("Read the wrong way round"),
    "header_row": Menu("Headers", BY_COLUMN),
    "overall": Menu("Overall liking"),
    "gaps": Menu("Missing scores"),
    "hidden": Menu("Hidden rows and columns"),
    "encoding": Menu("Alphabet", BY_COLUMN),
    "group": Menu("Product group"),
}
PROBLEMS = {"empty": "no score", "unreadable": "not a score", "off-scale": "off the scale"}
USUAL_SCALES = ("1:3", "1:5", "0:5", "1:7", "1:9", "0:9", "0:10", "1:10", "0:15", "0:100", "-2:2")
MOST_LISTED = 300  # questions of one type and scale


def menus(reading: Reading, chosen: Mapping[str, Any]) -> dict[str, live.Options]:
    """Each menu starts with Panelmap's own guess, which it names while no choice overrides it."""

    def guess(name: str, found: str | None) -> list[tuple[Any, str]]:
        return [(None, f"{found} (auto)" if found and chosen.get(name) is None else "Auto")]

    def offered(
        name: str, found: str | None, labels: Mapping[Any, str], when: object
    ) -> live.Options:
        return [*guess(name, found), *labels.items()] if when or chosen.get(name) else []

    panel, shown = reading.panel, reading.preview
    facts = panel.extras.products if panel else None
    rows = {number: f"In row {number}" for number in (shown.numbers[:15] if shown else [])}
    gaps = not panel or any(note.weight is Weight.ESTIMATE for note in panel.full_notes)
    zeros = panel and any(q.blank_is_zero and q.type != "tick" for q in panel.questions)
    liking = {q.name: q.name for q in panel.questions if q.type == "liking"} if panel else {}
    kinds = {name: kind.title for name, kind in KINDS.items()}
    way = ORIENTATIONS.get(reading.orientation or "")
    return {
        "where": _tests(reading, chosen.get("where")),
        "kind": offered("kind", panel.rules.title if panel else None, kinds, True),
        "sheet": offered(
            "sheet", reading.sheet, {n: n for n in reading.sheets}, reading.sheets[1:]
        ),
        "orientation": offered("orientation", way, ORIENTATIONS, way),
        "swap": [(None, "No"), *SWAPS.items()],
        "header_row": offered("header_row", "Above the data", rows | {0: "None"}, True),
        "overall": offered("overall", None, liking, len(liking) > 1),
        "gaps": offered(
            "gaps", GAP_RULES["zero" if zeros else "estimate"], GAP_RULES, gaps or zeros
        ),
        "hidden": [(None, HIDDEN["read"]), ("skip", HIDDEN["skip"])]
        * ("hidden" in reading.choices),
        "encoding": offered("encoding", None, ENCODINGS, "encoding" in reading.choices),
        "group": [(None, "Auto"), *((str(n), str(n)) for n in ([] if facts is None else facts))],
    }


def _tests(reading: Reading, kept: Mapping[str, list[str]] | None) -> live.Options:
    everything = [(None, "All rows")]
    if kept:
        return [*everything, (kept, "; ".join(" or ".join(own) for own in kept.values()))]
    if not (stack := reading.stack):
        return []
    return [*everything, *(({stack.column: [test]}, test) for test in stack.tests)]


def question_groups(panel: Panel, flags: ReadingFlags) -> list[dict[str, Any]]:
    """Questions that are alike, with menus that change all of them that are ticked."""
    groups = []
    for (asks, scale), names in alike(panel.questions).items():
        others = [own for own in TYPES.items() if own[0] != asks]
        types: live.Options = [
            (asks, TYPES[asks]),
            *others,
            ("ignore", "Leave out"),
            (None, "Auto"),
        ]
        ends: list[tuple[str | None, str]] = []
        if scale and asks in (*SCALED, "rank"):
            low, high = scale.split(" to ")
            ends = [(f"{low}:{high}", scale), (f"{high}:{low}", f"{high} to {low}, turned round")]
            ends += [(own, own.replace(":", " to ")) for own in USUAL_SCALES if own != ends[0][0]]
            ends.append((None, "Auto"))
        turned = ends and flags.scales.get(names[0]) == ends[1][0]
        both: dict[str, tuple[str, live.Options, str | None]] = {
            "roles": ("Type", types, asks),
            "scales": ("Scale", ends, ends[bool(turned)][0] if ends else None),
        }
        groups.append(
            {
                "names": [(name, role_key(name)) for name in names[:MOST_LISTED]],
                "menus": [
                    {
                        "each": f"{DRAFT}.{field}",
                        "label": f"{noun} of {names[0]}" + " and others" * bool(names[1:]),
                        **live.menu_slot(options, own),
                    }
                    for field, (noun, options, own) in both.items()
                ],
            }
        )
    return groups


def sheet_table(shown: Preview | None, flags: ReadingFlags) -> dict[str, Any]:
    if shown is None:
        return {"head": [], "rows": [], "labels": 0}
    styles = [f"role-{role or 'none'}" for role in shown.roles]
    columns = zip(shown.letters, shown.names, shown.roles, styles, strict=True)
    head = [
        [letter, style, "", name and _role_menu(name, role, flags)]
        for letter, name, role, style in columns
    ]

    def cell(row: int, column: int) -> list[str]:
        text, problem = shown.rows[row][column], shown.problems.get((row, column))
        if problem:
            address = f"{shown.letters[column]}{shown.numbers[row]}"
            hover = f"{address}: {PROBLEMS[problem]}"
            return [f"{address}: {text or 'empty'}", "problem-cell", hover]
        return [text, styles[column] if shown.data[row] else "not-data"]

    rows = [
        [str(number), *(cell(row, column) for column in range(len(styles)))]
        for row, number in enumerate(shown.numbers)
    ]
    more = [f"{shown.cut:,} more columns"] * bool(shown.cut)
    return {"head": ["Row", *head, *more], "rows": rows, "labels": 1}


def _role_menu(name: str, role: str | None, flags: ReadingFlags) -> dict[str, Any]:
    chosen = flags.roles.get(name)
    usual = "Auto" if chosen or not role else f"{ROLES.get(role, 'Personal')} (auto)"
    field = f"{DRAFT}.roles.{role_key(name)}"
    options = live.menu_slot([(None, usual), *ROLES.items()], chosen)
    return {"field": field, "clears": LAYOUT, "label": f"Role of {name}", **options}
