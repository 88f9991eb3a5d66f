"""A panel with the analyst's settings, and every result that follows from them.

The page and the reports both draw from this, so they cannot disagree.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import or_

import pandas as pd

from analysis.core.sparsity import STEPS
from analysis.core.statistics.testing import Testing
from analysis.errors import MissingInputError
from analysis.methods.frame.method import Method, Result
from analysis.methods.frame.options import ALPHA, AUTO, KEEP, RESAMPLES
from analysis.methods.frame.tables import LazyTables, Similarities
from analysis.methods.products.performance import PERFORMANCE
from analysis.methods.products.preference import BASES, PREFERENCE_MAP
from analysis.methods.questions.comments import COMMENTS
from analysis.methods.questions.compare import COMPARE, named_product
from analysis.methods.questions.ideals import IDEALS
from analysis.methods.questions.jar import JAR
from analysis.methods.questions.ranking import RANKING
from analysis.methods.registry import METHODS, block_for, find_method
from analysis.methods.run import Sweep, resolve
from analysis.methods.segments.clustatis import CLUSTATIS
from analysis.methods.steps.facts import SEGMENT, assessor_traits, with_segments
from analysis.methods.steps.preparation import NORMALISATIONS, SUPPLEMENTARY
from analysis.methods.steps.subgroups import dividing_facts
from analysis.notes import Topic
from analysis.panel import Panel
from analysis.reading.origin import Origin
from analysis.study.edits import Names, edited, renamed_panel
from analysis.study.names import product_names, question_names, with_own
from analysis.study.runner import MethodCall, Runner
from analysis.study.scope import narrowed, scope_of, still_possible
from analysis.study.settings import NOUNS, SELECTION, Settings, one_line
from analysis.views.frame import Basis
from analysis.views.registry import VIEWS
from analysis.views.tabs import tabs

DRAWS, REFITS = 1000, 100
LETTERED = (PERFORMANCE, PREFERENCE_MAP, RANKING)  # they follow the study's test of pairs
APART = {"adjusted_means": "question_means", "letters": "question_letters"}  # from the attributes'
OF_ANY_MAP = ("attribute_tests", "characteristic_p", "pairs_by_attributes")
Options = Mapping[str, object]
PREPARING = ("scale", "squared", "double_center", *(option.name for option in NORMALISATIONS))


@dataclass(frozen=True, eq=False)
class Study:
    whole: Panel  # as it was read
    settings: Settings = field(default_factory=Settings)
    origin: Origin = field(default_factory=Origin)
    runner: Runner = field(default_factory=Runner, repr=False)
    as_edited: bool = False  # whether its results have the analyst's names and flips
    tidy: bool = True  # and the file's other names as a person would write them

    def changed(self, **keys: object) -> "Study":
        return replace(self, settings=self.settings.changed(**keys))

    def edited(self) -> "Study":
        """As figures and reports show it."""
        changed = any(self.names) or self.settings.edits.flipped
        return self._edited if changed and not self.as_edited else self

    @cached_property
    def _edited(self) -> "Study":
        return replace(self, as_edited=True)

    def as_filed(self) -> "Study":
        """As a workbook has it: with no other names than the analyst's own."""
        return replace(self, as_edited=True, tidy=False)

    @property
    def usual_title(self) -> str:
        words = self.origin.title.replace("_", " ")
        return words.capitalize() if words.islower() else words

    @property
    def title(self) -> str:
        return one_line(self.settings.part("report").get("title")) or self.usual_title

    @cached_property
    def panel(self) -> Panel:
        """The questions and the subgroup that are being analysed, with nobody left out."""
        return block_for(self.settings.method, narrowed(self.whole, self.settings))

    @cached_property
    def everything(self) -> "Study":
        """With the block that still has all the study's questions beside it."""
        same = not self.settings.questions and self.panel.kind == self.whole.kind
        return self if same else self.changed(questions=None, method=None)

    def scoped(self, scope: Mapping[str, object]) -> "Study":
        """As it was for the call that has this scope."""
        return self.changed(**{"only": None, "without": None, **scope})

    @cached_property
    def testing(self) -> Testing:
        own = self.options(COMPARE)
        alpha = float(str(ALPHA.parse(own.get(ALPHA.name, ALPHA.default))))
        test = str(COMPARE.option("post_hoc").parse(own["post_hoc"])) if "post_hoc" in own else ""
        return Testing(alpha, test, self.benchmark * (test == "dunnett"))

    @property
    def benchmark(self) -> str:
        return named_product(self.whole, str(self.options(COMPARE).get("benchmark", "")))

    @cached_property
    def method(self) -> Method:
        return find_method(self.settings.method, self.panel)

    @property
    def unanswered(self) -> bool:
        """Whether the method has a question that the page must still put."""
        chosen = self.settings.options.get(self.method.name, {})
        asked = (option for option in self.method.options if option.question(self.panel))
        return any(chosen.get(option.name, AUTO) == AUTO for option in asked)

    @property
    def clusterer(self) -> Method:
        return METHODS[self.method.clusterer]

    @cached_property
    def tabs(self) -> dict[str, list[str]]:
        chosen = self.options(COMPARE)
        idle = set() if chosen.get("benchmark") else {"benchmark", "versus"}
        idle |= set() if chosen.get("by") or self._usual_fact else {"subgroups"}
        every = tabs(self.method, self.panel).items()
        found = {place: [name for name in names if name not in idle] for place, names in every}
        return {place: names for place, names in found.items() if names}

    @property
    def _usual_fact(self) -> str:
        return next(iter(dividing_facts(self.panel)), "")

    @property
    def views(self) -> set[str]:
        return {name for names in self.tabs.values() for name in names}

    @property
    def basis(self) -> Basis:
        return reduce(or_, (VIEWS[name].basis for name in self.views), Basis.NONE)

    @property
    def draws(self) -> int:
        asked = self.settings.options.get(self.method.name, {}).get("resamples", 0)
        return int(str(RESAMPLES.parse(asked))) or DRAWS

    @property
    def left_out(self) -> tuple[str, ...]:
        return tuple(name for noun in NOUNS for name in self.absent(noun))

    def absent(self, noun: str) -> tuple[str, ...]:
        """All that is left out, whether before or after the block was made."""
        before = Settings(scope_of(self.settings, self.whole)).without(noun)
        return before if noun == "attribute" else (*before, *self.without(noun))

    def without(self, noun: str) -> tuple[str, ...]:
        """Those left out, but for any who answered only the study's other questions."""
        names, servings = self.settings.without(noun), self.whole.extras.servings
        if not names:
            return names
        others = set(getattr(self.whole, f"{noun}s"))
        others |= set() if servings is None else set(servings.index.unique(noun))
        others -= set(getattr(self.panel, f"{noun}s"))
        return tuple(name for name in names if name not in others)

    @cached_property
    def names(self) -> Names:
        edits, whole = self.settings.edits, self.whole
        products, asked = (product_names(whole), question_names(whole)) if self.tidy else ({}, {})
        questions = dict.fromkeys([*(q.name for q in whole.questions), *whole.attributes])
        return Names(
            with_own(products, edits.names, self.panel.products) if products or edits.names else {},
            with_own(asked, edits.attributes, questions) if asked or edits.attributes else {},
        )

    def options(self, method: Method) -> Options:
        """As chosen, but for what leaving someone out has made impossible."""
        chosen = dict(self.settings.options.get(method.name, {}))
        gone = set(self.left_out)
        chosen = still_possible(chosen, self._lapsed()) if method is COMPARE else chosen
        people = max(len(self.panel.assessors) - len(self.without("assessor")), 1)
        for option in method.options:
            value = chosen.get(option.name)
            if option.name == "row_sparsity":
                chosen[option.name] = self.settings.row_sparsity
            elif isinstance(value, list | tuple):
                chosen[option.name] = [name for name in value if name not in gone]
            elif option.name in ("clusters", "subspaces") and isinstance(value, int):
                chosen[option.name] = min(value, people)
        return chosen

    def _lapsed(self) -> set[str]:
        """The products, questions and facts that exclusions and the filter have taken away."""
        gone = {*self.settings.without("product"), *self.settings.without("attribute")}
        if self.settings.only:
            whole, part = self.whole, self.everything.panel
            gone |= {*whole.products, *dividing_facts(whole)} - {
                *part.products,
                *dividing_facts(part),
            }
        return gone

    def result(self) -> Result:
        """The chosen method at the chosen sparsity."""
        if not (self.method.sparse and any(self._sparsities().values())):
            return self.classical()
        if round(self.settings.sparsity * STEPS, 6).is_integer():
            return self._shown(self.sweep().at(self.settings.sparsity))
        return self._run(self._call(self.method, **self._sparsities()))

    def classical(self) -> Result:
        if self.method is self.clusterer:  # the test decides how many there are
            return self.segments()
        return self._run(self._classical(resamples=0))

    def tests(self) -> Result | None:
        """The classical analysis with its tests and ellipses, if they are ready.

        A method without tests of its own has only the verdict on the usual map of these data.
        """
        if self.method.sparse:
            call = self._classical(self.draws)  # the same, whatever the slider is set to drop
            options = {name: own for name, own in call.options.items() if name != KEEP.name}
            return self._if_ready(replace(call, options=options))
        if not self.panel.rules.map_for_liking or len(self.panel.products) < 2:
            return None
        usual = BASES[self.panel.rules.map_for_liking]
        found = self._if_ready(replace(self._call(usual), options={"resamples": self.draws}))
        if found is None:
            return None
        summary = {name: p for name, p in found.summary.items() if name == "map_p"}
        notes = tuple(note for note in found.full_notes if note.topic is Topic.MAP)
        tables = {name: found.tables[name] for name in found.tables if name in OF_ANY_MAP}
        return replace(found, tables=tables, summary=summary, full_notes=notes)

    def validated(self, *, resampled: bool = False) -> Result:
        """The map on screen, with the checks that are too slow for every step of the slider."""
        if not any(self._sparsities().values()):
            return self.classical()
        used = self.result().options
        fixed = {name: used[name] for name in (*self._sparsities(), "dimensions")}
        return self._run(self._call(self.method, **fixed, resamples=REFITS * resampled))

    def own(self) -> Result:
        """Of the method that this kind of data has to itself, whichever is chosen."""
        return self._run(self._call(METHODS[self.panel.rules.usual_method]))

    def performance(self) -> Result:
        return self._run(self._call(PERFORMANCE))

    def liking(self) -> Result:
        return self._run(self._call(PREFERENCE_MAP))

    def comparison(self) -> Result | None:
        """Of the products on every question, whichever block the map is of."""
        return self._compared(by="", cuts="")

    def subgroups(self) -> Result | None:
        """The same by the chosen fact, or else by the first."""
        fact = self.options(COMPARE).get("by") or self._usual_fact
        return self._compared(by=fact) if fact else None

    def ranking(self) -> Result | None:
        return self._if_possible(self._call(RANKING))

    def jar(self) -> Result | None:
        return self._if_possible(self._call(JAR))

    def ideals(self) -> Result | None:
        return self._if_possible(self._call(IDEALS))

    def comments(self) -> Result | None:
        return self._if_possible(self._call(COMMENTS))

    def traits(self) -> pd.DataFrame:
        return assessor_traits(self.panel)

    def segment_fact(self) -> dict[str, int]:
        """Each assessor's segment, for an analysis that takes it as it would any other fact."""
        found = self._run(self._segments(resamples=self.draws, refits=0))
        if (clusters := found.tables["clusters"]["cluster"]).max() < 2:
            raise MissingInputError(
                "No segments were found. To use some anyway, ask for a number of clusters."
            )
        return {str(who): int(number) for who, number in clusters.items()}

    def active(self) -> Panel:
        """Without what is left out, and with the segments as a fact if the method names them."""
        without = self.without
        panel = self.panel.without(assessors=without("assessor"), products=without("product"))
        if self.names_segments(self.method):
            panel = with_segments(panel, self.segment_fact())
        return renamed_panel(panel, self.names) if self.as_edited else panel

    def with_everyone(self) -> Result | None:
        """The classical analysis with the assessors put back, if any are left out."""
        if not self.without("assessor"):
            return None
        return self.changed(without={**self.settings.part("without"), "assessor": []}).classical()

    def sweep(self) -> Sweep:
        return self.runner.run(replace(self._call(self.method), whole_path=True), self.panel)

    def segments(self, *, steady: bool = False) -> Result:
        """With their test if that is ready, or if `steady` with that and their stability."""
        call = self._segments(resamples=self.draws, refits=REFITS * steady)
        return self._run(call) if steady else self._if_ready(call) or self.untested_segments()

    def untested_segments(self) -> Result:
        """Undivided, unless a number was asked for, so that no verdict precedes the test's."""
        asked = self.options(self.clusterer).get("clusters", AUTO)
        return self._run(self._segments(resamples=0, clusters=1 if asked == AUTO else asked))

    def tastes(self, *, steady: bool = False) -> Result | None:
        """The tested segments of liking, if they are ready."""
        effort = {"resamples": self.draws, "refits": REFITS * steady}
        if self.panel.rules.hedonic:
            call = self._segments(**effort)
        else:
            call = replace(self._call(CLUSTATIS), options=effort, of_liking=True)
        return self._run(call) if steady else self._if_ready(call)

    def results(self, basis: Basis) -> list[Result]:
        """The method's, and those of these other analyses."""
        return [self.result(), *self.others(basis)]

    def others(self, basis: Basis) -> list[Result]:
        others: dict[Basis, Callable[[], Result | None]] = {
            Basis.OWN: self.own,
            Basis.TESTS: self.tests,
            Basis.SEGMENTS: self.segments,
            Basis.PERFORMANCE: self.performance,
            Basis.LIKING: self.liking,
            Basis.COMPARISON: self.comparison,
            Basis.SUBGROUPS: self.subgroups,
            Basis.RANKING: self.ranking,
            Basis.JAR: self.jar,
            Basis.IDEALS: self.ideals,
            Basis.COMMENTS: self.comments,
        }
        return list(filter(None, (others[s]() for s in others if s in basis)))

    def tables(self) -> LazyTables:
        """Of all that its views draw on. Where two have one of the same name, it is the first's."""
        tables: dict[str, pd.DataFrame | Similarities] = {}
        for result in self.results(self.basis):
            apart = result.method == COMPARE.name != self.method.name
            own = {APART.get(n, n) if apart else n: table for n, table in result.stored.items()}
            tables |= {name: table for name, table in own.items() if name not in tables}
        return LazyTables(tables)

    def data(self) -> dict[str, pd.DataFrame]:
        """What was read, with nobody left out."""
        extras = self.whole.extras
        kept = {"product_facts": extras.products, "assessor_facts": extras.assessors}
        kept |= {"liking": extras.liking, "other_columns": extras.servings}
        kept["spells_as_read"] = extras.course.spells if extras.course else None
        tables = {name: table for name, table in kept.items() if table is not None}
        return {"scores_as_read": self.whole.long_table()} | tables

    def _sparsities(self) -> dict[str, object]:
        rows = self.options(self.method).get("row_sparsity")
        of_rows = {} if rows is None else {"row_sparsity": rows}
        return {"sparsity": self.settings.sparsity} | of_rows

    def _classical(self, resamples: int) -> MethodCall:
        plain = dict.fromkeys(self._sparsities(), 0) | {"resamples": resamples}
        return self._call(self.method, **plain if self.method.sparse else {})

    def _segments(self, **effort: object) -> MethodCall:
        """The clusters of the tables as the chosen method prepares them, so tree and RV agree."""
        own = resolve(self.method, self.panel.kind, self.options(self.method))[0]
        shared = own.keys() & {*PREPARING, "seed"} & {o.name for o in self.clusterer.options}
        options = {name: own[name] for name in shared}
        options |= self.method.tree if self.panel.rules.intensities else {}
        aside = [option.name for option in SUPPLEMENTARY if own.get(option.name)]
        # Asking the method itself would be circular if it takes its sets from the segments.
        spelt = self.classical().options if aside and not self.names_segments(self.method) else own
        used = {name: spelt[name] for name in aside}
        return replace(self._call(self.clusterer, **options, **effort), aside=used)

    def _call(self, method: Method, **changes: object) -> MethodCall:
        left_out = self.without("assessor"), self.without("product")
        options = {**self.options(method), **changes}
        named = self.names_segments(method) and changes.get("by") != ""
        testing = self.testing if method in LETTERED else Testing(self.testing.alpha)
        return MethodCall(
            method.name,
            options,
            *left_out,
            {},
            segments=self.segment_fact() if named else None,
            testing=testing,
            scope=scope_of(self.settings, self.whole),
        )

    def _compared(self, **changes: object) -> Result | None:
        """Segments are those on the page, whichever block they were made from."""
        whole, call = self.everything, self._call(COMPARE, **changes)
        people, products = map(whole.without, SELECTION)
        call = replace(call, without_assessors=people, without_products=products)
        return whole._if_possible(replace(call, scope=scope_of(whole.settings, self.whole)))

    def _if_possible(self, call: MethodCall) -> Result | None:
        with suppress(MissingInputError):
            return self._run(call)
        return None

    def names_segments(self, method: Method) -> bool:
        facts, chosen = self.panel.extras.assessors, self.options(method)
        named = {str(chosen.get(o.name)).casefold() for o in method.options if o.assessor_fact}
        return SEGMENT.casefold() in named and (facts is None or SEGMENT not in facts)

    def _run(self, call: MethodCall) -> Result:
        return self._shown(self.runner.run(call, self.panel))

    def _if_ready(self, call: MethodCall) -> Result | None:
        found = self.runner.if_ready(call, self.panel)
        return found and self._shown(found)

    def _shown(self, result: Result) -> Result:
        if not self.as_edited:
            return result
        return edited(result, self.names, self.settings.edits.flipped)
