"""The differences from the benchmark, and the verdict on the action standard."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analysis.core.statistics.testing import confidence_percent, level
from analysis.methods.frame.method import Result
from analysis.methods.questions.benchmark import BETTER, MET, NOT_MET, UNDECIDED
from analysis.methods.questions.compare import ordered_questions
from analysis.methods.steps.differences import PAIR_TESTS
from analysis.notes import Evidence, Finding, called, listing, with_value
from analysis.plotting import theme
from analysis.plotting.categories import grown
from analysis.plotting.compound import interval_bars
from analysis.plotting.text import bold, joined
from analysis.views.attributes.differences import MOST_ROWS
from analysis.views.claims import planned, tested, weakest
from analysis.views.compare.scorecard import (
    QUESTION,
    TOO_FEW,
    in_order,
    question_menu,
    question_test,
    spelt,
)
from analysis.views.frame import Basis, Chart, Display, Menu, View, drawn_from, unavailable

COLOURS = {"above": theme.ACCENT, "below": theme.WARM, "": theme.FAINT}
LEGEND = {side or "no clear difference": colour for side, colour in COLOURS.items()}
NO_BENCHMARK = Finding("No product is the benchmark.", "Choose one in the side panel.")
GUIDES = {True: "the smallest gain that matters", False: "the margin"}
PLUS = "+"


def benchmark(found: Result, display: Display) -> Chart:
    if "against_benchmark" not in found.tables:
        return unavailable(NO_BENCHMARK, needless=True)
    (name, menus), options = question_menu(found, display), found.options
    every = found.tables["against_benchmark"]
    if name not in every.index.unique("question"):
        return replace(unavailable(f"The benchmark has no answers on {name}."), menus=menus)
    table = pd.DataFrame(every.xs(name)).sort_values("difference", ascending=False, kind="stable")
    judged = "action_standard" in found.tables and name == options["question"]
    table = (
        table.join(found.tables["action_standard"].drop(columns="difference")) if judged else table
    )
    drawn, guide, whiskers = table, None, f"its {confidence_percent()} interval"
    if judged and options["standard"] == BETTER:
        drawn = table.assign(high=table["upper_bound"])
        guide, whiskers = options["margin"], "the bounds that decide the standard"
    elif judged:
        drawn = table.assign(low=table["lower_bound"], high=table["upper_bound"])
        guide, whiskers = -options["margin"], f"one-sided {confidence_percent()} bounds"
    beside = [
        joined(_interval(found, name, row), row.get("verdict", "")) for _, row in drawn.iterrows()
    ]
    room, height = grown(display, 1.3 * len(table))
    figure = interval_bars(
        drawn[["difference", "low", "high"]],
        room,
        title=f"Difference from the benchmark, with {whiskers}",
        colours=table["side"].map(COLOURS).tolist(),
        beside=beside,
        key=joined(_key(name, found, table), f"dashed: {GUIDES[guide > 0]}" if guide else ""),
        guide=guide,
    )
    finding, *details = _verdicts(found, table) if judged else [_sides(found, name, table)]
    if not judged and display.attribute is None and _only_describes(found, name):
        finding, details = _how_far(found, every), [finding]
    return Chart(figure, finding, table, height, menus=menus, details=tuple(details))


def versus(found: Result, display: Display) -> Chart:
    """One product on every question, as shares of their scales if those differ."""
    if "against_benchmark" not in found.tables or len(found.tables["question_tests"]) < 2:
        return unavailable(NO_BENCHMARK, needless=True)
    every, tests = found.tables["against_benchmark"], found.tables["question_tests"]
    if every.empty:
        return unavailable("The benchmark shares no question with another product.")
    lengths = (tests["high"] - tests["low"]).replace(0, 1)
    every = every.assign(percent=100 * every["difference"].div(lengths, level="question"))
    products = display.in_order(every.index.unique("product"))
    furthest = every["percent"].abs().groupby(level="product").mean().idxmax()
    menu = Menu.of(products, display.product, furthest)
    table = pd.DataFrame(every.xs(menu.chosen, level="product"))
    kept = table["p"].fillna(2).nsmallest(display.most_rows(MOST_ROWS)).index
    table = table.loc[in_order(found)[in_order(found).isin(kept)]]
    room, height = grown(display, len(table))
    alike = lengths[table.index].nunique() == 1
    drawn = table[["difference", "low", "high"]]
    figure = interval_bars(
        drawn if alike else 100 * drawn.div(lengths[table.index], axis=0),
        room,
        title=f"Difference{' as % of each scale' * (not alike)}, "
        f"with its {confidence_percent()} interval",
        colours=table["side"].map(COLOURS).tolist(),
        beside=[_interval(found, str(name), row) for name, row in table.iterrows()],
        key=joined(
            _key(menu.chosen, found, table), f"the {len(kept)} clearest" * (len(kept) < len(tests))
        ),
        picks="attribute",
    )
    finding = _profile(found, every, str(menu.chosen), display)
    return Chart(figure, finding, table, height, menus={"product": menu})


def _key(subject: object, found: Result, table: pd.DataFrame) -> str:
    legend = theme.legend_of({*table["side"].map(COLOURS)}, LEGEND)
    return joined(f"{bold(subject)}, against {bold(found.options['benchmark'])}", legend)


def _interval(found: Result, question: str, row: pd.Series) -> str:
    own, low, high = (spelt(found, question, row[k], "+") for k in ("difference", "low", "high"))
    return f"{own} ({low} to {high})" if low else own


def _sized(found: Result, question: str, rows: pd.DataFrame) -> str:
    sizes = (spelt(found, question, own, "+") for own in rows["difference"])
    return listing(map(with_value, rows.index, sizes))


def _pair_test(found: Result, p: pd.Series) -> Evidence | None:
    return Evidence(PAIR_TESTS[found.options["post_hoc"]], p.min()) if p.count() else None


def _sides(found: Result, name: str, table: pd.DataFrame) -> Finding:
    benchmark = called([found.options["benchmark"]])
    parts = {
        "above": table[table["side"] == "above"],
        "below": table[table["side"] == "below"][::-1],
    }
    said = [
        f"{_sized(found, name, own)} {'are' if len(own) > 1 else 'is'} clearly {side}"
        for side, own in parts.items()
        if len(own)
    ]
    none = f"On {name}, no product clearly differs from the benchmark, {benchmark}."
    test = weakest(_pair_test(found, table["p"]), question_test(found, name))
    if not said:
        return Finding(none, evidence=test)
    ahead = parts["above"].index
    gist = f"{called(ahead, 3)} score{'s' * (len(ahead) == 1)} above the benchmark"
    claim = f"On {name}, {', and '.join(said)} the benchmark, {benchmark}."
    return tested(
        claim, test, none, gist if len(ahead) else "No product is clearly above the benchmark"
    )


def _only_describes(found: Result, name: str) -> bool:
    """More of an attribute is no win, so no one of them may speak for the study."""
    types = found.tables["question_tests"]["type"]
    return len(types) > 1 and types[name] in ("intensity", "tick")


def _clear(found: Result, every: pd.DataFrame) -> pd.DataFrame:
    """The differences that pass, on questions that tell the products apart."""
    tests = found.tables["question_tests"]["p_fdr"].fillna(1)
    p = every["p"].clip(lower=tests[every.index.get_level_values("question")].to_numpy())
    return every.assign(p=p)[(p <= level()) & (every["side"] != "")]


def _how_far(found: Result, every: pd.DataFrame) -> Finding:
    clear, benchmark = _clear(found, every), called([found.options["benchmark"]])
    counts = (
        clear.groupby(level="product").size().reindex(every.index.unique("product"), fill_value=0)
    )
    none = f"No product clearly differs from the benchmark, {benchmark}, on any attribute."
    if clear.empty:
        return Finding(none)
    most, least = (called(counts.index[counts == end], 3) for end in (counts.max(), counts.min()))
    gist = f"{most} differ{'s' * int((counts == counts.max()).sum() == 1)} from the benchmark"
    share = f"on {counts.max()} of {len(every.index.unique('question'))} attributes"
    rest = f"; {least} on {counts.min() or 'none'}" * bool(counts.min() < counts.max())
    claim = f"{gist}, {benchmark}, {share}{rest}."
    return tested(claim, _pair_test(found, clear["p"]), none, f"{gist} {share}")


def _verdicts(found: Result, table: pd.DataFrame) -> Iterator[Finding]:
    """To be no worse is no difference, and so no claim."""
    name, margin = found.options["question"], found.options["margin"]
    benchmark, better = called([found.options["benchmark"]]), found.options["standard"] == BETTER
    worse = f"more than {margin:g} below {benchmark} on {name}"
    goal = (
        f"better than {benchmark} on {name}"
        if better
        else f"as good as {benchmark} on {name}, within the margin of {margin:g}"
    )
    short = f"clearly short of a gain of {margin:g} over {benchmark} on {name}"
    unmet = "No product is shown to meet the action standard"
    bounds = Evidence(f"{PAIR_TESTS[found.options['post_hoc']]} and one-sided bounds")
    for verdict in (MET, UNDECIDED, NOT_MET):  # the most promising products first
        if (own := table[table["verdict"] == verdict]).empty:
            continue
        who = f"{_sized(found, name, own)} {'are' if len(own) > 1 else 'is'}"
        if verdict == UNDECIDED:
            fact = (
                f"Action standard undecided: too few people to tell for "
                f"{_sized(found, name, own)}, against {benchmark} on {name}."
            )
            gist = (
                "Too few people to judge the action standard" if len(own) == len(table) else unmet
            )
            yield Finding(fact, evidence=bounds, gist=gist)
            continue
        failed = short if better else worse
        fact = f"Action standard {verdict}: {who} {goal if verdict == MET else failed}."
        gist = f"{called(own.index, 3)} meet{'s' * (len(own) == 1)} the action standard"
        gist = gist if verdict == MET else unmet
        if better != (verdict == MET):
            yield Finding(fact, evidence=bounds, gist=gist)
        elif better:
            yield planned(fact, _pair_test(found, own["p"]), gist)
        else:
            yield planned(fact, Evidence("one-sided t test", own["worse_p"].min()), gist)


def _profile(found: Result, every: pd.DataFrame, product: str, display: Display) -> Finding:
    clear = _clear(found, every).query("product == @product").droplevel("product")
    clear = clear.sort_values("percent", key=abs, ascending=False)
    ends = {
        word: rows
        for side, word in (("above", "higher"), ("below", "lower"))
        if len(rows := clear["difference"][clear["side"] == side][:3])
    }
    who, benchmark = display.subject(product), called([found.options["benchmark"]])
    none = f"{who} does not clearly differ from {benchmark} on any question."
    if not ends:
        return Finding(none)
    said = [
        f"{word} on {listing(f'{q} ({spelt(found, str(q), d, PLUS)})' for q, d in rows.items())}"
        for word, rows in ends.items()
    ]
    claim = f"{who} is {', and '.join(said)}{',' * (len(said) > 1)} than {benchmark}."
    brief = " and ".join(f"{word} on {rows.index[0]}" for word, rows in ends.items())
    return tested(claim, _pair_test(found, clear["p"]), none, f"is {brief} than the benchmark")


VIEWS = {
    "benchmark": View(
        "Against the benchmark",
        "Each bar is a product's mean less the benchmark's. A whisker that crosses zero means no "
        "clear difference, which is not the same as none. A standard of not being worse is met if "
        "the whole whisker lies above the margin, and one of being better if it lies above zero. "
        "Either is not met if the whole whisker lies below the dashed line.",
        lambda study, display: drawn_from(study.comparison(), TOO_FEW, benchmark, display),
        Basis.COMPARISON,
        ("attribute",),
        needs=ordered_questions,
        menus=QUESTION,
        wide=True,
    ),
    "versus": View(
        "One product against the benchmark",
        "Each bar is the difference on one question; where the scales differ, as a share of its "
        "scale. The numbers beside it are in points.",
        lambda study, display: drawn_from(study.comparison(), TOO_FEW, versus, display),
        Basis.COMPARISON,
        ("product",),
        needs=lambda panel: len(ordered_questions(panel)) > 1,
        menus={"product": "Product"},
        product_colours=False,
        wide=True,
    ),
}
