"""How many threads a call uses."""

import operator
import os
import sys

from ._core import Error

_chosen: int | None = None


def set_threads(count: int | None) -> None:
    """Sets the number of threads of later calls. None, the default, means ITK's default: see `get_threads`."""
    global _chosen
    _chosen = None if count is None else thread_count(count)


def get_threads() -> int:
    """The number of threads that a call uses unless it is told otherwise.

    Without `set_threads`, it is the first number in ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS, NSLOTS and OMP_NUM_THREADS.
    Failing that, it is 1 in a worker of PyTorch's DataLoader, and else the number of cores that this process may use.
    """
    if _chosen is not None:
        return _chosen
    for name in ("ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS", "NSLOTS", "OMP_NUM_THREADS"):
        if (text := os.environ.get(name, "").partition(",")[0].strip()).isdecimal() and int(text) > 0:
            return min(int(text), 128)  # ITK's limit
    if (loading := sys.modules.get("torch.utils.data")) and loading.get_worker_info():
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count(requested: int | None) -> int:
    if requested is not None and operator.index(requested) < 1:
        raise Error(f"The number of threads is {requested}; it must be at least 1, or None for all cores.")
    return get_threads() if requested is None else operator.index(requested)
