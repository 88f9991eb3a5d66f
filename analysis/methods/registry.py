"""Every method, in the order in which the selector lists them."""

from analysis.errors import PanelError, listing
from analysis.kinds import KIND_NAMES, Kind
from analysis.methods.clustatis import CLUSTATIS
from analysis.methods.distatis import DISTATIS
from analysis.methods.method import Method
from analysis.methods.mfa import MFA
from analysis.methods.pca import PCA
from analysis.methods.statis import STATIS

METHODS = {method.name: method for method in (STATIS, MFA, DISTATIS, PCA, CLUSTATIS)}
USUAL = {"sorting": DISTATIS, "napping": MFA}  # for other kinds, the first that fits


def methods_for(kind: Kind) -> list[Method]:
    """The methods that take this kind of data, the usual one first."""
    fitting = [method for method in METHODS.values() if kind in method.kinds]
    return sorted(fitting, key=lambda method: method is not USUAL.get(kind))


def find_method(name: str | None, kind: Kind) -> Method:
    """The named method, or the usual one, if it takes this kind of data."""
    fitting = methods_for(kind)
    read_as = f'The file was read as "{KIND_NAMES[kind]}"'
    if not fitting:
        raise PanelError(f"{read_as}, for which there is no method. If it is not, set its kind.")
    if name is None:
        return fitting[0]
    method, names = METHODS.get(name.lower()), listing((m.name for m in fitting), most=40)
    if method is None:
        raise PanelError(f'There is no method "{name}". For this file there are {names}.')
    if method not in fitting:
        raise PanelError(f"{read_as}, which {method.title} does not take. These do: {names}.")
    return method
