"""One BLAS thread a process: these matrices are small, and threaded BLAS can deadlock on a fork."""

import os

from threadpoolctl import threadpool_limits

VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def use_one_thread() -> None:
    """Limit the libraries that are loaded already, and those still to come."""
    os.environ.update(dict.fromkeys(VARIABLES, "1"))
    threadpool_limits(1)
