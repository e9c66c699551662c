"""The engine's warnings, as Python's."""

import warnings
from collections.abc import Iterable


class ResampleWarning(UserWarning):
    """Something about a result that may be unexpected. `code`, such as "no-overlap", is the same in every release.

    One about a file has no code.
    """

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def show(found: Iterable[tuple[str, str]], stacklevel: int) -> None:
    """Issues the engine's warnings, as the caller would with this `stacklevel`."""
    for code, message in dict.fromkeys(found):
        warnings.warn(ResampleWarning(message, code), stacklevel=stacklevel + 1)
