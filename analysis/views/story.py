"""What the page and the reports make of a kind that has a method of its own.

Tabs, findings, slides, the study's error rate and the methods paragraph all follow from this.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from analysis.methods.frame.method import Result


@dataclass(frozen=True)
class Told:
    """What the pages that every report has should say. The mappings are by a line's lead."""

    task: str = ""
    design: Mapping[str, str] = field(default_factory=dict)
    trust: str = ""  # if no other analysis has a verdict on the evidence
    checks: Mapping[str, str] = field(default_factory=dict)
    methods: str = ""


@dataclass(frozen=True)
class Story:
    """Its views draw on `Results.own`, so they stay whichever method is chosen."""

    topic: str = ""  # of its findings
    places: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # after the overview
    # A view, by its label. Those of its details that have a gist go with it.
    headlines: Mapping[str, str] = field(default_factory=dict)
    slides: Mapping[str, str] = field(default_factory=dict)  # a view, by its section
    in_turns: Collection[str] = ()  # those of the slides that take the products a few at a time
    each_product: Mapping[str, str] = field(default_factory=dict)  # a view, by its line's lead
    terms: Mapping[str, str] = field(default_factory=dict)  # for the appendix
    # Views that have too little to say of this result for a finding or a slide.
    untold: Callable[[Result], Collection[str]] = lambda _found: ()
    main_p: Callable[[Result], float] = lambda _found: 1  # that the study is all noise
    told: Callable[[Result], Told] = lambda _found: Told()
