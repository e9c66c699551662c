from collections.abc import Callable, Sequence
import os
from typing import Annotated, Any

import numpy
import numpy.typing
from numpy.typing import NDArray


# Generated from the bindings by `cmake --build build/test --target ginterp-stub`. Do not edit.
# mypy: disable-error-code="type-arg"

__version__: str

class Error(ValueError):
    """
    Bad input. The message names the cause and, where there is one, the cure.
    """

class Kernel:
    """
    An immutable piecewise-polynomial kernel, with the prefilter that follows from it.
    """

    def __init__(self, name: Kernel | str | os.PathLike[str] = 'omoms3') -> None:
        """
        The kernel of the catalogue with this name, or else the one in this kernel file.
        """

    @staticmethod
    def from_pieces(pieces: Sequence[Sequence[float]], name: str = 'custom') -> Kernel:
        """
        phi(j + t - W/2) = sum(pieces[j][i] * t**i), for 0 < t < 1 and W = len(pieces).
        """

    @staticmethod
    def names() -> list[str]:
        """The names in the catalogue."""

    @property
    def name(self) -> str: ...

    @property
    def pieces(self) -> list[list[float]]: ...

    @property
    def degree(self) -> int: ...

    @property
    def support(self) -> int:
        """The number of taps per axis."""

    @property
    def regularity(self) -> int:
        """The number of continuous derivatives; -1 if it jumps."""

    @property
    def order(self) -> int:
        """Polynomials of lower degree are reproduced."""

    @property
    def symmetric(self) -> bool: ...

    @property
    def interpolating(self) -> bool:
        """Whether it needs no prefilter."""

    @property
    def poles(self) -> list[complex]:
        """The poles of the prefilter, largest first."""

    def __call__(self, x: numpy.typing.ArrayLike, derivative: int = 0) -> numpy.typing.NDArray[numpy.float64]: ...

    def write(self, path: str | os.PathLike[str]) -> None:
        """
        Writes a kernel file, which the command line and the C++ classes read too.
        """

    def __eq__(self, other: object, /) -> bool: ...

    def __hash__(self) -> int: ...

    def __repr__(self) -> str: ...

    def __getstate__(self) -> tuple[list[list[float]], str, bool]: ...

    def __setstate__(self, arg: tuple[Sequence[Sequence[float]], str, bool], /) -> None: ...

class Spectrum:
    """How a signal's power is spread over the frequencies from 0 to pi."""

    def __init__(self, lines: Sequence[tuple[float, float]]) -> None:
        """From pairs of a frequency and a power."""

    @staticmethod
    def from_band(band: float) -> Spectrum:
        """Flat from 0 to band * pi."""

    @staticmethod
    def from_power_law(exponent: float, band: float = 1.0) -> Spectrum:
        """Photographs have 2."""

    @staticmethod
    def from_samples(samples: numpy.typing.NDArray[Any]) -> Spectrum:
        """The mean spectrum along the axes of a NumPy array."""

def bspline(degree: int) -> Kernel:
    """The smoothest MOMS."""

def omoms(degree: int) -> Kernel:
    """The MOMS with the smallest asymptotic error."""

def somoms(degree: int) -> Kernel:
    """The best MOMS with a continuous derivative."""

def imoms(degree: int) -> Kernel:
    """The MOMS that needs no prefilter."""

def moms(degree: int, weights: Sequence[float]) -> Kernel:
    """The sum of weights[n] times the B-spline's n-th derivative."""

def best_moms(order: int, regularity: int) -> Kernel:
    """The best MOMS that is at least this regular."""

def keys(a: float = -0.5) -> Kernel:
    """Cubic convolution, with slope a at 1."""

def www(width: int) -> Kernel:
    """The smoothest interpolating kernel of this degree and support."""

def lanczos(radius: int) -> Kernel:
    """Lanczos's kernel, normalised so that a constant stays constant."""

def count_parameters(kernel_class: tuple[int, int, int, int]) -> int:
    """The dimension of the class (degree, support, regularity, order)."""

def basis(kernel_class: tuple[int, int, int, int], symmetric: bool = False) -> list[Kernel]:
    """Functions whose combinations are exactly the kernels of the class."""

def combine(kernel_class: tuple[int, int, int, int], weights: Sequence[float], symmetric: bool = False) -> Kernel:
    """The kernel with these weights in the basis of the class."""

def frequency_response(kernel: Kernel | str | os.PathLike[str], omega: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.complex128]:
    """The kernel's Fourier transform; Nyquist is at pi."""

def cardinal_response(kernel: Kernel | str | os.PathLike[str], omega: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.complex128]:
    """The response of prefilter and kernel together."""

def interpolation_error(kernel: Kernel | str | os.PathLike[str], omega: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.float64]:
    """The mean squared error on a sinusoid of unit power."""

def least_squares_error(kernel: Kernel | str | os.PathLike[str], omega: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.float64]:
    """The same for the least-squares fit."""

def noise_gain(kernel: Kernel | str | os.PathLike[str], offset: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.float64]:
    """
    The deviation of interpolated unit white noise, this far past a sample.
    """

def cardinal_function(kernel: Kernel | str | os.PathLike[str], x: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.float64]:
    """The interpolant of a unit impulse."""

def dual_function(kernel: Kernel | str | os.PathLike[str], x: numpy.typing.ArrayLike) -> numpy.typing.NDArray[numpy.float64]:
    """The function to sample with for the least-squares fit."""

def peak_gain(kernel: Kernel | str | os.PathLike[str]) -> float:
    """The largest cardinal response. What exceeds 1 compounds."""

def interpolation_constant(kernel: Kernel | str | os.PathLike[str]) -> float:
    """The error tends to it times omega**order."""

def least_squares_constant(kernel: Kernel | str | os.PathLike[str]) -> float:
    """The same for the least-squares fit."""

def sampling_gain(kernel: Kernel | str | os.PathLike[str]) -> float:
    """How much coarser than the B-spline of its order it may sample."""

def predicted_error(kernel: Kernel | str | os.PathLike[str], spectrum: Spectrum) -> float:
    """The mean squared error, as a share of the signal's power."""

def design(kernel_class: tuple[int, int, int, int], spectrum: Spectrum, *, maximum_gain: float | None = None, maximum_prefilter_gain: float = 1000.0, interpolating: bool = False, name: str = 'designed') -> Kernel:
    """
    The symmetric kernel of the class (degree, support, regularity, order) with the least predicted error.
    """

def optimize_for_sinc(*, support: int = 4, samples: Sequence[float] = [], order: int = 1) -> Kernel:
    """The kernel whose cardinal function is nearest to sinc."""

def optimize_for_filter(target: Callable[[float], float], *, support: int = 4, samples: Sequence[float] = [], order: int = 1) -> Kernel:
    """
    The kernel whose cardinal function is nearest to the target, which is 1 at 0 and 0 at the other integers.
    """

def optimize_for_signal(data: numpy.typing.NDArray[Any], factor: float, *, support: int = 4, samples: Sequence[float] = [], order: int = 1) -> Kernel:
    """
    The kernel that best restores an array like this from every factor-th sample.
    """

class Mapping:
    def __init__(self) -> None: ...

    @staticmethod
    def affine(arg0: Sequence[Sequence[float]], arg1: Sequence[float], /) -> Mapping: ...

    @staticmethod
    def field(arg0: Annotated[NDArray, dict(device='cpu', writable=False)], arg1: tuple[Sequence[int], Sequence[int], Sequence[float], Sequence[float], Sequence[Sequence[float]]], /) -> Mapping: ...

    @staticmethod
    def paged_field(arg0: tuple[Sequence[int], Sequence[int], Sequence[float], Sequence[float], Sequence[Sequence[float]]], arg1: Callable[[Sequence[int], Sequence[int]], tuple[Sequence[int], Sequence[int], Mapping]], /) -> Mapping: ...

    @staticmethod
    def bspline(arg0: Annotated[NDArray, dict(device='cpu', writable=False)], arg1: tuple[Sequence[int], Sequence[int], Sequence[float], Sequence[float], Sequence[Sequence[float]]], arg2: int, /) -> Mapping: ...

    def is_affine(self) -> bool: ...

    def then(self, arg: Mapping, /) -> Mapping: ...

    def __call__(self, arg: Sequence[float], /) -> list[float]: ...

class Content:
    def __init__(self, arg0: Sequence[Mapping], arg1: int, /) -> None: ...

class Link:
    @property
    def mapping(self) -> Mapping: ...

def parse_transform(arg0: str, arg1: str, arg2: str, arg3: str, arg4: object, /) -> tuple[Content, list[str]]: ...

def link_transforms(arg0: Sequence[tuple[Content, bool]], arg1: object | None, arg2: object | None, /) -> tuple[list[Link], list[str]]: ...

def split_argument(arg: str, /) -> tuple[str, bool]: ...

def parse_length(arg: str, /) -> float: ...

def directions_beside(arg0: str, arg1: int, /) -> int: ...

def scipy_modes() -> list[str]: ...

def output_grid(arg: object, /) -> tuple[list[int], list[int], list[float], list[float], list[list[float]]]: ...

class Plan:
    def __init__(self, arg0: object, arg1: Sequence[Link], /) -> None: ...

    def output_grid(self) -> tuple[list[int], list[int], list[float], list[float], list[list[float]]]: ...

    def find_warnings(self) -> list[tuple[str, str]]: ...

    def find_gradient_warnings(self) -> list[tuple[str, str]]: ...

    def move_points(self, arg0: Annotated[NDArray[numpy.float64], dict(shape=(None, None), order='C', device='cpu')], arg1: bool, arg2: int, /) -> list[tuple[str, str]]: ...

    def needs_ranges(self) -> bool: ...

    def include_in_ranges(self, arg0: Annotated[NDArray, dict(device='cpu', writable=False)], arg1: Sequence[int], arg2: Annotated[NDArray, dict(device='cpu', writable=False)] | None, arg3: Sequence[int], /) -> list[list[float]]: ...

    def needs_survey(self) -> bool: ...

    def include_in_survey(self, arg0: Annotated[NDArray, dict(device='cpu', writable=False)], arg1: Sequence[int], arg2: Annotated[NDArray, dict(device='cpu', writable=False)] | None, arg3: Sequence[int], /) -> None: ...

    def chosen_kernel(self) -> Kernel: ...

    def find_stretches(self) -> list[tuple[float, int]]: ...

    def chunk_size(self, arg0: Sequence[int], arg1: float, arg2: float, /) -> list[int]: ...

    def footprint(self, arg0: Sequence[int], arg1: Sequence[int], /) -> tuple[list[int], list[int]]: ...

    def mask_footprint(self, arg0: Sequence[int], arg1: Sequence[int], /) -> tuple[list[int], list[int]]: ...

    def run(self, arg0: Annotated[NDArray, dict(device='cpu', writable=False)], arg1: Sequence[int], arg2: Annotated[NDArray, dict(device='cpu', writable=False)] | None, arg3: Sequence[int], arg4: Annotated[NDArray, dict(device='cpu')], arg5: Sequence[int], arg6: int, /) -> list[tuple[str, str]]: ...

class Reader:
    def __init__(self, arg0: Plan, arg1: Annotated[NDArray, dict(device='cpu', writable=False)], arg2: int, /) -> None: ...

    def read(self, arg0: Annotated[NDArray[numpy.float64], dict(shape=(None, None), order='C', device='cpu', writable=False)], arg1: Annotated[NDArray[numpy.float64], dict(order='C', device='cpu')], arg2: Annotated[NDArray[numpy.float64], dict(order='C', device='cpu')], arg3: int, /) -> None: ...
