"""Which answers a study analyses: the filter, the attributes that are left out, and the block."""

from collections.abc import Mapping

from analysis.methods.steps.subgroups import within
from analysis.panel import Panel
from analysis.panel.blocks import ALL, JOINED, taken
from analysis.panel.memory import kept
from analysis.study.settings import Settings


def scope_of(settings: Settings, whole: Panel) -> dict[str, object]:
    """Those settings, as plain data, that make another panel; empty if none does."""
    without = {"attribute": list(settings.without("attribute"))}
    if settings.questions == ALL:  # people are left out before their means are taken
        without["assessor"] = [n for n in settings.without("assessor") if n in whole.assessors]
    without = {noun: names for noun, names in without.items() if names}
    only = [[fact, value, list(people)] for fact, value, people in settings.only]
    joined = settings.questions * (settings.questions in JOINED)
    scope = {"only": only, "without": without, "questions": joined}
    return {key: own for key, own in scope.items() if own}


def narrowed(whole: Panel, settings: Settings) -> Panel:
    """The chosen block of what the filter and the exclusions of attributes leave."""
    scope = Settings(scope_of(settings, whole))
    gone = {"attributes": scope.without("attribute"), "assessors": scope.without("assessor")}

    def make() -> Panel:
        panel = whole.without(**gone, reason="")
        return within(panel, scope.only) if scope.only else panel

    needed = scope.only or any(gone.values())
    return taken(
        kept(whole, (scope.only, *gone.values()), make) if needed else whole, settings.questions
    )


def still_possible(chosen: Mapping[str, object], gone: set[str]) -> dict[str, object]:
    """Of the comparison's options. One lapses while what it names, or rests on, is `gone`."""
    lapsed = {
        name for name in ("benchmark", "question", "by") if chosen.get(name) in {None, "", *gone}
    }
    if "benchmark" in lapsed or ("question" in lapsed and chosen.get("question")):
        lapsed |= {"standard", "margin"}
    if "benchmark" in lapsed and chosen.get("post_hoc") == "dunnett":
        lapsed.add("post_hoc")
    lapsed |= {"cuts"} if "by" in lapsed else set()
    return {name: own for name, own in chosen.items() if name not in lapsed}
