"""The same study with codes for people. It is analysed afresh, so no result can hold a name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from analysis.methods.frame.names import find_names
from analysis.methods.frame.options import AUTO
from analysis.methods.questions.comments import (
    COMMENTS,
    comment_questions,
    common_terms,
    spoken,
    usual_fewest,
)
from analysis.methods.questions.compare import COMPARE
from analysis.methods.questions.terms import Reader
from analysis.methods.run import resolve
from analysis.methods.steps.facts import SEGMENT, in_classes
from analysis.methods.steps.subgroups import Condition, classes_of, people_facts, with_people
from analysis.notes import Note, Topic, about, counted
from analysis.panel import Extras, Panel
from analysis.panel.joined import block_names
from analysis.panel.questions import BY
from analysis.study.model import Study
from analysis.study.settings import Settings

ANONYMISED = Note("Assessors are numbered in their order in the file.", topic=Topic.ANONYMISED)
WORD, UNSPACED = re.compile(r"[^\W\d_]+"), re.compile("[\u3040-\ud7a3]")
FEWEST_UNNAMED = 5  # people who used a word, from which it is kept
Scrub = Callable[[str], str]


def anonymised(study: Study) -> Study:
    """File names, the reader's notes and quotations go too, since any of them may name someone."""
    if about(Topic.ANONYMISED, study.whole.remarks):
        return study
    asked = [study.settings.options.get(own.name) for own in (COMPARE, COMMENTS)]  # they shape it
    study = _without_need_of_facts(_with_terms_for_comments(study))
    panel, codes = study.whole, codes_of(study.whole)
    scrub = _scrubber(codes)
    settings = Settings(_settings(study.settings.stored, panel, codes, scrub))
    coded = _panel(panel, codes, scrub)
    how = f"anonymised {asked}"
    return _still_known(Study(coded, settings, runner=study.runner.derived(how)))


def _with_terms_for_comments(study: Study) -> Study:
    """A quotation may name anyone, but the words that many people used can still be counted."""
    panel, servings = study.whole, study.whole.extras.servings
    if servings is None or not (questions := comment_questions(panel)) or panel.rules.rounds:
        return study
    options = study.settings.options
    own = resolve(COMMENTS, panel.kind, study.options(COMMENTS))[0]
    languages = spoken(panel) if own["language"] == AUTO else [str(own["language"])]
    fewest = max(int(str(own["fewest"] or usual_fewest(panel))), FEWEST_UNNAMED)
    texts = {name: common_terms(panel, name, Reader(languages), fewest) for name in questions}
    options[COMMENTS.name] = {**options.get(COMMENTS.name, {}), "language": languages[0]}
    whole = replace(panel, extras=replace(panel.extras, servings=servings.assign(**texts)))
    return replace(study.changed(options=options), whole=whole)


def _without_need_of_facts(study: Study) -> Study:
    """Facts will be in coarse classes, so the filter names its people and the cuts are made now."""
    panel, options = study.whole, study.settings.options
    pins = {
        key: {**pin, "only": _named(panel, Settings(pin))}
        for key, pin in study.settings.part("pins").items()
    }
    by, facts = study.options(COMPARE).get("by"), panel.extras.assessors
    if by and facts is not None and not study.names_segments(COMPARE):
        classes = classes_of(
            study.everything.active(), str(by), str(options[COMPARE.name].pop("cuts", ""))
        )
        panel = replace(
            panel,
            extras=replace(panel.extras, assessors=facts.assign(**{str(classes.name): classes})),
        )
    changed = study.changed(only=_named(study.whole, study.settings), options=options, pins=pins)
    return replace(changed, whole=panel)


def _named(panel: Panel, settings: Settings) -> list[Condition]:
    return [with_people(panel, condition) for condition in settings.only]


def _still_known(study: Study) -> Study:
    """Without the choices that name a column which was withheld."""
    options, without = study.settings.options, dict(study.settings.part("without"))
    facts = {str(name).casefold() for name in (*people_facts(study.whole), SEGMENT)}
    if str(options.get(COMPARE.name, {}).get("by", SEGMENT)).casefold() not in facts:
        del options[COMPARE.name]["by"]
    if names := without.get("attribute"):
        without["attribute"] = [name for name in names if name in study.whole.droppable]
    return study.changed(options=options, without=without)


def codes_of(panel: Panel) -> dict[str, str]:
    """In a questionnaire the people are the rows. Those without scores come last."""
    liking, rows = panel.extras.liking, panel.rules.rows_are_people
    servings = None if rows else panel.extras.servings
    people = [
        *(panel.products if rows else ()),
        *panel.assessors,
        *(() if liking is None else liking),
        *(() if servings is None else filter(None, servings.index.unique(0))),
    ]
    names = list(dict.fromkeys(map(str, people)))
    # Codes that look like the study's own would be taken for those people.
    taken = {name.casefold()[:1] for name in names if re.fullmatch(r"\D[ _-]?\d+", name)}
    letter = next((own for own in "AXZ" if own.casefold() not in taken), "Anon")
    return {name: f"{letter}{n:0{len(str(len(names)))}}" for n, name in enumerate(names, 1)}


def _scrubber(codes: Mapping[str, str], *, parts: bool = False) -> Scrub:
    """Replace names within other text, whatever their case and accents.

    With `parts`, a first or last name by itself counts too. Text that is nothing but a name is
    left alone: an attribute called Rose is not the assessor of that name.
    """
    names = {_folded(name): code for name, code in codes.items()}
    if parts:
        words = [(word, code) for name, code in names.items() for word in WORD.findall(name)]
        times = Counter(word for word, _ in words)
        names = {word: code for word, code in words if times[word] < 3} | names
    # Chinese and Japanese have shorter names, and no spaces around them.
    patterns = [
        re.escape(name) if UNSPACED.search(name) else rf"(?<![a-z\d]){re.escape(name)}(?![a-z\d])"
        for name in sorted(names, key=len, reverse=True)
        if len(name) > 2 - bool(UNSPACED.search(name)) and WORD.search(name)
    ]
    # At the end of a level's name stands its assessor's, however short.
    patterns.append(f"(?<={BY})(?:{'|'.join(map(re.escape, names))})$")
    found = re.compile("|".join(patterns))

    def scrub(text: str) -> str:
        for at in reversed([*found.finditer(folded := _folded(text))]):
            if parts or at[0] != folded:
                text = text[: at.start()] + names[at[0]] + text[at.end() :]
        return text

    return scrub


def _folded(text: str) -> str:
    """In lower case and without accents, letter for letter."""
    return "".join(
        own if UNSPACED.match(own) else unicodedata.normalize("NFD", own.lower())[0] for own in text
    )


def _panel(panel: Panel, codes: Mapping[str, str], scrub: Scrub) -> Panel:
    rows, extras, course = panel.rules.rows_are_people, panel.extras, panel.extras.course
    count = counted(len(panel.remarks), "note")
    withheld = Note(f"Withheld, as they may name people: {count} on the file.")
    liking = None if extras.liking is None else extras.liking.rename(columns=codes)
    return replace(
        panel,
        products=tuple(codes[name] for name in panel.products) if rows else panel.products,
        assessors=tuple(codes[name] for name in panel.assessors),
        attributes=panel.attributes if panel.rules.square else tuple(map(scrub, panel.attributes)),
        levels=tuple(map(scrub, panel.levels)),
        sessions=tuple(map(scrub, panel.sessions)),
        ignored=(),
        questions=tuple(
            replace(q, name=scrub(q.name), levels=tuple(map(scrub, q.levels)))
            for q in panel.questions
        ),
        remarks=(ANONYMISED, *[withheld] * bool(panel.remarks)),
        extras=Extras(
            _classes(extras.products, codes, scrub) if rows else _texts(extras.products, scrub),
            _classes(extras.assessors, codes, scrub),
            None if rows else _servings(panel, codes, scrub),
            None if rows else liking,
            extras.group,
            extras.order,
            course and replace(course, spells=_spells(course.spells, codes, scrub)),
        ),
    )


def _spells(spells: pd.DataFrame, codes: Mapping[str, str], scrub: Scrub) -> pd.DataFrame:
    known = spells[spells.index.get_level_values("assessor").isin(list(codes))]
    names = {name: scrub(name) for name in known.index.unique("attribute")}
    return known.rename(index=codes, level="assessor").rename(index=names, level="attribute")


def _classes(
    facts: pd.DataFrame | None, codes: Mapping[str, str], scrub: Scrub
) -> pd.DataFrame | None:
    """Only facts whose classes are mostly shared; a surname or an address is not."""
    if facts is None:
        return None
    table = in_classes(facts, facts.index[facts.index.isin(list(codes))])
    return _texts(table.loc[:, 2 * table.nunique() <= table.count()].rename(index=codes), scrub)


def _servings(panel: Panel, codes: Mapping[str, str], scrub: Scrub) -> pd.DataFrame | None:
    """Only what an analysis uses: answers on a scale, and the words of a sort or napping."""
    if (table := panel.extras.servings) is None:
        return None
    words = table.select_dtypes(exclude="number") if panel.rules.rounds else ()
    used = {*(q.name for q in panel.questions if q.low is not None), *words}
    used |= {*comment_questions(panel), *filter(None, [panel.extras.order])}
    table = table.loc[table.index.get_level_values(0).isin(list(codes)), table.columns.isin(used)]
    coded = table.rename(index=codes, level=0)
    table = coded.rename(index=lambda r: scrub(r) if isinstance(r, str) else r, level=2)
    return _texts(table, _scrubber(codes, parts=True)) if used else None


def _texts(table: pd.DataFrame | None, scrub: Scrub) -> pd.DataFrame | None:
    if table is None or table.empty:
        return None
    scrubbed = table.map(lambda cell: scrub(cell) if isinstance(cell, str) else cell)
    return scrubbed.rename(columns=scrub)


def _settings(
    own: Mapping[str, Any], panel: Panel, codes: Mapping[str, str], scrub: Scrub
) -> dict[str, Any]:
    """The study's settings, or a pin's."""
    rows, found = panel.rules.rows_are_people, dict(own)
    people = ("assessor", "product") if rows else ("assessor",)
    found |= {noun: codes.get(own[noun]) for noun in people if own.get(noun)}
    found |= {key: scrub(own[key]) for key in ("attribute", "trait", "questions") if own.get(key)}
    title = _scrubber(codes, parts=True)
    found |= {key: title(own[key]) for key in ("comment", "term") if own.get(key)}
    if own.get("only"):
        found["only"] = [
            [scrub(fact), title(value), [codes[name] for name in names if name in codes]]
            for fact, value, names in own["only"]
        ]
    changes: dict[str, Callable[[Any, Any], Any]] = {
        "without": lambda noun, names: (
            [codes.get(n, n) for n in names if n in codes or n in block_names(panel)]
            if noun in people
            else [*map(scrub, names)]
            if noun == "attribute"
            else names
        ),
        "options": lambda _, chosen: {
            k: _option(k, v, panel, codes, scrub) for k, v in chosen.items()
        },
        "pins": lambda _, pin: _settings(pin, panel, codes, scrub),
        "figures": lambda _, edits: _edits(edits, panel, codes, scrub),
        "report": lambda key, own: _of_report(key, own, scrub, title),
        "style": lambda key, value: (
            None
            if rows and key in ("names", "colours")
            else {scrub(old): title(new or "") for old, new in value.items()}
            if key == "attributes"
            else value
        ),
    }
    for key, change in changes.items():
        if own.get(key):
            found[key] = {name: part and change(name, part) for name, part in own[key].items()}
    return found


def _of_report(key: str, own: Any, scrub: Scrub, title: Scrub) -> Any:
    if key == "findings":
        return {
            scrub(k): {**one, "text": title(str(one.get("text") or ""))}
            for k, one in own.items()
            if one
        }
    return (
        None
        if key == "template"
        else title(str(own))
        if key in ("title", "client", "objective", "date")
        else own
    )


def _option(name: str, value: Any, panel: Panel, codes: Mapping[str, str], scrub: Scrub) -> Any:
    side = "column" if panel.rules.groups else "row" if panel.rules.rows_are_people else None
    if name.endswith("_set") or name in ("supplementary_tables", f"supplementary_{side}s"):
        given = [value] if isinstance(value, str) else value
        facts = () if panel.extras.products is None else panel.extras.products.columns
        return [codes.get(one, one) for one in find_names(given, [*codes, *facts], "assessor")]
    if name == f"{side}_groups":
        return re.sub(r"[^,;]+", lambda part: codes.get(part[0].strip(), part[0]), value)
    if isinstance(value, list):
        return [scrub(one) for one in value]
    return scrub(value) if isinstance(value, str) else value


def _edits(
    own: Mapping[str, Any], panel: Panel, codes: Mapping[str, str], scrub: Scrub
) -> dict[str, Any]:
    labels = {}
    for key, offset in (own.get("labels") or {}).items():
        axis, _, name = key.partition(":")
        product = name in panel.products and not panel.rules.rows_are_people
        labels[f"{axis}:{name if product else codes.get(name) or scrub(name)}"] = offset
    return {**own, "title": _scrubber(codes, parts=True)(own.get("title") or ""), "labels": labels}
