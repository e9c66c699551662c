"""In the place of `batchgeneratorsv2.transforms.spatial.spatial.SpatialTransform`, with which nnU-Net augments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._arrays import Array, KernelLike
from .._core import Error
from .._parts import Field
from .._resample import resample
from .._transform import Transform

__all__ = ["SpatialTransform"]

#: A value, the ends of a uniform distribution, or a function that draws.
RandomScalar: TypeAlias = float | Sequence[float] | Callable[..., float]

_BOUNDARIES = {"zeros": None, "constant": None, "border": "clamp", "reflection": "reflect"}
_MODES = ("nearest", "bilinear", "bicubic")
#: A smooth warp is drawn on a grid with this many samples to a sigma. Linear pieces then miss it by under 1%.
_SAMPLES_PER_SIGMA = 4


@dataclass(eq=False)
class SpatialTransform:
    """Crops, turns, scales and bends a sample's `image`, `regression_target` and `segmentation` alike.

    The arguments are those of batchgeneratorsv2, and the warps have its distribution. They are drawn from NumPy's
    global generator. `kernel` takes the place of a `mode_image` that interpolates. Unless `mode_seg` is "nearest", the
    label with the greatest linear weight wins, whatever `bg_style_seg_sampling` says.
    """

    patch_size: Sequence[int]
    patch_center_dist_from_border: float | Sequence[float]
    random_crop: bool
    p_elastic_deform: float = 0
    elastic_deform_scale: RandomScalar = (0, 0.2)
    elastic_deform_magnitude: RandomScalar = (0, 0.2)
    p_synchronize_def_scale_across_axes: float = 0
    p_rotation: float = 0
    rotation: RandomScalar = (0, 2 * np.pi)
    p_rot_per_axis: float = 1
    p_scaling: float = 0
    scaling: RandomScalar = (0.7, 1.3)
    p_synchronize_scaling_across_axes: float = 0
    bg_style_seg_sampling: bool = True
    mode_seg: str = "bilinear"
    border_mode_seg: str = "zeros"
    center_deformation: bool = True
    mode_image: str = "bilinear"
    padding_mode_image: str = "zeros"
    padding_value_seg: float = 0
    padding_value_image: float = 0
    align_corners: bool = False
    kernel: KernelLike = "omoms3"

    def __post_init__(self) -> None:
        if len(self.patch_size) not in (2, 3):
            raise Error(f"patch_size is {self.patch_size}; give two or three lengths.")
        if not {self.border_mode_seg, self.padding_mode_image} <= _BOUNDARIES.keys():
            raise Error(f"border_mode_seg and padding_mode_image must each be one of {', '.join(_BOUNDARIES)}.")
        if self.mode_seg not in _MODES or self.mode_image not in _MODES:
            raise Error(f"mode_seg and mode_image must each be one of {', '.join(_MODES)}.")

    def __call__(self, **sample: Any) -> dict[str, Any]:
        return self.apply(sample, **self.get_parameters(**sample))

    def get_parameters(self, **sample: Any) -> dict[str, Any]:
        """Draws the `transform` from the patch's indices to the image's, and says whether it `only_crops`."""
        image, patch = sample["image"], np.array(self.patch_size)
        shape = np.array(image.shape[1:])
        if len(shape) != len(patch):
            raise Error(f"The image has shape {tuple(image.shape)}; it needs channels and then {len(patch)} axes.")
        turns, scales, bends = np.random.uniform(size=3) < (self.p_rotation, self.p_scaling, self.p_elastic_deform)
        matrix = self._draw_turn(image) if turns else np.eye(len(patch))
        if scales:
            matrix = matrix * self._draw_by_axis(self.scaling, self.p_synchronize_scaling_across_axes, image=image)
        sigmas, magnitudes = self._draw_bend(image) if bends else ([], [])
        centre = self._draw_centre(shape)
        if not (turns or scales or bends):
            corner = np.floor(centre) - patch // 2
            return {"transform": Transform(np.column_stack([matrix, corner])), "only_crops": True}

        parts, pivot = [], (patch - 1) / 2
        if bends:
            displacements, spacing = _smooth_noise(patch, sigmas, magnitudes)
            parts.append(Field(displacements, spacing))
            if self.center_deformation:
                pivot = pivot + displacements[(slice(None), *[slice(-1)] * len(patch))].reshape(len(patch), -1).mean(1)
        # With aligned corners, PyTorch spreads the image's whole extent between its outer samples.
        stretch = (shape - 1) / shape if self.align_corners else np.ones(len(shape))
        matrix = stretch[:, np.newaxis] * matrix
        offset = (shape - 1) / 2 + stretch * (centre - shape / 2) - matrix @ pivot
        return {"transform": Transform(*parts, np.column_stack([matrix, offset])), "only_crops": False}

    def apply(self, sample: dict[str, Any], transform: Transform, only_crops: bool) -> dict[str, Any]:
        if sample.get("keypoints") is not None or sample.get("bbox") is not None:
            raise Error("As in batchgeneratorsv2, keypoints and boxes are not moved; see ginterp.move_points.")

        def patch_of(pixels: Any, padding: str, value: float, **options: Any) -> Any:
            if boundary := _BOUNDARIES[padding]:
                # In a crop, and with aligned corners, PyTorch reflects without repeating the outer samples.
                options |= {
                    "fill": "extend",
                    "boundary": "mirror" if (only_crops or self.align_corners) and boundary == "reflect" else boundary,
                }
            else:
                options["fill"] = value if padding == "constant" else 0
            return resample(pixels, transform, shape=self.patch_size, channel_axis=0, antialias=False, **options)

        kernel = "nearest" if self.mode_image == "nearest" else self.kernel
        for name in ("image", "regression_target"):
            if sample.get(name) is not None:
                sample[name] = patch_of(sample[name], self.padding_mode_image, self.padding_value_image, kernel=kernel)
        if (labels := sample.get("segmentation")) is not None:
            # Each channel is a label map of its own.
            options = {"kernel": "nearest" if self.mode_seg == "nearest" else "linear", "labels": True}
            maps = [
                patch_of(labels[c : c + 1], self.border_mode_seg, self.padding_value_seg, **options)
                for c in range(len(labels))
            ]
            joined = maps[0][[0] * len(maps)] if len(maps) > 1 else maps[0]
            for channel in range(1, len(maps)):
                joined[channel] = maps[channel][0]
            sample["segmentation"] = joined
        return sample

    def _draw_turn(self, image: Any) -> Array:
        """About the first axis, then the second, then the third. A picture turns by the last angle."""
        n = len(self.patch_size)
        angles = np.array([_draw(self.rotation, image=image, dim=axis) for axis in range(n)], float)
        if self.p_rot_per_axis < 1:
            angles[np.random.uniform(size=n) > self.p_rot_per_axis] = 0
        matrix = np.eye(n)
        for angle, (a, b) in zip(angles[::-1], [(0, 1)] if n == 2 else [(0, 1), (2, 0), (1, 2)], strict=False):
            turn = np.eye(n)
            turn[[a, a, b, b], [a, b, a, b]] = np.cos(angle), -np.sin(angle), np.sin(angle), np.cos(angle)
            matrix = matrix @ turn
        return matrix

    def _draw_by_axis(self, scalar: RandomScalar, p_same: float, **context: Any) -> list[float]:
        if np.random.uniform() <= p_same:
            return [_draw(scalar, dim=None, **context)] * len(self.patch_size)
        return [_draw(scalar, dim=axis, **context) for axis in range(len(self.patch_size))]

    def _draw_bend(self, image: Any) -> tuple[list[float], list[float]]:
        """Each component's smoothness and greatest size, in pixels."""
        context = {"image": image, "patch_size": self.patch_size}
        shares = self._draw_by_axis(self.elastic_deform_scale, self.p_synchronize_def_scale_across_axes, **context)
        magnitudes = [
            _draw(self.elastic_deform_magnitude, dim=axis, deformation_scale=share, **context)
            for axis, share in enumerate(shares)
        ]
        return np.multiply(shares, self.patch_size).tolist(), magnitudes

    def _draw_centre(self, shape: Array) -> Array:
        margins = np.broadcast_to(self.patch_center_dist_from_border, len(shape))
        return np.array(
            [
                np.random.uniform(margin, length - margin) if self.random_crop and 2 * margin <= length else length / 2
                for margin, length in zip(margins, shape, strict=True)
            ]
        )


def _draw(scalar: RandomScalar, **context: Any) -> float:
    if callable(scalar):
        return scalar(**context)
    low, high = np.broadcast_to(scalar, 2)
    return float(low if low == high else np.random.uniform(low, high))


def _smooth_noise(patch: Array, sigmas: Sequence[float], magnitudes: Sequence[float]) -> tuple[Array, list[float]]:
    """White noise, smoothed as if the patch were periodic, at each magnitude. Its last samples repeat the first."""
    counts = np.minimum(patch, np.ceil(patch * _SAMPLES_PER_SIGMA / max(min(sigmas), 1)) + 4).astype(int)
    spacing = patch / counts
    frequencies = [np.fft.fftfreq(count, step) for count, step in zip(counts[:-1], spacing[:-1], strict=True)]
    frequencies.append(np.fft.rfftfreq(counts[-1], spacing[-1]))
    squares = sum(along**2 for along in np.ix_(*frequencies))
    components = []
    for sigma, magnitude in zip(sigmas, magnitudes, strict=True):
        spectrum = np.fft.rfftn(np.random.normal(size=counts)) * np.exp(-2 * (np.pi * sigma) ** 2 * squares)
        smooth = np.fft.irfftn(spectrum, counts, range(len(counts)))
        components.append(np.pad(smooth * (magnitude / np.abs(smooth).max()), (0, 1), "wrap"))
    return np.array(components, np.float32), spacing.tolist()
