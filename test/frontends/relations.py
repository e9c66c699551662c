"""What must hold between the results of related jobs, whatever their options."""

import re
import warnings
from dataclasses import replace

import dask.array as da
import frontends
import numpy as np
import zarr
from random_jobs import LARGE, SPLINE_ORDERS, Dice, draw_job, draw_turn
from scipy import interpolate, ndimage

import ginterp

#: Shares of the range. The first is what pieces promise; the second is the precision of float coefficients.
BETWEEN_PIECES = 1e-6
BETWEEN_ROUTES = 1e-5
#: One job in so many also goes through the programs, which take far longer than a call.
JOBS_PER_IMAGE_JOB = 10

ARRAY_RELATIONS = []
IMAGE_RELATIONS = []


def listed_in(relations):
    def add(relation):
        relations.append(relation)
        return relation

    return add


class Trial:
    """A job, its result in Python, and the dice for the relations' own choices."""

    def __init__(self, job, result, dice):
        self.job, self.result, self.dice = job, result, dice
        self.checks = 0

    def expect(self, holds, message):
        self.checks += 1
        assert holds, message

    def expect_same(self, other, share=BETWEEN_ROUTES, result=None, where=True):
        """Labels must be equal. Rounding may part other integers by one step."""
        result = self.result if result is None else result
        assert other is not None, "refused"
        assert other.shape == result.shape, f"shapes {result.shape} and {other.shape}"
        ours, theirs = result.astype(float), other.astype(float)
        tolerance = 0
        if share and "labels" not in self.job.options:
            span = max(200, 2 * np.abs(ours[np.isfinite(ours)]).max(initial=0))
            tolerance = share * span + (result.dtype.kind != "f")
        with np.errstate(invalid="ignore"):
            agrees = (np.abs(ours - theirs) <= tolerance) | ~(np.isfinite(ours) | np.isfinite(theirs))
        places = np.argwhere(~agrees & where)
        first = tuple(places[0].tolist()) if len(places) else (0,) * ours.ndim
        self.expect(
            len(places) == 0, f"{len(places)} of {ours.size} differ; at {first}, {ours[first]} and {theirs[first]}"
        )


def near(points, steps_per_pixel, distance=1e-5):
    """For each coordinate, whether it is a multiple of a pixel's fraction."""
    return np.abs(points * steps_per_pixel - np.round(points * steps_per_pixel)) < distance


def computed(lazy):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ginterp.ResampleWarning)
        return lazy.compute(scheduler="synchronous")


def with_channel_axis(job, where):
    return where[..., None] if job.has_channels else where


def permuted(job, order):
    """The same job with the axes of both images stored in another order."""
    axes, corner = [*order, job.dimension][: job.image.ndim], [*order, job.dimension]
    moved = replace(
        job.with_options(kernel=[job.options["kernel"][axis] for axis in order]),
        image=job.image.transpose(axes).copy(),
        mask=None if job.mask is None else job.mask.transpose(order).copy(),
        matrix=job.matrix[np.ix_(corner, corner)],
        shape=tuple(job.shape[axis] for axis in order),
    )
    return moved, axes


def flip_matrix(shape, axis):
    matrix = np.eye(len(shape) + 1)
    matrix[axis, axis], matrix[axis, -1] = -1, shape[axis] - 1
    return matrix


@listed_in(ARRAY_RELATIONS)
def threads_change_no_bit(trial):
    trial.expect_same(trial.job.run(threads=3), share=0)


@listed_in(ARRAY_RELATIONS)
def strides_change_nothing(trial):
    backwards = np.asfortranarray(trial.job.image[::-1])[::-1]
    trial.expect_same(replace(trial.job, image=backwards).run())


@listed_in(ARRAY_RELATIONS)
def chunks_equal_the_whole(trial):
    job = trial.job
    if job.mask is not None and trial.dice.chance(0.5):
        job = replace(job, mask=da.from_array(job.mask, chunks=(70, *job.mask.shape[1:])))
    longest = int(np.argmax(job.shape))
    parts = [trial.dice.pick(3, 5) if axis == longest else trial.dice.pick(1, 1, 2) for axis in range(job.dimension)]
    chunks = [-(-length // count) for length, count in zip(job.shape, parts, strict=True)] + [-1] * job.has_channels
    lazy = replace(job, image=da.from_array(job.image, chunks=(50, *job.image.shape[1:]))).run(chunks=tuple(chunks))
    trial.expect_same(computed(lazy), BETWEEN_PIECES)


@listed_in(ARRAY_RELATIONS)
def stored_warp_equals_the_whole(trial):
    """The job's matrix is followed by a gentle field, and the image is a store or a Dask array."""
    job, dice = trial.job, trial.dice
    if job.method or job.dimension not in (2, 3) or job.image.size > LARGE or not dice.chance(0.3):
        return
    vectors = dice.random.normal(size=(job.dimension, *(length // 8 + 2 for length in job.input_shape)))
    whole = job.run(then=ginterp.Field(vectors, 8))
    stored = replace(job, image=dice.pick(zarr.array, da.from_array)(job.image, chunks=(50, *job.image.shape[1:])))
    chunks = [-(-length // dice.pick(1, 2)) for length in job.shape] + [-1] * job.has_channels
    lazy = stored.run(then=ginterp.Field(da.from_array(vectors, chunks=5), 8), chunks=tuple(chunks))
    trial.expect_same(computed(lazy), BETWEEN_PIECES, result=whole)


@listed_in(ARRAY_RELATIONS)
def order_of_axes_changes_nothing(trial):
    if trial.job.dimension > 1:
        order = trial.dice.random.permutation(trial.job.dimension).tolist()
        if trial.job.positions is not None:
            order.sort(key=bool)  # the slices stay along the first axis
        moved, axes = permuted(trial.job, order)
        trial.expect_same(moved.run(), result=trial.result.transpose(axes))


@listed_in(ARRAY_RELATIONS)
def direction_of_the_output_changes_nothing(trial):
    job, axis = trial.job, trial.dice.random.integers(trial.job.dimension)
    if not job.method:
        trial.expect_same(np.flip(replace(job, matrix=job.matrix @ flip_matrix(job.shape, axis)).run(), axis))


@listed_in(ARRAY_RELATIONS)
def direction_of_the_input_changes_only_ties(trial):
    """Halfway between two samples, the later one counts as the nearest."""
    job, axis = trial.job, trial.dice.random.integers(trial.job.dimension)
    picks = "labels" in job.options or "nearest" in job.options["kernel"]
    if picks and job.averages:
        return  # the ties lie between the output's pixels too
    along = job.points()[..., axis]
    is_tie = near(along, 2) & ~near(along, 1) & (picks or job.mask is not None)
    shape, positions = job.input_shape, job.positions
    if positions is not None and axis == 0:
        shape, positions = (positions[-1] + 1, *shape[1:]), positions[-1] - positions[::-1]
    flipped = replace(
        job,
        positions=positions,
        image=np.flip(job.image, axis).copy(),
        mask=None if job.mask is None else np.flip(job.mask, axis).copy(),
        matrix=flip_matrix(shape, axis) @ job.matrix,
    )
    other = np.flip(flipped.run(), axis) if job.method else flipped.run()
    trial.expect_same(other, where=with_channel_axis(job, ~is_tie))


@listed_in(ARRAY_RELATIONS)
def round_off_changes_nothing(trial):
    job = trial.job
    if not job.method:
        matrix = job.matrix.copy()
        matrix[:-1] += trial.dice.random.normal(size=matrix[:-1].shape) * 1e-14
        trial.expect_same(replace(job, matrix=matrix).run())


@listed_in(ARRAY_RELATIONS)
def constant_stays_constant(trial):
    """Besides the constant there is only NaN, and 0 where the type has no NaN or a mask has no fill value."""
    job, level = trial.job.with_options(modulate=False) if "modulate" in trial.job.options else trial.job, 77
    flat = replace(job, image=np.where(np.isfinite(job.image), level, job.image).astype(job.image.dtype))
    has_fill = job.options.get("fill", "extend") != "extend"
    result = (flat.with_options(fill=level) if has_fill else flat).run()
    if not job.is_finite and job.dtype.kind != "f":
        result = result[~np.isin(result, [0, np.iinfo(job.dtype).min, np.iinfo(job.dtype).max])]
    values = result.astype(float)
    values = values[np.isfinite(values) | job.is_finite]
    values = values[(values != 0) | (job.mask is None or has_fill)]
    trial.expect(
        np.allclose(values, level, rtol=BETWEEN_ROUTES), f"from {values.min(initial=level)} to {values.max(initial=0)}"
    )


@listed_in(ARRAY_RELATIONS)
def masked_samples_affect_nothing(trial):
    job = trial.job
    if job.mask is not None:
        image = job.image.copy()
        image[job.mask == 0] = np.nan if image.dtype.kind == "f" and "labels" not in job.options else 120
        trial.expect_same(replace(job, image=image).run(), share=0)


@listed_in(ARRAY_RELATIONS)
def channels_never_mix(trial):
    """Labels are whole pixels, and `auto` chooses one kernel for all channels."""
    job = trial.job
    if job.has_channels and "labels" not in job.options and "auto" not in job.options["kernel"]:
        alone = replace(job, image=job.image[..., -1].copy(), has_channels=False)
        trial.expect_same(alone.run(), result=trial.result[..., -1])


@listed_in(ARRAY_RELATIONS)
def labels_and_clamped_values_come_from_the_input(trial):
    job = trial.job
    known = job.image if job.mask is None else job.image[job.mask != 0]
    known = known[np.isfinite(known)].astype(float)
    values = trial.result[np.isfinite(trial.result) & ~np.isin(trial.result, [0, 9])].astype(float)
    if "labels" in job.options:
        trial.expect(np.isin(values, known).all(), f"invented {np.setdiff1d(values, known)}")
    elif "clamp" in job.options and "modulate" not in job.options and job.dtype.kind == "f" and len(values):
        slack = 1e-5  # for the output's type
        trial.expect(known.min() - slack <= values.min() and values.max() <= known.max() + slack, "beyond the range")


@listed_in(ARRAY_RELATIONS)
def bounded_values_stay_within_what_linear_weighs(trial):
    """Where `linear` gives no weight to any sample beyond a level, no result lies beyond it."""
    job = trial.job
    if "bounded" not in job.options or {"labels", "modulate"} & set(job.options):
        return
    kernels = [name if name == "nearest" else "linear" for name in job.options["kernel"]]
    linear = job.with_options(kernel=kernels, dtype="float64", bounded=False, clamp=False)
    linear = replace(linear, method="auto" if job.averages and job.method else job.method)
    if job.options.get("fill", "extend") != "extend":
        linear = linear.with_options(fill=1)

    def weighs(samples):
        return replace(linear, image=np.where(samples | ~np.isfinite(job.image), 1.0, 0)).run() != 0

    is_given = replace(linear, image=np.ones(job.image.shape)).run() != 0  # a mask's fill value is 0 in a resize
    level = trial.dice.pick(0, 0, 30, 70, 95)
    trial.expect((trial.result <= level)[is_given & ~weighs(job.image > level)].all(), f"above {level}")
    trial.expect((trial.result >= level)[is_given & ~weighs(job.image < level)].all(), f"below {level}")


@listed_in(ARRAY_RELATIONS)
def modulation_multiplies_by_the_determinant(trial):
    job = trial.job
    if "modulate" in job.options and job.dtype.kind == "f":
        plain = job.with_options(modulate=False).run()
        is_filled = plain == job.options["fill"]
        trial.expect_same(plain * abs(np.linalg.det(job.matrix)), where=~is_filled)


def is_plain_interpolation(job):
    changes_values = {"clamp", "modulate"} & set(job.options)
    return not (job.averages or job.mask is not None or changes_values or "auto" in job.options["kernel"])


def copies_along_an_axis(job):
    """A grid then keeps the holes and the thin labels of each slice apart, which single points cannot know."""
    return near(job.points(), 1).reshape(-1, job.dimension).all(axis=0).any()


def stored(job, values):
    """What the job makes of the values of the extended image."""
    points = job.points()
    inside = np.all((points > -0.5 - 1e-6) & (points < np.array(job.input_shape) - 0.5 + 1e-6), axis=-1)
    if job.options.get("fill", "extend") != "extend":
        values = np.where(with_channel_axis(job, inside), values, job.options["fill"])
    if job.dtype.kind == "f":
        return values
    return np.clip(np.nan_to_num(values), np.iinfo(job.dtype).min, np.iinfo(job.dtype).max)


@listed_in(ARRAY_RELATIONS)
def points_equal_the_grid(trial):
    job = trial.job
    reads_alike = (job.is_finite and "labels" not in job.options) or not copies_along_an_axis(job)
    if is_plain_interpolation(job) and reads_alike and job.positions is None:
        options = {
            name: job.options[name] for name in ("kernel", "boundary", "labels", "bounded") if name in job.options
        }
        values = ginterp.sample(
            job.image, job.points(), fill="extend", channel_axis=-1 if job.has_channels else None, threads=1, **options
        )
        # Only NaN is sure to give 0 in an integer.
        trial.expect_same(stored(job, values), where=np.isfinite(values) | (job.dtype.kind == "f"))


def across_uneven_slices(job, points, order, mode):
    """The sum over the slices, each interpolated within itself and weighed by its cardinal spline."""
    count = len(job.positions)
    cardinals = interpolate.make_interp_spline(job.positions, np.eye(count), k=min(order, count - 1))
    weights = cardinals(np.interp(points[..., 0], range(count), job.positions))
    if job.dimension == 1:
        return weights @ job.image
    within = np.moveaxis(points[..., 1:], -1, 0)
    slices = enumerate(job.image.astype(float))
    return sum(weights[..., k] * ndimage.map_coordinates(each, within, None, order, mode) for k, each in slices)


@listed_in(ARRAY_RELATIONS)
def splines_equal_scipys(trial):
    job = trial.job
    mode = {"mirror": "mirror", "periodic": "grid-wrap"}.get(job.options["boundary"])
    order = SPLINE_ORDERS.get(job.options["kernel"][0]) if len(set(job.options["kernel"])) == 1 else None
    is_scalar = not job.has_channels and not {"labels", "bounded"} & set(job.options)
    if is_plain_interpolation(job) and job.is_finite and is_scalar and mode and order is not None:
        points = job.points()
        compared = ~((near(points, 2) & ~near(points, 1)).any(axis=-1) & (order == 0))
        if job.positions is None or order < 2:
            values = ndimage.map_coordinates(job.image.astype(float), np.moveaxis(points, -1, 0), None, order, mode)
        else:
            values = across_uneven_slices(job, points, order, mode)
            compared &= (points[..., 0] >= 0) & (points[..., 0] <= len(job.positions) - 1)
        trial.expect_same(stored(job, values), where=compared)


@listed_in(IMAGE_RELATIONS)
def images_equal_arrays(trial):
    if trial.job.field is None:
        trial.expect_same(trial.job.run())


@listed_in(IMAGE_RELATIONS)
def place_in_the_scanner_changes_nothing(trial):
    job = trial.job
    if job.field is None:
        pose = np.eye(job.dimension + 1)
        pose[:-1, :-1] = draw_turn(trial.dice, job.dimension) * trial.dice.random.uniform(0.3, 3, job.dimension)
        pose[:-1, -1] = trial.dice.random.normal(size=job.dimension) * 100
        trial.expect_same(frontends.with_python(job.case(), pose).values)


@listed_in(IMAGE_RELATIONS)
def command_equals_python(trial):
    trial.expect_same(frontends.with_command_line(trial.job.case()).values, BETWEEN_PIECES)


@listed_in(IMAGE_RELATIONS)
def least_memory_equals_the_whole(trial):
    case, kibibytes = trial.job.case(), 1
    for _ in range(8):
        outcome = frontends.with_command_line(case, f"--memory={kibibytes}K")
        needed = re.search(r"needs about ([\d.]+) ([KM])iB", outcome.error)
        if not needed:
            break
        kibibytes = int(float(needed[1]) * (1024 if needed[2] == "M" else 1) * 1.05) + 1
    trial.expect_same(outcome.values, BETWEEN_PIECES)


@listed_in(IMAGE_RELATIONS)
def orientation_only_reorders(trial):
    """The job's axes point to L, P and S."""
    job = trial.job
    if job.dimension == 3 and job.image.size < LARGE:
        order, flipped = trial.dice.random.permutation(3), [axis for axis in range(3) if trial.dice.chance(0.5)]
        letters = "".join(("RAI" if axis in flipped else "LPS")[axis] for axis in order)
        case = replace(job.case(), reference=None)
        front_end = trial.dice.pick(frontends.with_python, frontends.with_command_line)
        oriented = front_end(replace(case, options=case.options | {"orient": letters})).values
        restored = np.flip(np.moveaxis(oriented, range(3), order), flipped)
        trial.expect_same(restored, result=front_end(case).values)


@listed_in(IMAGE_RELATIONS)
def itk_filter_equals_python(trial):
    case = trial.job.case()
    if frontends.itk_filter_takes(case):
        trial.expect_same(frontends.with_itk_filter(case, pieces=trial.dice.pick(1, 4)).values, BETWEEN_PIECES)


@listed_in(IMAGE_RELATIONS)
def interpolators_equal_python(trial):
    """Those of ITK and VTK, on the job without what only a filter can do."""
    job = trial.job
    if job.dimension != 3 or job.has_channels or job.field is not None or {"labels", "modulate"} & set(job.options):
        return
    job = replace(job, image=job.image.astype(np.float32)).with_options(dtype="float32", antialias=False, fill=9)
    if copies_along_an_axis(job) and (job.mask is not None or not job.is_finite):
        return
    points, result = job.points(), job.run()
    inside = np.all((points > -0.499) & (points < np.array(job.input_shape) - 0.501), axis=-1)
    off_samples = ~near(points, 1).all(axis=-1) | job.is_finite  # ITK's gives the sample even beside a NaN
    values = frontends.with_itk_filter(job.case(), interpolates=True).values
    trial.expect_same(values, result=result, where=inside & off_samples)
    if frontends.has_vtk() and job.mask is None and "clamp" not in job.options and len(set(job.options["kernel"])) == 1:
        trial.expect_same(frontends.with_vtk(job.case()).values, result=result, where=inside & off_samples)


def try_jobs(seed, numbers, checks):
    """Yields a line for each disagreement, and counts each relation's checks. It writes to the working folder."""
    for number in numbers:
        dice, for_images = Dice(seed, number), number % JOBS_PER_IMAGE_JOB == 0
        job = draw_job(dice, for_images)
        try:
            result = frontends.with_python(job.case()).values if for_images else job.run()
        except ginterp.Error:
            result = None
        if result is None:
            checks["refused"] += 1
            continue
        for relation in IMAGE_RELATIONS if for_images else ARRAY_RELATIONS:
            trial = Trial(job, result, dice)
            try:
                relation(trial)
            except (AssertionError, ginterp.Error) as error:
                yield f"seed {seed}, job {number}: {relation.__name__}: {error}\n    {job}"
            checks[relation.__name__] += trial.checks
