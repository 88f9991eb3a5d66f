"""Every method, in the order in which the selector lists them."""

from analysis.errors import PanelError
from analysis.methods.frame.method import Method
from analysis.methods.maps.catatis import CATATIS
from analysis.methods.maps.correspondence import CA, MCA
from analysis.methods.maps.covstatis import COVSTATIS
from analysis.methods.maps.discriminant import DIMCA, DISCA
from analysis.methods.maps.distatis import DISTATIS
from analysis.methods.maps.gpa import GPA
from analysis.methods.maps.mfa import MFA
from analysis.methods.maps.pca import PCA
from analysis.methods.maps.statis import STATIS
from analysis.methods.own.discrimination import DISCRIMINATION
from analysis.methods.own.temporal import TEMPORAL
from analysis.methods.products.performance import PERFORMANCE
from analysis.methods.products.preference import PREFERENCE_MAP
from analysis.methods.questions.comments import COMMENTS, only_comments
from analysis.methods.questions.compare import COMPARE
from analysis.methods.questions.ideals import IDEALS
from analysis.methods.questions.jar import JAR
from analysis.methods.questions.ranking import RANKING
from analysis.methods.segments.cluscata import CLUSCATA
from analysis.methods.segments.clustatis import CLUSTATIS
from analysis.methods.segments.subspaces import SUBSPACES
from analysis.methods.steps.facts import has_liking
from analysis.methods.variants.canostatis import CANOSTATIS
from analysis.methods.variants.dual import DUAL_STATIS, MULTIWAY_SIR
from analysis.methods.variants.pta import PTA
from analysis.methods.variants.reweighted import ANISOSTATIS, GCCA, K1_STATIS, POWER_STATIS, SUM_PCA
from analysis.methods.variants.sets import DO_ACT, STATIS_4
from analysis.notes import listing
from analysis.panel import Panel
from analysis.panel.blocks import blocks, taken

_ENTRIES = (
    *(STATIS, MFA, DISTATIS, PCA, CA, CATATIS, MCA, GPA, PERFORMANCE, PREFERENCE_MAP),
    *(DISCRIMINATION, TEMPORAL),
    *(CLUSCATA, CLUSTATIS, DISCA, DIMCA, COVSTATIS, *SUBSPACES),
    *(PTA, DUAL_STATIS, CANOSTATIS, POWER_STATIS, ANISOSTATIS, K1_STATIS, DO_ACT, STATIS_4),
    *(MULTIWAY_SIR, GCCA, SUM_PCA),
    *(COMPARE, RANKING, JAR, IDEALS, COMMENTS),
)
METHODS = {method.name: method for method in _ENTRIES}


def methods_for(panel: Panel) -> list[Method]:
    """The methods that take this kind of data, the usual one first."""
    usual, values = panel.rules.usual_method, panel.given
    if panel.rules.usual_for_counts and not ((values < 0) | (values % 1 > 0)).any():
        usual = panel.rules.usual_for_counts
    if usual == STATIS.name and (panel.unnamed or panel.monadic):  # no tables to weigh
        usual = PCA.name
    usual = COMMENTS.name if only_comments(panel) else usual
    fitting = [method for method in METHODS.values() if panel.kind in method.kinds]
    if len(panel.products) < 2:
        alone = [METHODS[usual]] * panel.rules.one_is_enough
        alone += [PREFERENCE_MAP] * has_liking(panel) + [JAR, COMPARE, IDEALS, COMMENTS]
        return [method for method in alone if method in fitting]
    return sorted(fitting, key=lambda method: method.name != usual)


def everyday(panel: Panel) -> list[Method]:
    """The usual one, and those few others that most analysts of such data will want."""
    rules, fitting = panel.rules, methods_for(panel)
    wanted = [MFA, PCA, STATIS, CLUSTATIS] if rules.intensities else [MFA, CLUSTATIS]
    if rules.ticks:
        wanted = [CA, CATATIS, CLUSCATA]
    elif rules.rounds:
        wanted += [DISTATIS, MCA if rules.groups else GPA]
    elif not rules.has_assessors:
        wanted = [PCA, CA, MCA]
    elif rules.hedonic:
        wanted = [CLUSTATIS]
    wanted += [PREFERENCE_MAP] * has_liking(panel)
    return [method for method in fitting if method in wanted or method is fitting[0]]


def block_for(name: str | None, panel: Panel) -> Panel:
    """The panel as it is if the named method takes that, or else the first block that it takes."""
    method = METHODS.get((name or "").lower())
    if method is None or panel.kind in method.kinds:
        return panel
    keys = (key for key, own in blocks(panel).items() if own.kind in method.kinds and own.questions)
    return taken(panel, next(keys, ""))


def find_method(name: str | None, panel: Panel) -> Method:
    """The named method, or the usual one, if it takes this kind of data."""
    if panel.obstacle:
        raise PanelError(panel.obstacle)
    fitting = methods_for(panel)
    if name is None:
        return fitting[0]
    if (method := METHODS.get(name.lower())) and method in fitting:
        return method
    names = listing((own.name for own in fitting if own.needs(panel)), 40)
    if method is None:
        raise PanelError(f'There is no method "{name}". For this file there are {names}.')
    read_as = f'The file was read as "{panel.rules.title}"'
    read_as += " of one product" * (len(panel.products) < 2)
    raise PanelError(f"{read_as}, which {method.title} does not take. These do: {names}.")
