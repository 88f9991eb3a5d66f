"""Whether groups of people see the products differently, and what the products' design does."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats, Ints
from analysis.core.statistics import effects
from analysis.core.statistics.mixed import product_means
from analysis.errors import MissingInputError, PanelError
from analysis.methods.frame.labelled import index
from analysis.methods.frame.method import Outcome
from analysis.methods.frame.names import find_names
from analysis.methods.questions.families import by_family, families
from analysis.methods.steps.differences import Compared
from analysis.methods.steps.facts import ADD_FACTS, SEGMENT
from analysis.methods.steps.subgroups import SMALL_BASE, classes_of, everyone
from analysis.notes import Note, Topic, about, listing, natural
from analysis.panel import Panel
from analysis.panel.questions import as_text
from analysis.panel.scored import Scored

MOST_FACTORS, MOST_LEVELS = 5, 6
AND = ":"  # joins the factors of an interaction, as in R
CIRCULAR = Note(
    "The segments were made from some of these answers, so on those they are bound to differ, and "
    "are not tested."
)


def subgroup_effects(
    panel: Panel, asked: Mapping[str, Scored], compared: Mapping[str, Compared], by: str, cuts: str
) -> Outcome:
    classes = classes_of(panel, by, cuts)
    groups, made = sorted(classes.unique(), key=natural), _made_from(panel, str(classes.name))
    tests, labels, means = [], [], []
    for name, own in asked.items():
        codes = pd.Index(groups).get_indexer(classes.reindex(own.people).astype(object))
        scores, codes = own.scores[codes >= 0], codes[codes >= 0]
        tested = len(set(codes)) > 1 and own.question.type not in made
        test = effects.group_test(scores, codes) if tested else effects.UNTESTED
        level = effects.level_test(scores, codes, compared[name].means) if tested else (np.nan,) * 2
        tests.append(test | dict(zip(("level_statistic", "level_p"), level, strict=True)))
        for code in np.unique(codes):
            part = scores[codes == code]
            people = (~np.all(np.isnan(part), axis=2)).sum(axis=0)
            labels += [(name, groups[code], product) for product in panel.products]
            means.append(np.column_stack([product_means(part).values, people]))
    if not means:
        raise PanelError(f"Nobody who answered has a {classes.name}. Choose another fact.")
    table = pd.DataFrame(tests, index(list(asked), "question"))
    table.insert(2, "p_fdr", by_family(table["cautious_p"], families(panel)))
    table["level_p_fdr"] = by_family(table["level_p"], families(panel))
    rows = pd.MultiIndex.from_tuples(labels, names=["question", "group", "product"])
    each = pd.DataFrame(np.vstack(means), rows, ["mean", "people"]).astype({"people": int})
    sizes = classes.value_counts().reindex(index(groups, "group")).to_frame("people")
    tables = {"subgroup_tests": table, "subgroup_means": each.dropna(), "subgroups": sizes}
    notes = (*_base_notes(panel, classes, sizes["people"]), *[CIRCULAR] * bool(made))
    return Outcome(tables, notes=notes, resolved={"by": str(classes.name)})


def factor_names(panel: Panel) -> list[str]:
    """The product facts that put the products into a few classes."""
    if panel.extras.products is None:
        return []
    facts = panel.extras.products.reindex(list(panel.products)).dropna(axis=1)
    numbers = facts.select_dtypes("number").columns
    most = [len(facts) // 2 if name in numbers else len(facts) - 1 for name in facts]
    levels = facts.nunique()
    return [str(n) for n in facts.columns[(levels > 1) & (levels <= np.minimum(most, MOST_LEVELS))]]


def factor_effects(
    panel: Panel,
    asked: Mapping[str, Scored],
    compared: Mapping[str, Compared],
    named: Sequence[str],
) -> Outcome:
    design = design_of(panel, named)
    if not design.shape[1]:
        return Outcome()
    tests, labels, means, known = {}, [], [], {}
    classes = {name: _classes(design, term) for name, term in factor_terms(design).items()}
    for question, own in asked.items():
        model = compared[question].model
        there = ~np.isnan(model.values)
        if (key := there.tobytes()) not in known:
            known[key] = _contrasts(design, there)
        for term, contrasts in known[key].items():
            tests[question, term] = effects.term_test(own.scores, model, contrasts)
            for level, members in classes[term].items():
                if (members & there).any():
                    labels.append((question, term, level))
                    means.append(model.values[members & there].mean())
    if not tests:
        return Outcome()
    rows = pd.MultiIndex.from_tuples(list(tests), names=["question", "factor"])
    table = pd.DataFrame(list(tests.values()), rows)
    table.insert(2, "p_fdr", by_family(table["cautious_p"], families(panel)))
    levels = pd.MultiIndex.from_tuples(labels, names=["question", "factor", "level"])
    tables = {"factor_tests": table, "factor_means": pd.DataFrame({"mean": means}, levels)}
    note = Note(f"Tested as design factors of the products: {listing(design.columns)}.")
    return Outcome(
        tables | {"design": design}, notes=(note,), resolved={"factors": tuple(design.columns)}
    )


def _made_from(panel: Panel, fact: str) -> set[str]:
    """The types of question that shaped this fact. Purchase intent follows liking too closely."""
    if fact != SEGMENT or not about(Topic.SEGMENTS, panel.remarks):
        return set()
    return {"liking", "rating"} if panel.rules.hedonic else {panel.rules.asks}


def _base_notes(panel: Panel, classes: pd.Series, sizes: pd.Series) -> Iterator[Note]:
    if len(small := sizes[sizes < SMALL_BASE]):
        groups = listing(f"{name} ({size})" for name, size in small.items())
        yield Note(f"Groups of {classes.name} with fewer than {SMALL_BASE} people: {groups}.")
    if unknown := len(everyone(panel)) - len(classes):
        yield Note(f"In no group, as their {classes.name} is not known: {unknown:,} of the people.")


def design_of(panel: Panel, named: Sequence[str]) -> pd.DataFrame:
    """Products x factors. Unless they are named, one that the others already fix is passed over."""
    facts, products = panel.extras.products, index(panel.products, "product")
    if facts is None and named:
        raise MissingInputError(
            f"Design factors are facts about the products. Add them {ADD_FACTS}."
        )
    facts = pd.DataFrame(index=products) if facts is None else facts.reindex(products)
    chosen = list(find_names(named, facts.columns, "product fact"))
    for name in chosen:
        if facts[name].isna().any() or facts[name].nunique() < 2:
            why = "is not known for" if facts[name].isna().any() else "is the same for"
            raise PanelError(f"{name} {why} every product, so it is no design factor.")
    everything = np.ones(len(products), dtype=bool)
    for name in () if chosen else factor_names(panel):
        tried = [*chosen, name]
        if len(tried) <= MOST_FACTORS and set(tried) <= _contrasts(facts[tried], everything).keys():
            chosen = tried
    if lost := set(chosen) - _contrasts(facts[chosen], everything).keys():
        raise PanelError(
            f"The effect of {listing(sorted(lost))} cannot be told from that of the other factors. "
            "Name fewer."
        )
    return facts[chosen].apply(as_text)


def factor_terms(design: pd.DataFrame) -> dict[str, tuple[str, ...]]:
    terms = [*combinations(design.columns, 1), *combinations(design.columns, 2)]
    return {AND.join(term): term for term in terms}


def _contrasts(design: pd.DataFrame, there: np.ndarray) -> dict[str, Floats]:
    """Of each term that can be told from the rest, among the products that are `there`."""
    codes: dict[str, Ints] = {str(n): pd.factorize(own)[0][there] for n, own in design.items()}
    terms = factor_terms(design)
    found: dict[str, Floats] = {}
    for name, term in terms.items():
        others = [own for own in terms.values() if len(own) <= len(term) and own != term]
        first, *rest = ([codes[factor] for factor in own] for own in (term, *others))
        own = effects.term_contrasts(first, rest)
        if own.shape[1]:
            found[name] = np.eye(len(there))[:, there] @ own
    return found


def _classes(design: pd.DataFrame, term: tuple[str, ...]) -> dict[str, np.ndarray]:
    labels = np.array([" × ".join(row) for row in design[list(term)].to_numpy()], dtype=object)
    return {name: labels == name for name in sorted(set(labels), key=natural)}
