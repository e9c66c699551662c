"""One type for every kind of transform."""

import copy
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _core
from ._core import Error, Link
from ._headers import Header
from ._parts import Field, File, NgffField, Part, Setting, Settled, parts_of

Kind: TypeAlias = Literal["fsl", "fsl-relative", "fsl-absolute", "afni", "ras"]
Path: TypeAlias = str | os.PathLike[str]


class Transform:
    """A chain of transforms, from the output's space to the input's. The first part acts first on a point of the
    output, as in the command and in ANTs. It can be pickled, and a pickle names the files that it was read from.

    Args:
        parts: Each is one of these, or a list of them:
            a file of any kind that the command reads, where "[FILE,1]" is its inverse;
            a matrix, or one for each frame, which acts as in `resample`;
            a Field, or an image of displacements;
            a transform of ITK, SimpleITK, ANTsPy, nitransforms or ngff-zarr, or another Transform.
        kind: What the files among the parts hold, if they do not say so themselves.
        moving: The file of the image that FSL or AFNI registered, if that is not the input.
        fixed: The file of the image that it was registered to, if that is not the reference.
    """

    def __init__(self, *parts: Any, kind: Kind | None = None, moving: Path = "", fixed: Path = "") -> None:
        #: Each part, and whether it is inverted.
        self._parts: list[tuple[Part, bool]] = []
        given = _flattened(parts)
        if (kind or moving or fixed) and not any(map(_is_path, given)):
            raise Error("kind, moving and fixed describe files, and no part is the name of one.")
        if not (_is_path(moving) and _is_path(fixed)):
            raise Error("moving and fixed are the names of files.")
        for each in given:
            if isinstance(each, Transform):
                self._parts += each._parts
            elif _is_path(each):
                path, inverse = _core.split_argument(each) if isinstance(each, str) else (os.fspath(each), False)
                self._parts.append((File(path, kind or "", os.fspath(moving), os.fspath(fixed), stacklevel=2), inverse))
            else:
                self._parts += [(part, False) for part in parts_of(each)]

    def inverse(self) -> "Transform":
        """Exact for a matrix. A warp is inverted point by point, as it is used."""
        inverse = copy.copy(self)
        inverse._parts = [(part, not is_inverted) for part, is_inverted in reversed(self._parts)]
        return inverse

    def __repr__(self) -> str:
        return f"<ginterp.Transform of {len(self._parts)} part{'s' * (len(self._parts) != 1)}>"


def _is_path(thing: object) -> bool:
    return isinstance(thing, str | os.PathLike)


def _is_numeric(thing: object) -> bool:
    return (
        all(map(_is_numeric, thing))
        if isinstance(thing, list | tuple)
        else isinstance(thing, np.ndarray | np.number | int | float)
    )


def _flattened(parts: Sequence[Any]) -> list[Any]:
    """A list that holds only numbers is a matrix, or one for each frame."""
    flat = []
    for part in parts:
        flat += _flattened(part) if isinstance(part, list | tuple) and not (part and _is_numeric(part)) else [part]
    return flat


def has_field(transform: Transform) -> bool:
    return any(isinstance(part, Field | NgffField) for part, _ in transform._parts)


@dataclass(frozen=True)
class Chain:
    """A Transform between two images. Unlike its links, it can be pickled."""

    parts: Sequence[tuple[Settled, bool]] = ()
    input: Header | None = None
    reference: Header | None = None

    @staticmethod
    def of(
        transform: Transform, setting: Setting, input: Header | None, reference: Header | None, may_tabulate: bool
    ) -> "Chain":
        """Only a part that acts first can be replaced by a field on the setting's grid."""
        parts = [
            (part.settle(setting, may_tabulate and n == 0 and not inverse), inverse)
            for n, (part, inverse) in enumerate(transform._parts)
        ]
        return Chain(parts, input, reference)

    def link(self) -> tuple[list[Link], list[str]]:
        """The engine's transforms, and the warnings about them."""
        contents = [(part.content(), inverse) for part, inverse in self.parts]
        return _core.link_transforms(contents, self.input, self.reference)
