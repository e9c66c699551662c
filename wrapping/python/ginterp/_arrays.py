"""What the engine can read and write in place, and the conversions for the rest."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._core import Error, Kernel

Array: TypeAlias = NDArray[Any]
KernelLike: TypeAlias = Kernel | str | os.PathLike[str]

MAXIMUM_DIMENSION = 4


def as_kernel(kernel: KernelLike) -> Kernel:
    return kernel if isinstance(kernel, Kernel) else Kernel(kernel)


def unmasked(values: Any) -> Array:
    """`values` as a plain array. NumPy's own conversion would expose what a masked array hides."""
    if np.ma.is_masked(values):
        raise Error(
            "A masked array's mask would be ignored; pass its data to ginterp.resample with mask=~array.mask, "
            "or fill it first."
        )
    return np.asarray(values)


def engine_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The nearest type that the engine has. For complex numbers it is that of their parts."""
    if dtype.kind in "iu":
        return dtype.newbyteorder("=")
    if dtype.kind == "b":
        return np.dtype(np.uint8)
    if dtype.kind in "fc":
        return np.dtype(np.float32 if np.finfo(dtype).bits <= 32 else np.float64)
    raise Error(f"An image cannot hold values of type {dtype}; it takes numbers.")


def readable(array: Array) -> Array:
    """The array itself, whatever its strides, unless its type or alignment forces a copy."""
    if array.dtype.kind == "b":
        return array.view(np.uint8)
    return np.require(array, engine_type(array.dtype), "A")


@contextmanager
def writable(output: Array, *inputs: Array, dtype: np.dtype[Any] | None = None) -> Iterator[Array]:
    """`output` if the engine can fill it as `dtype` while it reads `inputs`; else a temporary, copied there after."""
    if not output.flags.writeable:
        raise Error("The output array is read-only.")
    dtype = engine_type(output.dtype) if dtype is None else dtype
    if output.dtype == dtype and output.flags.aligned and not any(np.may_share_memory(output, a) for a in inputs):
        yield output
    else:
        temporary = np.empty(output.shape, dtype)
        yield temporary
        output[...] = temporary
