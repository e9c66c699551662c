"""The images, fields and transforms of ngff-zarr. Their lists by axis follow their `dims`, as an array's do."""

from dataclasses import replace
from typing import Any

import numpy as np

from ._arrays import Array
from ._core import Error, parse_length
from ._grid import Grid
from ._images import Image, is_chunked

#: The directions that the axes have in ITK's space.
LPS = {"x": "right-to-left", "y": "anterior-to-posterior", "z": "inferior-to-superior"}


class NgffView(Image):
    """All lengths are in the unit of its last axis of space. Every other axis, such as time, is kept apart."""

    has_place = True

    def __init__(self, image: Any) -> None:
        import dask.array as da  # ngff-zarr depends on it

        if len(image.dims) != image.data.ndim:
            raise Error(f"The NgffImage has the dims {tuple(image.dims)}, but its data has {image.data.ndim} axes.")
        data = image.data if is_chunked(image.data) else da.from_array(image.data)
        super().__init__(data, [axis for axis, dim in enumerate(image.dims) if dim not in LPS])
        self.image = image
        #: Those of space, in the engine's order.
        self.dims: list[str] = self.axes.in_space(image.dims)
        self.unit_name = self._unit_of(self.dims[0])
        self.grid = self.grid_for(self)

    def _unit_of(self, dim: str) -> str | None:
        unit: str | None = (self.image.axes_units or {}).get(dim)
        return unit

    def factors_to(self, unit: str | None) -> Array:
        """From each axis's unit to another. An axis without a unit is taken to have that one."""
        own = [self._unit_of(dim) for dim in self.dims]
        return np.array(
            [
                parse_length(f"1{name}") / parse_length(f"1{unit}") if name and unit and name != unit else 1
                for name in own
            ]
        )

    def grid_for(self, other: "NgffView") -> Grid:
        """This image's grid, in the unit of another that has the same axes of space."""
        if self.dims != other.dims:
            raise Error(f"One NgffImage has the axes {self.dims[::-1]}, and another {other.dims[::-1]}; transpose it.")
        factors = self.factors_to(other.unit_name)
        spacing = factors * [self.image.scale.get(dim, 1) for dim in self.dims]
        origin = factors * [self.image.translation.get(dim, 0) for dim in self.dims]
        return self.grid._replace(spacing=spacing.tolist(), origin=origin.tolist())

    @property
    def orientations(self) -> dict[str, str]:
        return {dim: str(each.value) for dim, each in (self.image.axes_orientations or {}).items() if dim in self.dims}

    @property
    def has_itks_axes(self) -> bool:
        return self.dims == list(LPS)[: len(self.dims)] and self.orientations.items() <= LPS.items()

    def length(self, value: float | str) -> float:
        if not isinstance(value, str) or not value.strip()[-1:].isalpha():
            return float(value)
        if not self.unit_name:
            raise Error(f"The NgffImage has no axes_units, so {value!r} means nothing; give a number.")
        return parse_length(value) / parse_length(f"1{self.unit_name}")

    def finish(self, result: Any, grid: Grid, reference: Any) -> Any:
        """The axes of space take a reference's units and orientations, where it has them."""
        model = self if reference is None else NgffView(reference)
        factors = model.factors_to(self.unit_name)

        def merged(name: str) -> dict[str, Any] | None:
            taken = {dim: each for dim, each in (getattr(model.image, name) or {}).items() if each and dim in self.dims}
            return dict(getattr(self.image, name) or {}) | taken or None

        return replace(
            self.image,
            data=result,
            scale=self.image.scale | dict(zip(self.dims, (grid.spacing / factors).tolist(), strict=True)),
            translation=self.image.translation | dict(zip(self.dims, (grid.origin / factors).tolist(), strict=True)),
            axes_units=merged("axes_units"),
            axes_orientations=merged("axes_orientations"),
            computed_callbacks=[],
        )


def matrices_of(transform: Any) -> list[Array]:
    """Those of a linear transform of OME-Zarr, in the order in which they act."""
    match getattr(transform, "type", None):
        case "sequence":
            return [matrix for each in transform.transformations for matrix in matrices_of(each)]
        case "identity":
            return []
        case "scale":
            return [np.diag(transform.scale)]
        case "translation":
            return [np.column_stack([np.eye(len(transform.translation)), transform.translation])]
        case "rotation" | "affine":
            return [np.array(getattr(transform, transform.type))]
    raise Error(
        f"A {type(transform).__name__} of ngff-zarr is no linear transform. For displacements, pass their NgffImage."
    )
