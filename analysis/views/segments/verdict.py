"""The one verdict on segments, which every figure of them repeats or obeys."""

from analysis.core.statistics.testing import level
from analysis.methods.frame.method import Result
from analysis.notes import Evidence, Finding, Topic, about, listing
from analysis.views.claims import passed, tested

PENDING = Finding("The test for segments has not finished.")
MAY_BE_NOISE = "No test found these segments, so their differences may be noise."


def segments_test(segments: Result | None) -> Evidence | None:
    """That for distinct segments if it passed, or else the stronger of the two."""
    if segments is None or (p := segments.summary.get("clusters_p")) is None:
        return None
    gain_p = segments.summary.get("segment_gain_p", 1)
    if p <= level() or p <= gain_p:
        return Evidence("test for distinct segments", p)
    gain = segments.summary.get("segment_gain_percent", 0)
    return Evidence(f"test of prediction by segments (gain: {gain:z.0f}%)", gain_p)


def divides(segments: Result | None) -> bool:
    return passed(segments_test(segments))


def hedge(segments: Result) -> str:
    """For segments that barely pass one test and fail the other."""
    p, gain_p = (segments.summary.get(name, 0) for name in ("clusters_p", "segment_gain_p"))
    return " The evidence for them is slight." * bool(level() / 2 < p <= level() < gain_p)


def sizes_of(segments: Result) -> list[int]:
    return segments.tables["homogeneity"]["size"].drop("Set aside", errors="ignore").tolist()


def verdict(segments: Result) -> Finding:
    """Distinct segments, differences by degrees or noise; and what is shown, if that is other."""
    test, sizes, summary = segments_test(segments), sizes_of(segments), segments.summary
    count, hedonic = int(summary["recommended_clusters"]), segments.data.rules.hedonic
    as_found = test is not None and segments.options["clusters"] == count
    people = listing(f"{size:,}" for size in sizes) if len(sizes) <= 6 else ""
    of = f", of {people} people" * bool(people and len(sizes) > 1)
    shown = f" Shown as asked: {len(sizes)} groups{of}." * (len(sizes) > 1 and not as_found)
    shown += " It is shown undivided, as asked." * (len(sizes) == 1 < count and test is not None)
    if aside := int(segments.tables["homogeneity"]["size"].get("Set aside", 0)):
        shown += (
            f" Set aside as atypical: {aside:,} (agreement below {segments.options['rho']:.2f})."
        )
    if len(sizes) > 1 and (silent := len(segments.tables["clusters"]) - sum(sizes) - aside):
        shown += f" In none, for telling no products apart: {silent:,}."
    if test is None:
        untestable = segments.options["resamples"] and about(Topic.UNTESTED, segments.full_notes)
        return Finding((untestable or PENDING).fact + shown)
    count, of = (len(sizes), of) if as_found else (count, "")
    what = "liking" if hedonic else "how people see the products"
    if summary["clusters_p"] <= level():
        claim = f"There are {count} distinct segments in {what}{of}.{hedge(segments)}"
    else:
        claim = (
            f"{'Tastes' if hedonic else 'Perceptions'} differ by degrees, with no clear gap "
            f"between groups; {count} segments{of}{',' * bool(of)} sum them up best."
        )
    none = f"No clear segments in {what}: the differences between people may be noise."
    return tested(claim + shown, test, none + shown)


def as_segment(label: object) -> str:
    """The tables say "Cluster 2", as CLUSTATIS does. Figures and findings say "Segment 2"."""
    return str(label).replace("Cluster", "Segment")
