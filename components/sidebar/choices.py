"""The choices about the whole study: its benchmark, action standard, level and filter."""

import json
from collections.abc import Iterator
from typing import Any

from dash import Dash, html
from dash.development.base_component import Component

from analysis.methods.questions.benchmark import NONE, NOT_WORSE, STANDARDS
from analysis.methods.questions.compare import COMPARE, leading_question, ordered_questions
from analysis.methods.questions.divisions import factor_names
from analysis.methods.steps.differences import PAIR_TESTS
from analysis.methods.steps.facts import SEGMENT
from analysis.methods.steps.subgroups import Condition, dividing_facts, people_facts
from analysis.study.choices import check, conditions
from analysis.study.model import Study
from components.kit import live
from components.kit.state import CHECKED, COMPUTED, clears
from components.server.errors import PendingError
from components.server.page_state import PageState
from components.server.studies import Studies

OWN = f"options.{COMPARE.name}"
LEVELS = (0.01, 0.05, 0.1, 0.2)
SHOWS: dict[str, Any] = {"data-also": json.dumps({"tab": "Compare/Scorecard", "enlarged": None})}
GROUPED: dict[str, Any] = {"data-also": json.dumps({"tab": "Compare/Subgroups", "enlarged": None})}


def section(*more: Component) -> Component:
    """Closed at first, and then it asks nothing of the server."""

    def menu(name: str, **extra: Any) -> Component:
        option = COMPARE.option(name)
        return live.field_menu(
            f"{OWN}.{name}", name, option.label, title=option.help, **CHECKED, **extra
        )

    def box(name: str) -> Component:
        return html.Div(className="field", title=COMPARE.option(name).help, **live.slot(name))

    parts = [
        menu("benchmark", **SHOWS),
        menu("standard", **SHOWS, **clears(f"{OWN}.margin")),
        menu("question", **clears(f"{OWN}.margin")),
        box("margin"),
        live.field_menu("only", "only", "Show only", **CHECKED),
        menu("by", **GROUPED, **clears(f"{OWN}.cuts")),
        box("cuts"),
        menu("factors"),
        menu("alpha"),
        menu("post_hoc"),
    ]
    menus = html.Div(parts, className="live", **live.follows("choices", COMPUTED, sized=True))
    return html.Details(
        [html.Summary("Benchmark, filter, leave out"), menus, *more], "choices", className="more"
    )


def register(app: Dash, studies: Studies) -> None:
    def allowed(state: PageState) -> dict[str, Any]:
        check(studies.open(state))
        return {"slots": {}}

    live.plain_route(app, "allowed", allowed, meanwhile={})
    live.route(app, studies, "choices", _content)


def _content(study: Study, _state: PageState) -> live.Slots:
    own, panel = study.options(COMPARE), study.everything.active()
    asked, alpha, test = ordered_questions(panel), study.testing.alpha, study.testing.post_hoc
    products = panel.products if asked and panel.products[1:] else ()
    tests = {k: label for k, label in PAIR_TESTS.items() if k != "dunnett" or own.get("benchmark")}
    menus = {
        "benchmark": live.menu_slot(
            {None: "None"} | {p: p for p in products}, own.get("benchmark")
        ),
        "alpha": live.menu_slot({a: f"{100 * a:g}%" for a in sorted({*LEVELS, alpha})}, alpha),
        "post_hoc": live.menu_slot(
            tests if products or panel.asks("rank") else {}, test or ("tukey" if asked else "lsd")
        ),
    }
    found = menus | _standard(study) | _groups(study) | _factors(study)
    return found | {
        f"{n}-field": {"hidden": s["hidden"]} for n, s in found.items() if "options" in s
    }


def _standard(study: Study) -> live.Slots:
    own, panel = study.options(COMPARE), study.everything.active()
    standard = own.get("standard") or (NOT_WORSE if own.get("margin") else NONE)
    judged = {n: n for n, one in ordered_questions(panel).items() if one.question.type != "jar"}
    found = study.comparison() if standard != NONE else None
    label = "Margin, in points" if standard == NOT_WORSE else "Smallest gain that matters"
    usual = f"{found.options['margin']:g}" if found else ""
    return {
        "standard": live.menu_slot(STANDARDS if own.get("benchmark") and judged else {}, standard),
        "question": live.menu_slot(
            judged if found else {}, found and (own.get("question") or leading_question(panel))
        ),
        "margin": _box("margin", label, usual, "number", shown=bool(found)),
    }


def _groups(study: Study) -> live.Slots:
    own, panel, now = study.options(COMPARE), study.everything.panel, study.settings.only
    offered = [one for one in _conditions(study) if one[:2] not in [chosen[:2] for chosen in now]]
    only = [(list(now) or None, "Add a filter…" if now else "Everyone")]
    only += [([*now, one], str(one)[:1].upper() + str(one)[1:]) for one in offered]
    facts = dividing_facts(panel) if ordered_questions(panel) else []
    facts += [SEGMENT] * any(one.fact == SEGMENT and ordered_questions(panel) for one in offered)
    by, numbers = own.get("by"), people_facts(panel).select_dtypes("number")
    cut = by in numbers and numbers[by].nunique() > 2
    return {
        "only": live.menu_slot(only, only[0][0]),
        "by": live.menu_slot({None: "None in the report"} | {fact: fact for fact in facts}, by),
        "cuts": _box("cuts", COMPARE.option("cuts").label, "Such as 30, 50", "text", shown=cut),
    }


def _conditions(study: Study) -> Iterator[Condition]:
    """The menus do not wait for the segments, which come last."""
    try:
        yield from conditions(study)
    except PendingError:
        if not study.runner.hurried:
            raise
        study.runner.lacking = True


def _factors(study: Study) -> live.Slots:
    """Only where there are more facts than one design can hold."""
    names, chosen = factor_names(study.everything.panel), study.options(COMPARE).get("factors")
    pairs = [[a, b] for at, a in enumerate(names) for b in names[at + 1 :]]
    sets = [[name] for name in names] + pairs if len(names) > 2 or chosen else []
    options = [(None, "All that can be tested"), *((own, " and ".join(own)) for own in sets)]
    return {"factors": live.menu_slot(options, chosen)}


def _box(name: str, label: str, hint: str, kind: str, *, shown: bool) -> dict[str, Any]:
    box = live.box([*OWN.split("."), name], label, hint, kind) | {"checked": ""}
    return {"boxes": [[label], [box]], "hidden": not shown}
