"""Numba for the sparse solver's loops, or NumPy in their place where Numba cannot be loaded."""

import logging
import sys
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

# Reassociation lets sums use vector instructions; NaN and infinity keep their meaning.
OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
# Leaving out the wrappers that nothing calls shortens the compile.
OPTIONS |= {"no_cfunc_wrapper": True}
INNER: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}
SLOWER = "Sparsity gives the same results but is slower on this computer, because "


def why_slow(error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError) and error.name in ("numba", "llvmlite"):
        return f"{SLOWER}its compiler, Numba, is not installed or not made for this system."
    fact = f"{SLOWER}its compiler, Numba, could not be loaded"
    if sys.platform == "win32":
        return f"{fact}. Installing Microsoft's Visual C++ Redistributable usually mends that."
    return f"{fact} ({str(error).strip().partition(chr(10))[0].rstrip('.')[:120]})."


def _never_inlined(_context: object) -> tuple[object, object]:
    def mark(context: Any, builder: Any, _signature: object, _arguments: object) -> object:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return void(), mark


try:
    from numba import njit, void
    from numba.extending import intrinsic

    # Called in a loop that many functions use, it keeps that from being copied into each of them,
    # which saves a quarter of the compile.
    apart: Any = intrinsic(_never_inlined)
    SLOW = ""  # or else why it is
except Exception as error:  # a missing DLL raises OSError, and a NumPy too new ImportError
    apart, SLOW = None, why_slow(error)
    logging.getLogger("panelmap").warning(SLOW)


def compiled(function: Function) -> Function:
    """For a function that Python calls."""
    if SLOW:
        return function
    try:
        return njit(cache=True, nogil=True, **OPTIONS)(function)
    except RuntimeError:  # no folder for the cache can be written to
        return njit(nogil=True, **OPTIONS)(function)


def inner(function: Function) -> Function:
    """For one that only compiled functions call."""
    return function if SLOW else njit(**INNER)(function)


def looping(twin: Function) -> Callable[[Function], Function]:
    """For an inner one with a long loop, which Python is too slow for. `twin` has none."""
    return lambda function: twin if SLOW else inner(function)
