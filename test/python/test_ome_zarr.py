"""NgffImages and pyramids, against formulas and ngff-zarr's own resampling and validator."""

import pickle
from dataclasses import replace

import dask.array as da
import ngff_zarr as nz
import numpy as np
import pytest
import SimpleITK as sitk
from ngff_zarr.v06.zarr_metadata import Affine, Displacements, Scale, TransformSequence, Translation
from numpy.testing import assert_allclose

import ginterp

SCALE = {"t": 5, "z": 2, "y": 0.5, "x": 0.25}
TRANSLATION = {"t": 1, "z": -3, "y": 10, "x": 7}
MICRONS = dict.fromkeys("zyx", "micrometer")


def image_of(array, dims="tczyx", scale=SCALE, translation=TRANSLATION, units=MICRONS):
    own = [{dim: each[dim] for dim in dims if dim in each} for each in (scale, translation, units)]
    return nz.to_ngff_image(da.from_array(array, 16), tuple(dims), own[0], own[1], axes_units=own[2])


def places_of(image):
    shape = dict(zip(image.dims, image.data.shape, strict=True))
    return np.ix_(*(image.translation[dim] + image.scale[dim] * np.arange(shape[dim]) for dim in "zyx"))


def ramp_on(image):
    z, y, x = places_of(image)
    return z + 2 * y - 3 * x


def ramps():
    blank = image_of(np.zeros((2, 3, 20, 40, 44)))
    return image_of(ramp_on(blank) + 100 * np.arange(6).reshape(2, 3, 1, 1, 1))


def test_scale_translation_and_units_count():
    result = ginterp.resize(ramps(), spacing="1000nm", kernel="linear", method="interpolation")
    assert (result.data.shape, result.dims) == ((2, 3, 40, 20, 11), tuple("tczyx"))
    assert result.scale == pytest.approx({"t": 5, "z": 1, "y": 1, "x": 1})
    assert result.translation == pytest.approx({"t": 1, "z": -3.5, "y": 10.25, "x": 7.375})
    assert_allclose(result.data[1, 2, 1:-1], (ramp_on(result) + 500)[1:-1])


def test_a_reference_in_other_units():
    nanometres = dict.fromkeys("zyx", "nanometer")
    place = dict.fromkeys("zyx", 400), {"z": 0, "y": 12e3, "x": 9e3}
    result = ginterp.resample(
        ramps(), reference=image_of(np.zeros((4, 5, 6)), "zyx", *place, nanometres), kernel="linear", antialias=False
    )
    assert (result.scale["x"], result.axes_units["x"]) == (pytest.approx(400), "nanometer")
    assert_allclose(result.data[0, 0], ramp_on(result) / 1000)


def test_every_spelling_of_a_matrix_acts_on_physical_points():
    matrix = np.array([[1, 0, 0, 1.5], [0, 1.1, 0, -1], [0, 0, 1, 0.3]])
    in_itk = sitk.AffineTransform(np.diag([1, 1.1, 1]).ravel(), [0.3, -1, 1.5])
    steps = TransformSequence(transformations=[Scale(scale=[1, 1.1, 1]), Translation(translation=[1.5, -1, 0.3])])
    z, y, x = places_of(ramps())
    for transform in matrix, in_itk, steps, Affine(affine=matrix.tolist()):
        result = ginterp.resample(ramps(), transform, kernel="linear").data[0, 1].compute()
        assert_allclose(result[:-1, :30, :-2], (z + 1.5 + 2 * (1.1 * y - 1) - 3 * (x + 0.3) + 100)[:-1, :30, :-2])


def test_a_warp_is_ngff_zarrs():
    image = image_of(np.random.default_rng(0).random((20, 40, 44), np.float32), "zyx")
    vectors = np.float32(np.sin(np.indices((12, 12, 8))[[1, 2, 0]] / 2))
    field = replace(image_of(vectors, "czyx", {"z": 4, "y": 2, "x": 2}), axes_types={"c": "displacement"})
    theirs = nz.resample(Displacements(path="f"), image, image, fields={"f": field})
    ours = ginterp.resample(image, field, kernel="linear", boundary="clamp")
    assert_allclose(ours.data, theirs.data, atol=1e-5)


def test_what_would_be_misplaced_is_refused():
    turned = replace(ramps(), axes_orientations=nz.RAS)
    for arguments, says in [
        ({"transform": sitk.TranslationTransform(3)}, "ITK's space"),
        ({"transform": ginterp.Field(np.zeros((3, 2, 2, 2)))}, "array's indices"),
        ({"transform": ramps()}, "no field"),
        ({"reference": replace(ramps(), axes_orientations=nz.LPS)}, "axes_orientations"),
        ({"reference": np.zeros((4, 4, 4))}, "both"),
        ({"orient": "RAS"}, "orient"),
        ({"channel_axis": 0}, "knows its own"),
    ]:
        with pytest.raises(ginterp.Error, match=says):
            ginterp.resample(turned, **arguments)


def spots():
    array = np.zeros((1, 2, 37, 50, 64), np.uint16)
    array[0, 0, 10:14, 20:23, 30:35], array[0, 1, 0:3, 44:50, 5:9] = 30000, 20000
    return image_of(array)


@pytest.mark.parametrize("version", ["0.4", "0.5", None])
def test_a_pyramid_is_valid_lies_in_place_and_keeps_its_total(version):
    if version:
        nz.to_ome_zarr("a.zarr", ginterp.pyramid(spots(), 3, bounded=True), version=version)
    else:
        ginterp.pyramid(spots(), 3, bounded=True, store="a.zarr")
    levels = nz.from_ome_zarr("a.zarr", validate=True).images
    assert [level.data.shape[2:] for level in levels] == [(37, 50, 64), (19, 25, 32), (10, 13, 16)]
    for level in levels:
        values, volume = level.data.compute()[0].astype(float), np.prod([level.scale[dim] for dim in "zyx"])
        assert_allclose(values.sum((1, 2, 3)) * volume, np.multiply([60 * 30000, 72 * 20000], 0.25), rtol=2e-3)
        centre = [(values[0] * along).sum() / values[0].sum() for along in places_of(level)]
        assert np.all(np.abs(np.subtract(centre, [20, 20.5, 15])) < [0.15 * level.scale[dim] for dim in "zyx"])
        assert (level.scale["t"], level.axes_units["z"], level.data.chunksize[-1]) == (5, "micrometer", 16)
    assert_allclose(levels[2].data, ginterp.resize(levels[1], (10, 13, 16), bounded=True).data, atol=1)


@pytest.mark.parametrize(("dtype", "background"), [("f4", 0), ("u2", 4000)])
def test_a_plain_pyramid_keeps_the_total_where_nothing_saturates(dtype, background):
    array = (spots().data[0, 0] + background).astype(dtype)
    for level in ginterp.pyramid(array, 4).images:
        assert level.data.mean(dtype=float).compute() == pytest.approx(array.mean(dtype=float).compute(), rel=1e-4)


def test_a_pyramid_of_labels_invents_none():
    labels = np.kron(np.random.default_rng(1).choice([0, 7, 900], (4, 5, 6)), np.ones((3, 4, 4), int))
    levels = ginterp.pyramid(labels, [(1, 2, 2), (3, 4, 4), 5], labels=True).images
    assert np.array_equal(levels[2].data, labels[::3, ::4, ::4])
    assert set(np.unique(levels[3].data.compute())) <= {0, 7, 900}


def test_a_stored_image_can_be_pickled_and_is_not_overwritten():
    ginterp.pyramid(spots(), 1, store="a.zarr")
    result = ginterp.resize(nz.from_ome_zarr("a.zarr").images[0], factor=0.5)
    assert np.array_equal(pickle.loads(pickle.dumps(result.data)), ginterp.resize(spots(), factor=0.5).data)
    with pytest.raises(ValueError, match="Cannot overwrite"):
        nz.to_ome_zarr("a.zarr", ginterp.pyramid(result, 2))
    with pytest.raises(ginterp.Error, match="exists"):
        ginterp.pyramid(result, 2, store="a.zarr")
    with pytest.raises(ginterp.Error, match="several images"):
        ginterp.resize(nz.from_ome_zarr("a.zarr"), factor=0.5)
