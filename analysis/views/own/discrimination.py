"""A discrimination test: the right answers, d′ against its limit, and the size of the next test."""

import numpy as np
import pandas as pd

from analysis.core.statistics.discrimination import PROTOCOLS, at_least
from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.methods.own.discrimination import DIFFERENCE, DIFFERENT, SIMILAR, SIMILARITY
from analysis.notes import Evidence
from analysis.panel import Panel
from analysis.panel.kinds.discrimination import PROTOCOL_TITLES
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.compound import grouped_bars, interval_bars
from analysis.plotting.curves import Curve, curve_plots
from analysis.plotting.text import joined
from analysis.views.claims import tested
from analysis.views.frame import Basis, Chart, Display, Menu, View
from analysis.views.own import verdicts
from analysis.views.own.verdicts import interval_percent, percent
from analysis.views.story import Story

SHOWN = {"told apart": theme.ACCENT, "similar enough": theme.COLOURS[2], "not shown": theme.PALE}
COLOURS = dict(zip((DIFFERENT, SIMILAR), SHOWN.values(), strict=False))
THIS = "This test"
Rows = dict[str, tuple[list[float], str]]  # a bar with its interval, and the words beside it


def _bars(
    table: pd.DataFrame, rows: Rows, display: Display, *, title: str, guide: float, of_guide: str
) -> tuple[theme.Json, int | None]:
    """A bar for each pair, and then those to compare them with. Protocols share no guide."""
    colours = [COLOURS.get(own, theme.PALE) for own in table["verdict"]]
    colours += [theme.FAINT] * (len(rows) - len(table))
    room, height = grown(display, 1.5 * len(rows)) if len(rows) > 8 else (display, None)
    legend, alone = theme.legend_of(colours, SHOWN), table["protocol"].nunique() == 1
    key = legend * (len(table) > 1), f"line: {interval_percent()} interval", of_guide * alone
    figure = interval_bars(
        pd.DataFrame([numbers for numbers, _ in rows.values()], list(rows)),
        room,
        title=title,
        colours=colours,
        beside=[words for _, words in rows.values()],
        key=joined(*key),
        guide=guide if alone else None,
    )
    return figure, height


def _pairs(table: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    return [(str(name) if len(table) > 1 else THIS, row) for name, row in table.iterrows()]


def _of_protocols(table: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    """What tells each protocol's row apart, if there are several."""
    firsts = table.drop_duplicates("protocol")
    return [
        (f" ({PROTOCOL_TITLES[row['protocol']]})" * (len(firsts) > 1), row)
        for _, row in firsts.iterrows()
    ]


def right_answers(found: Result, display: Display) -> Chart:
    table = found.tables["tests"]
    rows = {
        name: (
            [100 * row[own] for own in ("pc", "pc_at_least", "pc_at_most")],
            f"{percent(row['pc'])}: {row['correct']:,} of {row['trials']:,}",
        )
        for name, row in _pairs(table)
    }
    for which, row in _of_protocols(table):
        at_limit = PROTOCOLS[row["protocol"]].share_right(row["limit_pd"])
        rows[f"If all guessed{which}"] = [100 * row["guessing"]] * 3, percent(row["guessing"])
        rows[f"If {percent(row['limit_pd'])} noticed{which}"] = (
            [100 * at_limit] * 3,
            percent(at_limit),
        )
    differ, title = (aim := found.options["aim"]) == DIFFERENCE, "Right answers (%)"
    guide = list(rows.values())[-1 - differ][0][0]
    said = "dashes: guessing" if differ else "dashes: the limit"
    figure, height = _bars(table, rows, display, title=title, guide=guide, of_guide=said)
    finding, details = verdicts.verdict(found)
    numbers = table.filter(regex="^(protocol|verdict|correct|trials|pc|p_holm)|^(diff|simil).*_p$")
    return Chart(figure, finding, numbers, height, drawn=frozenset({aim}), details=tuple(details))


def d_prime(found: Result, display: Display) -> Chart:
    table, rows = found.tables["tests"], {}
    for name, row in _pairs(table):
        own, low, high = row[["d_prime", "d_prime_at_least", "d_prime_at_most"]]
        rows[name] = [own, low, high], f"{own:.2f} ({low:.2f} to {high:.2f})"
        rows |= {name: ([low] * 3, f"at least {low:.2f}")} if np.isinf(own) else {}
    for which, row in _of_protocols(table):
        rows[f"The limit{which}"] = [row["limit_d_prime"]] * 3, f"{row['limit_d_prime']:.2f}"
    guide, title = table["limit_d_prime"].iloc[0], "Size of the difference (d′)"
    figure, height = _bars(
        table, rows, display, title=title, guide=guide, of_guide="dashes: the limit"
    )
    finding, details = verdicts.size(found)
    return Chart(
        figure, finding, table.filter(regex="^(pd|d_prime|limit)"), height, details=tuple(details)
    )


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
    for needed in found.tables["tests"]["people_needed"].dropna().unique():
        corner = np.array([0, needed, needed]), np.array([wanted, wanted, 0])
        curves.append(Curve(f"{needed:,.0f} people", *corner, theme.INK, 1, "dash"))
    figure = curve_plots(
        {"": curves},
        display,
        titles=("People, with one trial each", "Chance of reaching the aim (%)"),
        legend=colours if len(colours) > 1 else {},
        key=[f"Dashes: the first number with a chance of {wanted:g}%"],
    )
    return Chart(figure, verdicts.next_test(found), table)


def repeats(found: Result, display: Display) -> Chart:
    """Of those who did the usual number of trials."""
    tests = found.tables["tests"].query("trials > people")
    p = tests["people_differ_p"].fillna(1)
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
        Evidence("test of overdispersion", min(p[pair] * len(p), 1)),
        f"People do not clearly differ in how often they are right{of}. {worth}",
    )
    return Chart(figure, finding, table, menus={"product": menu})


def _untold(found: Result) -> list[str]:
    p = found.tables["tests"].query("trials > people")["people_differ_p"]
    alike = not p.min() * len(p) <= level()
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
    main_p=lambda found: verdicts.difference_p(found).min(),
    told=verdicts.told,
)
