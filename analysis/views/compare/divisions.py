"""Groups of people side by side, and the products by their design factors."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.questions.compare import ordered_questions
from analysis.methods.questions.divisions import factor_names, factor_terms
from analysis.methods.questions.families import least_p
from analysis.methods.steps.subgroups import SMALL_BASE, dividing_facts
from analysis.notes import Evidence, Finding, called, listing
from analysis.panel import Panel
from analysis.plotting import theme
from analysis.plotting.bars import lying_bars
from analysis.plotting.categories import grown
from analysis.plotting.compound import grouped_bars
from analysis.plotting.lines import line_chart
from analysis.plotting.text import bold, joined, shortened, shown
from analysis.plotting.theme import Json
from analysis.views.claims import tested
from analysis.views.compare.scorecard import QUESTION, TOO_FEW, question_menu, spelt
from analysis.views.frame import Basis, Chart, Display, Menu, View, drawn_from, unavailable

BY = "options.compare-products.by"
MOST_BARS = 56
INTERACTION = "test of group × product"
MATTERS = {"levels clearly differ": theme.ACCENT, "not clearly": theme.FAINT}


def subgroups(found: Result, panel: Panel, display: Display) -> Chart:
    (name, menus), fact = question_menu(found, display), found.options["by"]
    menus[BY] = Menu.of(dict.fromkeys([*dividing_facts(panel), fact]), fact, fact)
    every = found.tables["subgroup_means"]
    if name not in every.index.unique("question"):
        return replace(unavailable(f"Nobody who answered {name} has a {fact}."), menus=menus)
    own = pd.DataFrame(every.xs(name))
    products = display.in_order(own.index.unique("product"))
    means, people = (own[k].unstack("group").loc[products, own.index.unique("group")] for k in own)
    labels = {group: _base(str(group), column.dropna()) for group, column in people.items()}
    small = f"* fewer than {SMALL_BASE} people" * bool((people.min() < SMALL_BASE).any())
    drawn = means.rename(columns=labels) * (100 if _is_tick(found, name) else 1)
    figure = _side_by_side(drawn, display, name, joined(small, bold(fact)))
    finding, *details = _group_findings(found, name, means)
    table = means.join(people.add_suffix(" people"))
    return Chart(figure, finding, table, menus=menus, details=tuple(details))


def factors(found: Result, display: Display) -> Chart:
    name, menus = question_menu(found, display)
    if name not in _factored(found):
        return unavailable("No product fact can be tested as a design factor.", needless=True)
    tests = pd.DataFrame(found.tables["factor_tests"].xs(name))
    levels, terms = (
        found.tables["factor_means"]["mean"].xs(name),
        factor_terms(found.tables["design"]),
    )
    main = levels[[len(terms[term]) == 1 for term, _ in levels.index]]
    room, height = grown(display, 1.3 * len(main))
    figure = lying_bars(
        main.set_axis([f"{shortened(term, 13)}: {own}" for term, own in main.index]),
        room,
        title="Mean of the products with that level",
        colours=[[*MATTERS.values()][not tests["p_fdr"][t] <= level()] for t, _ in main.index],
        words=[spelt(found, name, mean) for mean in main],
        key=joined(bold(name), theme.legend(MATTERS)),
    )
    order = tests["p"].sort_values(kind="stable").index
    finding, *details = (_effect(found, name, term) for term in order[:6])
    return Chart(figure, finding, tests, height, menus=menus, details=tuple(details))


def interaction(found: Result, display: Display) -> Chart:
    """Of the two factors that depend on each other most."""
    name, menus = question_menu(found, display)
    terms = factor_terms(found.tables["design"]) if name in _factored(found) else {}
    p = found.tables["factor_tests"]["p"].xs(name) if terms else pd.Series()
    if (p := p[[len(terms[term]) == 2 for term in p.index]]).empty:
        return unavailable("No two factors are crossed.", needless=True)
    term, design = str(p.fillna(2).idxmin()), found.tables["design"]
    across, lines = sorted(terms[term], key=lambda factor: -design[factor].nunique())
    means = found.tables["adjusted_means"][name].groupby([design[lines], design[across]]).mean()
    table = means.unstack().rename(columns=lambda own: f"{shortened(across, 13)}: {own}")
    colours = dict(zip(map(str, table.index), theme.COLOURS * len(table), strict=False))
    figure = line_chart(table, colours, display, title=shown([name])[0], key=bold(lines))
    return Chart(figure, _effect(found, name, term), table, menus=menus)


def _is_tick(found: Result, name: str) -> bool:
    return bool(found.tables["question_tests"]["type"][name] == "tick")


def _base(group: str, people: pd.Series) -> str:
    size = "–".join(f"{count:,.0f}" for count in sorted({people.min(), people.max()}))
    tail = f" (n={size}{'*' * bool(people.min() < SMALL_BASE)})"
    return shortened(group, 26 - len(tail)) + tail


def _side_by_side(table: pd.DataFrame, display: Display, title: str, key: str) -> Json:
    colours = {str(name): theme.cluster_colour(n) for n, name in enumerate(table, 1)}
    if table.size <= MOST_BARS:
        return grouped_bars(table, colours, display, title=shown([title])[0], key=key)
    return line_chart(table.T, colours, display, title=shown([title])[0], key=key)


def _group_findings(found: Result, name: str, means: pd.DataFrame) -> Iterator[Finding]:
    fact, tests = found.options["by"], found.tables["subgroup_tests"]
    groups, own = f"The groups by {fact}", tests.to_dict("index")[name]
    if np.isnan(own["p_fdr"]):
        yield Finding(f"{groups} are shown on {name}, but cannot be tested on it.")
    else:
        centred = means - means.mean()
        product = str((centred.max(axis=1) - centred.min(axis=1)).idxmax())
        ends = centred.loc[product].idxmax(), centred.loc[product].idxmin()
        said = (
            f"{spelt(found, name, float(means.loc[:, str(end)][product]))} from {_group(fact, end)}"
            for end in ends
        )
        test = Evidence(INTERACTION, own["p_fdr"])
        which = f"differ in which products they score higher on {name}"
        claim = f"{groups} {which}, most for {called([product])}: {' and '.join(said)}."
        yield tested(claim, test, f"{groups} do not clearly {which}.")
    if own["level_p_fdr"] <= level():
        high, low = means.mean().idxmax(), means.mean().idxmin()
        gap = spelt(found, name, float(np.ptp(means.mean().to_numpy())))
        claim = (
            f"Over all products, {_group(fact, high)} is {gap} above {_group(fact, low)} on {name}."
        )
        test = Evidence("analysis of variance", own["level_p_fdr"])
        yield tested(claim, test, f"{groups} do not clearly differ in their level on {name}.")
    others = tests.drop(index=name)
    test = Evidence(INTERACTION, least_p(others["p_fdr"], found.tables["question_tests"]["family"]))
    if len(clear := others["p_fdr"][others["p_fdr"] <= level()].sort_values()):
        none = f"{groups} do not clearly differ on any other question."
        yield tested(
            f"{groups} see the products differently on {listing(clear.index)}.", test, none
        )


def _group(fact: str, group: object) -> str:
    """A code or a range means nothing without its fact."""
    return f"{fact} {group}" if str(group)[:1].isdigit() else str(group)


def _factored(found: Result) -> pd.Index:
    tests = found.tables.get("factor_tests")
    return pd.Index([]) if tests is None else tests.index.unique("question")


def _effect(found: Result, name: str, term: str) -> Finding:
    p, parts = (
        found.tables["factor_tests"]["p_fdr"][name, term],
        factor_terms(found.tables["design"])[term],
    )
    if np.isnan(p):
        return Finding(f"The effect of {' × '.join(parts)} on {name} cannot be tested.")
    test = Evidence("test against its interaction with the people", p)
    means = found.tables["factor_means"]["mean"].xs(name).xs(term)
    ends = [str(means.idxmin()), str(means.idxmax())]
    low, high = (
        f"{spelt(found, name, means[own])} for {own if parts[1:] else _group(term, own)}"
        for own in ends
    )
    span = f": from {low} to {high}."
    if parts[1:]:
        effect = f"On {name}, the effect of {parts[1]}"
        none = f"{effect} does not clearly depend on {parts[0]}."
        return tested(f"{effect} depends on {parts[0]}{span}", test, none)
    average = ", on average" * (found.tables["design"].shape[1] > 1)
    none = f"{term} makes no clear difference to {name}{average}."
    return tested(f"{name} differs by {term}{average}{span}", test, none)


def _has_factors(panel: Panel) -> bool:
    return bool(factor_names(panel) and ordered_questions(panel))


VIEWS = {
    "subgroups": View(
        "Subgroups side by side",
        "Each colour is one group of people. The test asks whether the groups order the products "
        "differently, beyond one group scoring everything higher. A difference that shows in one "
        "group and not in another is not yet a difference between the groups.",
        lambda study, display: drawn_from(
            study.subgroups(), TOO_FEW, subgroups, study.active(), display
        ),
        Basis.SUBGROUPS,
        ("attribute",),
        needs=ordered_questions,
        menus={BY: "Subgroups by", **QUESTION},
        wide=True,
    ),
    "factors": View(
        "What each design factor does",
        "Each bar is the mean of the products that have that level. A factor is tested against "
        "how much people disagree about it, allowing for the other factors. The result holds for "
        "these products, and for others only if they were made to a design.",
        lambda study, display: drawn_from(study.comparison(), TOO_FEW, factors, display),
        Basis.COMPARISON,
        ("attribute",),
        needs=_has_factors,
        menus=QUESTION,
    ),
    "interaction": View(
        "Two factors together",
        "Lines that run side by side mean that each factor does the same whatever the other is. "
        "Lines that cross or spread mean that they interact.",
        lambda study, display: drawn_from(study.comparison(), TOO_FEW, interaction, display),
        Basis.COMPARISON,
        ("attribute",),
        needs=lambda panel: _has_factors(panel) and factor_names(panel)[1:],
        menus=QUESTION,
    ),
}
