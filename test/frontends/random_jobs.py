"""Seeded jobs with any combination of options. A new option is drawn here, and worded in `Job.case` or `Job.run`."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from frontends import Case
from scipy.interpolate import make_interp_spline
from scipy.spatial.transform import Rotation
from support import to_itk

import ginterp

SPLINE_ORDERS = {"nearest": 0, "linear": 1, "bspline2": 2, "bspline3": 3, "bspline4": 4, "bspline5": 5}
USUAL_KERNELS = ["omoms3", "omoms3", "omoms3", "linear", "linear", "nearest", "keys", "bspline3", "bspline5"]
OTHER_KERNELS = ["bspline0", "bspline2", "bspline4", "bspline9", "omoms2", "omoms5", "imoms4", "somoms4", "dodgson"]
OTHER_KERNELS += ["keys6", "lanczos3", "wideband4", "lowbias4", "madani", "auto"]
TYPES = ["uint8", "int8", "uint16", "int16", "int32", "uint64", "float32", "float32", "float32", "float64", "float64"]
LARGE = 1e6
LONGEST_AXIS = {1: 400, 2: 70, 3: 22, 4: 9}


@dataclass(frozen=True)
class Job:
    """An array on a grid of unit pixels, indexed [x, y, z, t, channel]."""

    image: np.ndarray
    has_channels: bool
    mask: np.ndarray | None
    #: Homogeneous, from the output's indices to the input's.
    matrix: np.ndarray
    shape: tuple
    #: As `ginterp.resample` takes them. `kernel` is one name for each axis.
    options: dict
    #: If set, the job is `ginterp.resize` by this method, and the matrix is the one that that implies.
    method: str | None = None
    #: A warp that follows the matrix: displacements at the corners of a box around the input, indexed as an image.
    field: np.ndarray | None = None
    #: Those of uneven slices along the first axis. They start at 0, and their finest usual step is 1.
    positions: np.ndarray | None = None

    @property
    def dimension(self):
        return len(self.shape)

    @property
    def input_shape(self):
        return self.image.shape[: self.dimension]

    @property
    def dtype(self):
        return np.dtype(self.options.get("dtype", self.image.dtype))

    @property
    def is_finite(self):
        return bool(np.isfinite(self.image).all())

    @property
    def averages(self):
        return self.options.get("antialias") or self.method not in (None, "interpolation")

    def __str__(self):
        holes = f"finite={self.is_finite} mask={self.mask is not None} field={self.field is not None}"
        holes += f" uneven={self.positions is not None}"
        matrix = np.round(self.matrix[:-1], 4).tolist()
        return f"{self.image.dtype}{self.image.shape} to {self.shape} {holes} {self.method} {self.options} {matrix}"

    def with_options(self, **options):
        return replace(self, options=self.options | options)

    def points(self):
        """Where each output pixel lies in the input, with the coordinates last."""
        indices = np.moveaxis(np.indices(self.shape), 0, -1)
        points = indices @ self.matrix[:-1, :-1].T + self.matrix[:-1, -1]
        if self.positions is not None:
            points[..., 0] = make_interp_spline(self.positions, np.arange(len(self.positions)), k=1)(points[..., 0])
        return points

    def run(self, threads=1, then=(), **more):
        """In Python, on arrays. `then` is a transform that follows the matrix."""
        more |= self.options | {
            "threads": threads,
            "mask": self.mask,
            "positions": self.positions,
            "channel_axis": -1 if self.has_channels else None,
        }
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ginterp.ResampleWarning)
            if self.method:
                return ginterp.resize(self.image, self.shape, method=self.method, **more)
            return ginterp.resample(self.image, ginterp.Transform(self.matrix, then), shape=self.shape, **more)

    def case(self):
        """For the front ends that take images."""
        options = dict(self.options)
        dtype = options.pop("dtype", None)
        if options.get("fill") == "extend":
            options["extend"] = bool(options.pop("fill"))
        mask = None if self.mask is None else to_itk(self.mask)
        reference = to_itk(np.zeros(self.shape, np.uint8))
        kind = "vector" if self.has_channels else "scalar"
        return Case(self.image, kind, self.matrix[:-1], reference, mask, dtype, options, self.field)


class Dice:
    def __init__(self, *seed):
        self.random = np.random.default_rng(seed)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, probability):
        return self.random.random() < probability

    def length(self, longest):
        return int(self.random.integers(1, 5 if self.chance(0.15) else longest))


def draw_shape(dice, dimension):
    if dimension == 3 and dice.chance(0.01):
        return tuple(dice.random.integers(215, 230, 3).tolist())  # large enough to be swept
    shape = [dice.length(LONGEST_AXIS[dimension]) for _ in range(dimension)]
    if dimension > 1 and dice.chance(0.3):  # long enough that a piece does not read it all
        shape = [dice.length(LONGEST_AXIS[dimension] // 2 + 2) for _ in range(dimension)]
        shape[dice.random.integers(min(dimension, 3))] = int(dice.random.integers(90, 260))
    return tuple(shape)


def draw_region(dice, shape):
    """True on most of the image, on one side of a plane, in a ball, or at a few points."""
    centred = np.moveaxis(np.indices(shape), 0, -1) / np.array(shape) - 0.5
    kind = dice.pick("most", "side", "ball", "few")
    if kind == "side":
        return centred @ dice.random.normal(size=len(shape)) < 0.1
    if kind == "ball":
        return np.linalg.norm(centred, axis=-1) < 0.4
    return dice.random.random(shape) < (dice.pick(0.8, 0.99) if kind == "most" else 0.03)


def draw_image(dice, shape, dimension, dtype, labels):
    if labels:
        coarse = dice.random.choice([0, 1, 6, 40, 99], shape)
        side = dice.pick(1, 2, 3)
        return coarse[np.ix_(*(np.arange(length) // side for length in shape))].astype(dtype)
    image = dice.random.uniform(0 if dtype.startswith("u") else -100, 100, shape)
    if dice.chance(0.3):  # a flat background, beside which ringing is limited
        image[~draw_region(dice, shape[:dimension])] = 0
    if dtype.startswith("f") and dice.chance(0.3):
        image[~draw_region(dice, shape if dice.chance(0.5) else shape[:dimension])] = dice.pick(np.nan, np.nan, np.inf)
    return image.astype(dtype)


def centred_matrix(linear, input_shape, shape):
    matrix = np.eye(len(shape) + 1)
    matrix[:-1, :-1] = linear
    matrix[:-1, -1] = (np.array(input_shape) - 1) / 2 - linear @ (np.array(shape) - 1) / 2
    return matrix


def draw_turn(dice, dimension):
    """Of the first two axes or three."""
    turn = np.eye(dimension)
    angles = dice.random.normal(size=3) * dice.pick(0.05, 0.6)
    axes = 2 if dimension == 2 or dice.chance(0.4) else 3
    if dimension > 1:
        turn[:axes, :axes] = Rotation.from_rotvec(angles * [axes - 2, axes - 2, 1]).as_matrix()[:axes, :axes]
    return turn


def draw_geometry(dice, input_shape, resizes):
    """The matrix and the output's shape. Ratios of whole numbers put many points on samples, or halfway between."""
    dimension = len(input_shape)
    factors = [dice.pick(1, 1, 1 / 2, 1 / 3, 3 / 2, 2, dice.random.uniform(0.15, 1.6)) for _ in input_shape]
    if np.prod(input_shape) > LARGE:  # keeps the relations quick
        factors = [dice.pick(1 / 5, 1 / 8, dice.random.uniform(0.1, 0.2)) for _ in input_shape]
    shape = tuple(max(round(n * f), 1) if n > 1 else 1 for n, f in zip(input_shape, factors, strict=True))
    linear = np.diag(np.divide(input_shape, shape))
    if resizes:
        return centred_matrix(linear, input_shape, shape), shape

    kind = dice.pick("scale", "scale", "turn", "turn", "shear", "any")
    if kind == "turn":
        linear = draw_turn(dice, dimension) @ linear
    elif kind == "shear":
        linear[0, -1] += dice.pick(1 / 2, 1 / 3, 1 / 5)
    elif kind == "any":
        linear = linear @ (np.eye(dimension) + 0.2 * dice.random.normal(size=linear.shape))
    matrix = centred_matrix(linear, input_shape, shape)
    for axis, length in enumerate(input_shape):
        matrix[axis, -1] += dice.pick(0, 0, 0, 1 / 2, 2, dice.random.normal(), dice.random.normal() * length / 3)
    return matrix, shape


def with_uneven_slices(dice, job):
    """Two spacings, missing slices, or any steps. They are whole in all, so that the even grid ends on the last."""
    count = job.input_shape[0] - 1
    steps = dice.pick(
        np.where(np.arange(count) < count // 2, 1.0, dice.pick(2, 2.5, 4)),
        np.where(dice.random.random(count) < 0.15, 2.0, 1),
        dice.random.uniform(1.1, 2, count),
    )
    steps[:3], steps[-1] = 1, 2
    steps[-1] += -steps.sum() % 1
    positions = np.cumsum([0, *steps])
    even_shape = (round(positions[-1]) + 1, *job.input_shape[1:])
    matrix, shape = draw_geometry(dice, even_shape, job.method is not None)
    return replace(job, positions=positions, matrix=matrix, shape=shape)


def draw_options(dice, dimension, dtypes, resizes):
    def kernel():
        return dice.pick(*(USUAL_KERNELS if dice.chance(0.7) else OTHER_KERNELS))

    options = {"kernel": [kernel() for _ in range(dimension)] if dice.chance(0.25) else [kernel()] * dimension}
    options["boundary"] = dice.pick("mirror", "mirror", "reflect", "clamp", "periodic")
    options["dtype"] = dice.pick(*dtypes)
    for switch, probability in {"clamp": 0.2, "labels": 0.15, "bounded": 0.25}.items():
        if dice.chance(probability):
            options[switch] = True
    if not resizes:
        options["fill"] = dice.pick(0, 9, "extend")
        options["antialias"] = dice.chance(0.4)
    return options


def draw_job(dice, for_images):
    """With `for_images`, a job that every front end can word, most often of the types that the C++ programs have."""
    dimension = dice.pick(3, 3, 3, 2) if for_images else dice.pick(1, 2, 2, 2, 3, 3, 4)
    dtype = dice.pick("float32", "float32", "uint16", dice.pick(*TYPES)) if for_images else dice.pick(*TYPES)
    resizes = not for_images and dice.chance(0.25)
    options = draw_options(dice, dimension, [dtype] * 30 + TYPES, resizes)
    input_shape = draw_shape(dice, dimension)
    channels = dice.pick((), (), (), (), (2,), (3,)) if np.prod(input_shape) < LARGE else ()
    job = Job(
        draw_image(dice, input_shape + channels, dimension, dtype, "labels" in options),
        bool(channels),
        draw_region(dice, input_shape).astype(np.uint8) if dice.chance(0.25) else None,
        *draw_geometry(dice, input_shape, resizes),
        options,
        dice.pick("auto", "auto", "interpolation", "least_squares", "oblique", "area") if resizes else None,
    )
    if for_images and dice.chance(0.2):
        job = replace(job, field=dice.random.normal(size=(2,) * dimension + (dimension,)) * 4)
    if not resizes and "labels" not in options and dice.chance(0.15):
        job = job.with_options(modulate=True)
    if not for_images and input_shape[0] > 4 and np.prod(input_shape) < LARGE and dice.chance(0.15):
        job = with_uneven_slices(dice, job)
    return job
