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
from analysis.methods.products.performance import PERFORMANCE
from analysis.methods.products.preference import PREFERENCE_MAP
from analysis.methods.segments.cluscata import CLUSCATA
from analysis.methods.segments.clustatis import CLUSTATIS
from analysis.methods.segments.subspaces import SUBSPACES
from analysis.methods.variants.canostatis import CANOSTATIS
from analysis.methods.variants.dual import DUAL_STATIS, MULTIWAY_SIR
from analysis.methods.variants.pta import PTA
from analysis.methods.variants.reweighted import ANISOSTATIS, GCCA, K1_STATIS, POWER_STATIS, SUM_PCA
from analysis.methods.variants.sets import DO_ACT, STATIS_4
from analysis.notes import listing
from analysis.panel import Panel

_ENTRIES = (
    *(STATIS, MFA, DISTATIS, PCA, CA, CATATIS, MCA, GPA, PERFORMANCE, PREFERENCE_MAP),
    *(CLUSCATA, CLUSTATIS, DISCA, DIMCA, COVSTATIS, *SUBSPACES),
    *(PTA, DUAL_STATIS, CANOSTATIS, POWER_STATIS, ANISOSTATIS, K1_STATIS, DO_ACT, STATIS_4),
    *(MULTIWAY_SIR, GCCA, SUM_PCA),
)
METHODS = {method.name: method for method in _ENTRIES}


def methods_for(panel: Panel) -> list[Method]:
    """The methods that take this kind of data, the usual one first."""
    usual, values = panel.rules.usual_method, panel.given
    if panel.rules.usual_for_counts and not ((values < 0) | (values % 1 > 0)).any():
        usual = panel.rules.usual_for_counts
    fitting = [method for method in METHODS.values() if panel.kind in method.kinds]
    return sorted(fitting, key=lambda method: method.name != usual)


def find_method(name: str | None, panel: Panel) -> Method:
    """The named method, or the usual one, if it takes this kind of data."""
    fitting = methods_for(panel)
    if name is None:
        return fitting[0]
    method, names = METHODS.get(name.lower()), listing((m.name for m in fitting), most=40)
    if method is None:
        raise PanelError(f'There is no method "{name}". For this file there are {names}.')
    if method not in fitting:
        read_as = f'The file was read as "{panel.rules.title}"'
        raise PanelError(f"{read_as}, which {method.title} does not take. These do: {names}.")
    return method
