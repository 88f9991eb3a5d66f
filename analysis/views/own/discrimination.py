"""A discrimination test: the right answers, d′ against its limit, and the size of the next test."""

import numpy as np
import pandas as pd

from analysis.core.statistics.discrimination import PROTOCOLS, at_least
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.own.discrimination import DIFFERENCE, DIFFERENT, SIMILAR, SIMILARITY, SUSPECT
from analysis.notes import Evidence, listing
from analysis.panel import Panel
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.compound import grouped_bars, interval_bars
from analysis.plotting.curves import Curve, curve_plots
from analysis.plotting.text import joined, p_value, told_apart
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View
from analysis.views.own import verdicts
from analysis.views.own.verdicts import interval_percent, percent
from analysis.views.story import Story

SHOWN = {"told apart": theme.ACCENT, "similar enough": theme.COLOURS[2], "not proven": theme.PALE}
COLOURS = dict(zip((DIFFERENT, SIMILAR), SHOWN.values(), strict=False))
THIS, SEVERAL = "This test", "several"
Rows = dict[str, tuple[list[float], str]]  # a bar with its interval, and the words beside it


def _bars(
    table: pd.DataFrame, rows: Rows, display: Display, title: str, guide: tuple[float, str] | None
) -> tuple[theme.Json, int | None]:
    """A bar for each pair, and then those to compare them with. The guide has a name."""
    colours = [COLOURS.get(own, theme.PALE) for own in table["verdict"]]
    colours += [theme.FAINT] * (len(rows) - len(table))
    room, height = grown(display, 1.5 * len(rows)) if len(rows) > 8 else (display, None)
    key = [
        theme.legend_of(colours, SHOWN) * (len(table) > 1),
        f"line: {interval_percent()} interval",
    ]
    key += [f"dashes: {guide[1]}"] if guide else []
    figure = interval_bars(
        pd.DataFrame([numbers for numbers, _ in rows.values()], list(rows)),
        room,
        title=title,
        colours=colours,
        beside=[words for _, words in rows.values()],
        key=joined(*key),
        guide=guide[0] if guide else None,
    )
    return figure, height


def _pairs(table: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    """Long names lose what they all share, which the rows beside them would not let an axis do."""
    names = told_apart(table.index.tolist(), 44) if len(table) > 1 else [THIS]
    return list(zip(names, (row for _, row in table.iterrows()), strict=True))


def _common(table: pd.DataFrame) -> pd.Series | None:
    """A row that stands for all, if they share their guessing rate and limit."""
    return table.iloc[0] if table["protocol"].nunique() == 1 else None


def right_answers(found: Result, display: Display) -> Chart:
    table, aim = found.tables["tests"], found.options["aim"]
    common, rows, guide = _common(table), Rows(), None
    for name, row in _pairs(table):
        said = f"{percent(row['pc'])}: {row['correct']:,} of {row['trials']:,}"
        said += f"; {p_value(row['p_holm'])}" * (row["verdict"] != SUSPECT)
        said += f"; guessing {percent(row['guessing'])}" * (common is None)
        rows[name] = [100 * row[own] for own in ("pc", "pc_at_least", "pc_at_most")], said
    if common is not None:
        chance, limit = common[["guessing", "limit_pd"]]
        at_limit = PROTOCOLS[common["protocol"]].share_right(limit)
        for name, share in (("all guessed", chance), (f"{percent(limit)} noticed", at_limit)):
            rows[f"If {name}"] = [100 * share] * 3, percent(share)
        guide = (100 * chance, "guessing") if aim == DIFFERENCE else (100 * at_limit, "the limit")
    figure, height = _bars(table, rows, display, "Right answers (%)", guide)
    finding, details = verdicts.verdict(found)
    numbers = table.filter(regex="^(protocol|verdict|correct|trials|pc|p_holm)|^(diff|simil).*_p$")
    marks = frozenset({aim, *[SEVERAL] * (len(table) > 1)})
    return Chart(figure, finding, numbers, height, drawn=marks, details=tuple(details))


def d_prime(found: Result, display: Display) -> Chart:
    common, rows = _common(table := found.tables["tests"]), Rows()
    for name, row in _pairs(table):
        own, low, high = row[["d_prime", "d_prime_at_least", "d_prime_at_most"]]
        said = f"{own:.2f}" + f" ({low:.2f} to {high:.2f})" * bool(high)
        bar, said = (
            ([low] * 3, f"at least {low:.2f}") if np.isinf(own) else ([own, low, high], said)
        )
        rows[name] = bar, said + f"; limit {row['limit_d_prime']:.2f}" * (common is None)
    guide = None if common is None else (common["limit_d_prime"], "the limit")
    rows |= {"The limit": ([guide[0]] * 3, f"{guide[0]:.2f}")} if guide else {}
    figure, height = _bars(table, rows, display, "Size of the difference (d′)", guide)
    finding, details = verdicts.size(found)
    numbers = table.filter(regex="^(pd|d_prime|limit)")
    return Chart(figure, finding, numbers, height, details=tuple(details))


def next_test(found: Result, display: Display) -> Chart:
    table, wanted = found.tables["power"], 100 * found.options["power"]
    colours, people = (
        dict(zip(table.columns, (theme.ACCENT, *theme.COLOURS[1:]), strict=False)),
        table.index.to_numpy(float),
    )
    curves = [
        Curve(str(name), people, 100 * own.to_numpy(), colours[str(name)], 2)
        for name, own in table.items()
    ]
    for needed in (numbers := np.unique(found.tables["tests"]["people_needed"].dropna())):
        corner = np.array([0, needed, needed]), np.array([wanted, wanted, 0])
        curves.append(Curve(f"{needed:,.0f} people", *corner, theme.INK, 1, "dash"))
    figure = curve_plots(
        {"": curves},
        display,
        titles=("People, with one trial each", "Chance of reaching the aim (%)"),
        legend=colours if len(colours) > 1 else {},
        key=[
            f"Dashes: {listing(f'{n:,.0f}' for n in numbers)} people" * bool(len(numbers)),
            f"the first with a chance of {wanted:g}%" * bool(len(numbers)),
        ],
    )
    return Chart(figure, verdicts.next_test(found), table)


def repeats(found: Result, display: Display) -> Chart:
    """Of those who did the usual number of trials."""
    tests = found.tables["tests"].query("trials > people")
    p = verdicts.individuals(found)
    pair = str((menu := Menu.of(tests.index, display.product, p.idxmin())).chosen)
    row, people = tests.to_dict("index")[pair], pd.DataFrame(found.tables["people"].xs(pair))
    usual = int(people["trials"][people["trials"] > 1].mode().max())
    right = people["correct"][people["trials"] == usual]
    by_chance = -np.diff(at_least(np.arange(usual + 2), usual, row["guessing"])) * len(right)
    counts = {THIS: np.bincount(right, minlength=usual + 1), "If all guessed": by_chance}
    table = pd.DataFrame(counts).rename(index=str).rename_axis("right")
    colours, under = (
        {THIS: theme.ACCENT, "If all guessed": theme.FAINT},
        f"Right, of {usual} trials",
    )
    figure = grouped_bars(table, colours, display, title="People", under=under, digits=0)
    of = f" in {pair}" * (len(found.tables["tests"]) > 1)
    worth = f"Their {row['trials']:,} answers count as {row['effective_trials']:,.0f}."
    finding = tested(
        f"Some people are right more often than others{of}. {worth}",
        Evidence("test of overdispersion", p[pair]),
        f"People do not clearly differ in how often they are right{of}. {worth}",
    )
    return Chart(figure, finding, table, menus={"product": menu})


def _untold(found: Result) -> list[str]:
    alike = not verdicts.individuals(found).min() <= level()
    return ["next_test"] * verdicts.is_settled(found) + ["repeats"] * alike


def _repeated(panel: Panel) -> bool:
    return not panel.unnamed and bool((~np.isnan(panel.scores)).sum(axis=0).max() > 1)


VIEWS = {
    "right_answers": View(
        "How many were right?",
        "Some answers are right by luck. The line covers the shares that fit these answers.",
        lambda study, display: right_answers(study.own(), display),
        Basis.OWN,
        if_drawn={
            DIFFERENCE: "To show a difference, it must lie above what guessing gives.",
            SIMILARITY: "To show similarity, it must lie below what the limit would give.",
            SEVERAL: "With several pairs it must do so with room to spare.",
        },
    ),
    "d_prime": View(
        "How large is the difference?",
        "d′ measures the difference whatever the protocol: 0 is none, and at 1 about three in four "
        "pick the stronger of two samples. The line covers the sizes that fit these answers.",
        lambda study, display: d_prime(study.own(), display),
        Basis.OWN,
    ),
    "next_test": View(
        "How many people does it take?",
        "The chance that a test of this size reaches its aim. It is jagged because right answers "
        "are counted in whole numbers, so a few more people can do slightly worse.",
        lambda study, display: next_test(study.own(), display),
        Basis.OWN,
    ),
    "repeats": View(
        "Are the same people right each time?",
        "If so, their answers are not independent, and count for less in every test and interval.",
        lambda study, display: repeats(study.own(), display),
        Basis.OWN,
        ("product",),
        needs=_repeated,
        menus={"product": "Pair"},
        product_colours=False,
    ),
}
STORY = Story(
    topic="discrimination",
    headlines={"Verdict": "right_answers", "How large": "d_prime", "Next test": "next_test"},
    slides={
        "The verdict": "right_answers",
        "How large it is": "d_prime",
        "Repeated trials": "repeats",
        "The next test": "next_test",
    },
    terms={
        "Those who notice": "The right answers beyond what guessing explains, as a share of the "
        "people. It depends on the protocol, and names nobody.",
        "d′": "The size of a difference beside the noise in tasting it. It can be compared between "
        "protocols.",
    },
    untold=_untold,
    main_p=verdicts.least_p,
    told=verdicts.told,
)
