"""ginterp.ndimage against SciPy."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage as scipy

import ginterp
from ginterp import ndimage

MODES = ["constant", "grid-constant", "nearest", "mirror", "reflect", "grid-mirror", "wrap", "grid-wrap"]


def noise(*shape, seed=0):
    return np.random.default_rng(seed).random(shape)


def calls(image):
    """Positions inside, far outside, on samples and halfway between them."""
    n = image.ndim
    random = np.random.default_rng(n)
    yield "shift", (random.uniform(-3, 3, n),), {}
    yield "shift", ([0.5, -image.shape[-1] - 1.5, 2][:n],), {}
    yield "zoom", (random.uniform(0.5, 2, n),), {}
    yield "zoom", (0.75,), {"grid_mode": True}
    yield "affine_transform", (np.eye(n) + random.uniform(-0.5, 0.5, (n, n)), random.uniform(-4, 4, n)), {}
    yield "affine_transform", (np.full(n, -2.5), 20, (40, 9, 5)[:n]), {}
    yield "map_coordinates", (random.uniform(-40, 60, (n, 9, 11)),), {}
    yield "map_coordinates", (random.integers(-90, 90, (n, 200)).astype(np.float32) / 2,), {}
    if n > 1:
        yield "rotate", (23.0,), {"axes": (0, -1)}
        yield "rotate", (-90,), {"reshape": False}


def both(name, *arguments, **options):
    return [getattr(module, name)(*arguments, **options) for module in (ndimage, scipy)]


@pytest.mark.filterwarnings("ignore:It is recommended")
@pytest.mark.parametrize("prefilter", [True, False])
@pytest.mark.parametrize("order", range(6))
@pytest.mark.parametrize("mode", MODES)
def test_results_are_scipys(mode, order, prefilter):
    # SciPy's reflect prefilter is only exact on long lines; see test_short_lines.
    shapes = [(17,), (16, 19), (15, 14, 16)] + ([] if mode in ("reflect", "grid-mirror") else [(1, 2), (3, 1, 4)])
    for image in (noise(*shape) for shape in shapes):
        for name, arguments, options in calls(image):
            ours, theirs = both(
                name, image, *arguments, order=order, mode=mode, cval=-2, prefilter=prefilter, **options
            )
            assert_allclose(ours, theirs, rtol=0, atol=1e-9, err_msg=f"{name} {image.shape}", strict=True)


@pytest.mark.parametrize("order", [3, 5])
def test_short_lines_return_their_samples_in_reflect_mode(order):
    samples = noise(3)
    assert_allclose(
        ndimage.map_coordinates(samples, [[0, 1, 2, 3]], order=order, mode="reflect"), samples[[0, 1, 2, 2]]
    )


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", ">i2", "u4", "i4", "u8", "i8", "?"])
@pytest.mark.parametrize("order", [0, 1, 3])
def test_integers_round_and_saturate_as_in_scipy(dtype, order):
    image = (noise(12, 13) * 250 - (125 if "i" in dtype else 0)).astype(int).astype(dtype)
    if dtype == "?":
        image, order = noise(12, 13) > 0.5, 0
    for mode in ("constant", "grid-constant", "nearest"):
        shift = (0.5, -1.25) if order < 2 else (0.3, -1.2)
        assert_array_equal(*both("shift", image, shift, order=order, mode=mode, cval=2.5), strict=True)


@pytest.mark.parametrize("dtype", ["f4", "c8", "c16"])
@pytest.mark.parametrize("mode", ["constant", "nearest"])
def test_floats_and_complex_numbers(dtype, mode):
    image = (noise(9, 8) + (1j * noise(9, 8, seed=1) if "c" in dtype else 0)).astype(dtype)
    cval = 1 + 2j if "c" in dtype else np.nan
    assert_allclose(*both("rotate", image, 31, mode=mode, cval=cval), rtol=0, atol=2e-6, strict=True)


def test_the_last_sample_of_a_zoom_is_scipys_unless_a_kernel_is_given():
    lost = 0
    for size in range(2, 60):
        ours, theirs = both("zoom", np.ones(29), size / 29)
        assert_allclose(ours, theirs)
        lost += theirs[-1] == 0
        assert_allclose(ndimage.zoom(np.ones(29), size / 29, kernel="omoms3"), 1)
    assert lost > 0  # to round-off


@pytest.mark.parametrize("mode", MODES)
def test_spline_filter(mode):
    image = noise(15, 17)
    for order in range(2, 6):
        assert_allclose(*both("spline_filter", image, order, mode=mode), atol=1e-8, strict=True)
        assert_allclose(*both("spline_filter1d", image, order, 0, np.float32, mode), atol=1e-5, strict=True)


@pytest.mark.parametrize("kernel", ["omoms3", "wideband6", "keys", "lanczos4", "bspline7"])
@pytest.mark.parametrize("mode", MODES)
def test_any_kernel_interpolates(kernel, mode):
    image = noise(9, 8)
    assert_allclose(ndimage.map_coordinates(image, np.indices(image.shape), mode=mode, kernel=kernel), image, atol=1e-4)
    if mode not in ("nearest", "grid-constant"):
        coefficients = ndimage.spline_filter(image, mode=mode, kernel=kernel)
        in_steps = ndimage.shift(coefficients, 0.3, mode=mode, prefilter=False, kernel=kernel)
        assert_allclose(in_steps, ndimage.shift(image, 0.3, mode=mode, kernel=kernel), atol=1e-9)


def test_any_layout_and_an_output_that_is_the_input():
    image = noise(9, 8, 14)
    for view in (np.asfortranarray(image), image[::-1, :, ::2], np.broadcast_to(image[0], (3, 8, 14))):
        assert_allclose(*both("rotate", view, 40, order=1), atol=1e-12)
        assert_allclose(*both("zoom", view, 1.3), atol=1e-12)
    expected = scipy.shift(image, 1.5, order=1)
    assert ndimage.shift(image, 1.5, image, order=1) is image
    assert_allclose(image, expected, atol=1e-12)


def test_other_ranks():
    assert_allclose(*both("affine_transform", noise(7, 8, 9), noise(3, 2), 1, (5, 4)), atol=1e-12)
    assert_allclose(*both("shift", noise(3, 4, 5, 6), 0.4), atol=1e-12)
    assert_allclose(*both("spline_filter", noise(2, 3, 4, 3, 2)), atol=1e-9)
    assert_allclose(*both("map_coordinates", noise(7), 6 * noise(1, 2, 2, 2, 2, 2)), atol=1e-12)
    assert_allclose(*both("zoom", noise(2, 3, 2, 3, 2), 1.5))
    assert ndimage.zoom(noise(4, 4), (0.01, 1)).shape == (0, 4)
    with pytest.raises(ginterp.Error, match="up to 4 axes"):
        ndimage.zoom(noise(2, 3, 2, 3, 2), 1.5, kernel="keys")


@pytest.mark.parametrize(
    ("mode", "order", "expected"),
    [
        ("constant", 1, -7),
        ("mirror", 3, -7),
        ("grid-constant", 0, -7),
        ("grid-constant", 3, np.nan),
        ("nearest", 0, 1),
        ("nearest", 1, np.nan),
    ],
)
def test_positions_that_are_not_finite(mode, order, expected):
    """The values are SciPy 1.17.1's on x86-64. It is not called, since it reads beyond the array here."""
    values = ndimage.map_coordinates(np.arange(1.0, 9), [[np.nan, -np.inf, 2]], order=order, mode=mode, cval=-7)
    np.testing.assert_allclose(values, [expected, expected, 3])


def test_it_replaces_the_import():
    assert ndimage.gaussian_filter is scipy.gaussian_filter
    imported = {}
    exec("from ginterp.ndimage import *", imported)
    assert set(imported) - {"__builtins__"} == set(scipy.__all__)
    replaced = [name for name in scipy.__all__ if imported[name] is not getattr(scipy, name)]
    assert len(replaced) == 8
    for name in replaced:
        ours, theirs = (inspect.signature(getattr(module, name)).parameters.values() for module in (ndimage, scipy))
        described = [[(p.name, p.default, p.kind) for p in side if p.name != "kernel"] for side in (ours, theirs)]
        assert described[0] == described[1]


@pytest.mark.parametrize(
    "options", [{"order": 6}, {"mode": "edge"}, {"output": np.empty(3)}, {"offset": [1, 2, 3]}, {"matrix": np.eye(4)}]
)
def test_bad_arguments_raise_what_scipy_raises(options):
    for module in (ndimage, scipy):
        with pytest.raises(RuntimeError):
            module.affine_transform(**{"input": noise(4, 4), "matrix": np.eye(2), "output_shape": (4, 4), **options})
