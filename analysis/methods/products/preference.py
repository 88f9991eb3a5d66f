"""Preference maps: internal, from liking alone, and external, on a map of what was perceived."""

import numpy as np
import pandas as pd

from analysis.core.arrays import Floats
from analysis.core.decomposition import Problem, single_groups
from analysis.core.gaps import filled_scores
from analysis.core.multitable import centred, correlations
from analysis.core.statistics.comparisons import false_discovery
from analysis.core.statistics.mixed import between_people
from analysis.core.statistics.preference import TERMS, Models, regressions
from analysis.errors import PanelError
from analysis.methods.frame.labelled import by_dimension
from analysis.methods.frame.method import Method, Outcome, Tables, noted
from analysis.methods.frame.options import AUTO, Option
from analysis.methods.maps.correspondence import CA
from analysis.methods.maps.distatis import DISTATIS
from analysis.methods.maps.mfa import MFA
from analysis.methods.maps.pca import PCA
from analysis.methods.maps.statis import STATIS
from analysis.methods.products.penalties import penalties
from analysis.methods.steps import factor
from analysis.methods.steps.cluster_tables import classical_map
from analysis.methods.steps.differences import compared_scores, lettered
from analysis.methods.steps.facts import liking_table, one_each
from analysis.notes import Note, Weight, counted, listing
from analysis.panel import Panel
from analysis.panel.completion import group_notes

BASES = {method.name: method for method in (STATIS, DISTATIS, MFA, CA, PCA)}
MODELS = {name: name.capitalize() for name in TERMS}
NO_MAPS = Note(
    "Nobody scored two products, so the means are compared between people, and there is no map of "
    "who likes what."
)
SPARE = 3  # products beyond a model's terms, with fewer of which it mostly fits noise


def preference_map(panel: Panel, *, model: str, scale: bool) -> Outcome:
    """Both maps, mean liking, and the penalties where the same people described the products."""
    liking = liking_table(panel)
    if one_each(panel):
        return (
            Outcome({"liking": liking}, notes=(NO_MAPS,)) | _mean_liking(liking) | penalties(panel)
        )
    if not (liking.max() > liking.min()).any():
        raise PanelError("Nobody likes one product more than another, so there is nothing to map.")
    means, internal = _mean_liking(liking), _internal(liking, scale)
    tables = {"liking": liking, "liking_means": means.tables["liking_means"], **internal}
    if panel.rules.hedonic:
        tables |= {name: internal[f"internal_{name}"] for name in ("scores", "eigenvalues")}
        based = Outcome()
    else:
        base = BASES[panel.rules.map_for_liking]
        found = factor.classical(base, panel).tables
        shown = ("scores", "eigenvalues", "attribute_correlations", "attribute_use")
        tables |= {name: found[name] for name in shown if name in found}
        tables |= _drivers(panel, tables["liking_means"]["mean"])
        fact = f"Unless another method's map is shown, liking is modelled on that of {base.title}."
        based = noted(Note(fact))
    models, warning = external(tables["scores"].iloc[:, :2], liking, model)
    fits = pd.DataFrame(models.coefficients, liking.columns[models.consumers], TERMS[models.model])
    tables["consumer_models"] = fits.assign(r_squared=models.r_squared, p=models.p)
    shares = 100 * models.satisfied(plane_of(tables["scores"].iloc[:, :2]))
    tables["satisfied"] = pd.DataFrame({"percent": shares}, tables["scores"].index)
    notes = (*means.notes, *_liking_notes(panel, liking), *([warning] if warning else []))
    return based | Outcome(tables, means.summary, notes, {"model": models.model}) | penalties(panel)


def external(scores: pd.DataFrame, liking: pd.DataFrame, model: str) -> tuple[Models, Note | None]:
    """Each consumer's model on two axes of any map, and a warning if it has too few products."""
    own = liking.reindex(scores.index)
    tried = int(own.count().median())
    if model == AUTO:
        model = "quadratic" if tried > len(TERMS["quadratic"]) + SPARE else "vector"
    needed = len(TERMS[model]) + SPARE
    warning = Note(
        f"the {model} model needs about {needed} products a consumer, and there are {tried}, so it "
        "largely fits noise. That concerns only the preference map's predictions.",
        "Choose a simpler one." * (model != "vector"),
        Weight.WARNING,
    )
    known = np.where(own.count() > 0, own.to_numpy(), 0.0)
    return regressions(plane_of(scores), known, model), warning if tried < needed else None


def plane_of(scores: pd.DataFrame) -> Floats:
    """Two columns; the second is zeros if the map is a line."""
    return np.column_stack([scores, np.zeros(len(scores))])[:, :2]


def _mean_liking(liking: pd.DataFrame) -> Outcome:
    found = compared_scores(liking.to_numpy().T[:, :, None], liking.index.tolist())
    columns = {"mean": found.means, "consumers": liking.count(axis=1), "letters": lettered(found)}
    summary = {} if np.isnan(found.tests["p"]) else {"liking_p": found.tests["p"]}
    return Outcome({"liking_means": pd.DataFrame(columns, liking.index)}, summary)


def _drivers(panel: Panel, liking: pd.Series) -> Tables:
    """Each common attribute's correlation with mean liking, with the products as the sample."""
    if not panel.rules.has_attributes or len(liking) < 3:
        return {}
    users = panel.users()
    means = panel.means().loc[liking.index, users >= users.max() / 2]
    xy = np.column_stack([liking, np.zeros(len(liking))])
    lines = regressions(xy, means.to_numpy(), "vector")
    r, p = np.sign(lines.coefficients[:, 1]) * np.sqrt(lines.r_squared), lines.p
    columns = {"r": r, "p": p, "p_fdr": false_discovery(p)}
    return {"drivers": pd.DataFrame(columns, means.columns[lines.consumers]).fillna(1.0)}


def _internal(liking: pd.DataFrame, scale: bool) -> Tables:
    """The PCA of products x consumers, each consumer centred on their own mean."""
    matrix, labels = centred(filled_scores(liking.to_numpy()), scale=scale), liking.index.tolist()
    problem = Problem(matrix, single_groups(matrix.shape[1]), labels=labels)
    scores, eigenvalues = classical_map(problem, liking.index, 1 / len(matrix))
    consumers = by_dimension(correlations(matrix, scores.to_numpy()), liking.columns)
    return {"internal_scores": scores, "internal_eigenvalues": eigenvalues, "consumers": consumers}


def _liking_notes(panel: Panel, liking: pd.DataFrame) -> list[Note]:
    unscored = [name for name in panel.products if name not in liking.index]
    flat, gaps = liking.columns[liking.max() == liking.min()], int(liking.isna().sum().sum())
    gaps *= not panel.rules.hedonic  # or else the panel says so itself
    cases = {
        f"Without liking scores, and so in no model: {listing(unscored)}.": unscored,
        f"Liked every product alike, and so in no model: {listing(flat, 8)}.": len(flat),
        f"The internal map estimates {counted(gaps, 'liking score')}.": gaps,
    }
    met = liking.notna().to_numpy().T
    apart = between_people(met) and not panel.between_people  # or else the panel says so
    notes = group_notes(liking.index.tolist(), met) if apart else ()
    return [*(Note(fact) for fact, applies in cases.items() if applies), *notes]


PREFERENCE_MAP = Method(
    name="preference-map",
    title="Preference map",
    question="What drives liking?",
    description="Which products consumers like, who likes what, and where on the map most would "
    "be satisfied.",
    kinds=("profile", "liking", "cata", "sorting", "napping", "distances", "table", "mixed"),
    options=(
        Option(
            "model",
            "Model of liking",
            "choice",
            AUTO,
            "Vector: more is always better. The others allow an ideal point, and need more "
            "products. Auto is quadratic from 10 products.",
            choices=MODELS,
            auto=True,
        ),
        Option(
            "scale",
            "Standardise consumers",
            "switch",
            False,
            "On the internal map, give every consumer the same spread.",
        ),
    ),
    views={
        "Overview": ("internal_map", "preference_contour", "mean_liking"),
        "Segments": (
            *("segment_differences", "liking_segments", "merges", "dendrogram"),
            *("segment_traits", "cluster_stability", "members"),
        ),
    },
    fit=preference_map,
)
