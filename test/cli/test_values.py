"""What comes out, for every kind of pixel."""

import json
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage
from support import MRI, OBLIQUE, load, noise, refuse, resample, sample, save, voxels

TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64"]


@pytest.mark.parametrize("dtype", TYPES)
def test_identity_returns_the_samples_through_each_format(dtype):
    data = noise((8, 7, 3), dtype)
    save("a.mha", data, oblique=True)
    for source, target in [("a.mha", "b.nii"), ("b.nii", "c.nrrd"), ("c.nrrd", "d.mha")]:
        resample(source, target)
        assert load(target).dtype == dtype
        np.testing.assert_array_equal(load(target), data)


def test_overshoot_saturates_or_is_clamped():
    save("step.mha", np.repeat(np.uint8([0, 255]), 8)[:, None])
    shift = ["--kernel", "bspline3", "--shift", "-0.5,0"]
    for flags, expected in [([], [0, 255]), (["--type", "float32"], [-25.623, 280.623])]:
        resample("step.mha", "out.mha", *shift, *flags)
        np.testing.assert_allclose(load("out.mha")[[6, 8], 0], expected, atol=1e-3)
    resample("step.mha", "out.mha", *shift, "--type", "float32", "--clamp")
    np.testing.assert_array_equal(load("out.mha")[[6, 8], 0], [0, 255])


def test_a_local_kernel_leaves_the_background_zero():
    save("in.mha", np.float32(np.arange(32) == 16)[:, None])
    resample("in.mha", "out.mha", "--size", "64,1", "--kernel", "keys")
    assert np.flatnonzero(load("out.mha")).tolist() == list(range(29, 37))


def test_a_nan_stays_local():
    data = np.ones((64, 64), np.float32)
    data[30, 30] = np.nan
    nib.save(nib.Nifti1Image(data, np.eye(4)), "in.nii.gz")
    resample("in.nii.gz", "out.nii", "--shift", 0.5)
    result = voxels("out.nii")
    assert 1 <= np.isnan(result).sum() <= 16
    np.testing.assert_allclose(result[~np.isnan(result)], 1, atol=1e-6)


def test_nan_fills_only_the_outside():
    save("in.mha", np.arange(64, dtype=np.float32).reshape(8, 8))
    resample("in.mha", "out.mha", "--shift", "2.5,0", "--fill", "nan")
    assert np.isnan(load("out.mha")[:2]).all()
    assert np.isfinite(load("out.mha")[2:]).all()
    refuse("in.mha", "out.mha", "--fill", "nan", "--type", "int16", says="--type float32")
    resample("in.mha", "out.mha", "--fill", -1024, "--type", "uint8", warns="saturated")


def test_a_constant_stays_constant():
    save("in.mha", np.full((8, 8, 8), 1000, np.float32))
    resample("in.mha", "out.mha", "--shift", 0.5, "--kernel", "LANCZOS3")
    np.testing.assert_allclose(load("out.mha"), 1000, atol=1e-3)


@pytest.mark.parametrize(
    ("rule", "mode"), [("mirror", "mirror"), ("reflect", "reflect"), ("clamp", "nearest"), ("periodic", "grid-wrap")]
)
def test_boundary_rules_match_scipy(rule, mode):
    data = noise((17, 15), np.float64)
    save("in.mha", data)
    resample("in.mha", "out.mha", "--shift", "2.3,-1.6", "--kernel", "bspline3", "--boundary", rule, "--fill", "extend")
    # SciPy continues a clamped image for 12 samples only, which costs 0.27^12.
    points = np.indices(data.shape) - np.reshape([2.3, -1.6], (2, 1, 1))
    if rule == "clamp":  # from the first repeated sample on, the value is the edge's, where SciPy's still ripples
        points = np.clip(points, -1, np.reshape(data.shape, (2, 1, 1)))
    np.testing.assert_allclose(load("out.mha"), ndimage.map_coordinates(data, points, mode=mode), atol=1e-6)


def test_two_samples():
    save("in.mha", np.float64([[0], [1]]))
    resample("in.mha", "out.mha", "--shift", "-0.25,0", "--kernel", "bspline3")
    assert load("out.mha")[1, 0] == pytest.approx(0.84375)


def test_one_kernel_for_each_axis():
    data = noise((9, 9), np.float64)
    save("in.mha", data)
    resample("in.mha", "out.mha", "--shift", 0.3, "--kernel", "linear,bspline3")
    rows = ndimage.shift(data, [0.3, 0], order=1, mode="mirror")
    np.testing.assert_allclose(load("out.mha"), ndimage.shift(rows, [0, 0.3], mode="mirror"), atol=1e-9)


def test_a_non_separable_kernel():
    """The file holds the product of two linear kernels, so SciPy knows the answer."""
    hat = [[0, 1], [1, -1]]
    kernel = {"format": "ginterp-kernel", "version": 1, "type": "non-separable", "support": 2, "degree": 1}
    Path("hat.json").write_text(json.dumps(kernel | {"pieces": np.einsum("jq,ip->jiqp", hat, hat).tolist()}))
    data = noise((9, 8), np.float64)
    save("in.mha", data)
    resample("in.mha", "out.mha", "--shift", "0.3,-0.2", "--kernel", "hat.json")
    np.testing.assert_allclose(load("out.mha"), ndimage.shift(data, [0.3, -0.2], order=1, mode="mirror"), atol=1e-9)
    resample("in.mha", "out.mha", "--size", 20, "--kernel", "hat.json")
    resample("in.mha", "out.mha", "--size", 4, "--kernel", "hat.json", warns="without anti-aliasing")
    refuse("in.mha", "out.mha", "--kernel", "hat.json", "--labels", says="non-separable")
    save("volume.mha", noise((4, 4, 4)))
    refuse("volume.mha", "out.mha", "--kernel", "hat.json", says="non-separable and 2-D")


def test_threads_change_no_bit():
    save("in.mha", noise((40, 41, 42)), oblique=True)
    for threads in (1, 3, 10):
        resample("in.mha", f"{threads}.mha", "--rotate", "5,10,15", "--threads", threads)
    assert Path("1.mha").read_bytes() == Path("3.mha").read_bytes() == Path("10.mha").read_bytes()


def test_labels_are_never_invented():
    large = 2**63 + 1  # no double holds it
    save("in.nrrd", (noise((16, 16)) > 0.5).astype(np.uint64) * np.uint64(large))
    resample("in.nrrd", "out.nrrd", "--size", 8, "--labels")
    assert set(load("out.nrrd").ravel().tolist()) == {0, large}
    refuse("in.nrrd", "out.nrrd", "--labels", "--type", "uint8", says="does not fit uint8")


def test_colours_as_labels_are_not_mixed():
    colours = np.uint8([[255, 0, 0], [0, 255, 0], [0, 0, 255]])
    save("in.png", colours[noise((16, 16), np.uint8) % 3], vector=True)
    resample("in.png", "out.png", "--size", 23, "--labels")
    np.testing.assert_array_equal(np.unique(load("out.png").reshape(-1, 3), axis=0), colours[::-1])


def test_labels_survive_a_round_trip_better_than_with_nearest():
    original = voxels(sample(MRI / "aal.nii.gz"))
    motion = sitk.Euler3DTransform((0, 17, 19), 0.1, 0.15, 0.2, (0.3, 0.4, 0.5))
    sitk.WriteTransform(motion, "motion.tfm")

    def mean_dice(*flags):
        resample(MRI / "aal.nii.gz", "there.nii", "--transform", "motion.tfm", *flags)
        resample("there.nii", "back.nii", "--transform", "[motion.tfm,1]", *flags)
        back = voxels("back.nii")
        before, after, both = (
            np.bincount(x.ravel("K"), minlength=256) for x in (original, back, back * (back == original))
        )
        assert not after[before == 0].any()
        labels = np.flatnonzero(before)[1:]
        return np.mean(2 * both[labels] / (before[labels] + after[labels]))

    smooth, nearest = mean_dice("--labels"), mean_dice("--kernel", "nearest")
    print(f"Mean Dice: {smooth:.4f} with --labels, {nearest:.4f} with nearest")
    assert smooth > nearest


def test_masked_samples_affect_nothing():
    data = np.ones((20, 20), np.float32)
    data[8:12, 8:12] = 1e6
    save("in.mha", data)
    save("mask.nrrd", np.float32(data == 1) * -0.25)  # whatever is not zero counts
    resample("in.mha", "out.mha", "--mask", "mask.nrrd", "--shift", 0.3, "--fill", -1)
    np.testing.assert_allclose(load("out.mha"), np.where(data == 1, 1, -1), atol=1e-5)
    save("small.nrrd", np.ones((10, 10), np.uint8))
    refuse("in.mha", "out.mha", "--mask", "small.nrrd", says="input's grid")


def turned(data):
    """What ginterp makes of one scalar image; the components of any other kind must fare alike."""
    nib.save(nib.Nifti1Image(data, OBLIQUE), "one.nii")
    resample("one.nii", "turned.nii", "--rotate", "5,10,15")
    return voxels("turned.nii")


def test_complex_and_colour_components_stay_apart():
    data = noise((6, 7, 8)) + 1j * noise((6, 7, 8), seed=2)
    np.testing.assert_allclose(turned(data), turned(data.real) + 1j * turned(data.imag), atol=1e-5)
    for names in ("RGB", "RGBA"):
        colours = noise((6, 7, 8, len(names)), np.uint8).view([(name, "u1") for name in names])[..., 0]
        if "A" in names:
            colours["A"] = 255
        np.testing.assert_allclose(np.int16(turned(colours)["B"]), turned(colours["B"].copy()), atol=1)


def test_a_fill_for_each_component():
    save("in.png", noise((6, 6, 3), np.uint8), vector=True)
    resample("in.png", "out.png", "--shift", "2,0", "--fill", "1,2,3")
    assert load("out.png")[0, 0].tolist() == [1, 2, 3]
    np.testing.assert_array_equal(load("out.png")[2:], load("in.png")[:4])
    refuse("in.png", "out.png", "--fill", "1,2", says="--fill has 2 values")


def test_vectors_and_tensors_are_not_reoriented():
    data = noise((5, 5, 5, 1, 6))
    tensors = nib.Nifti1Image(data, np.eye(4))
    tensors.header.set_intent("symmetric matrix", (3,))
    nib.save(tensors, "in.nii")
    resample("in.nii", "out.nii", "--rotate", 90, warns="not reoriented")
    np.testing.assert_array_equal(voxels("out.nii"), np.rot90(data))
    assert nib.load("out.nii").header.get_intent()[:2] == ("symmetric matrix", (3,))

    # NIfTI stores the lower triangle, and NRRD the upper.
    resample("in.nii", "out.nrrd")
    assert b"3D-symmetric-matrix" in Path("out.nrrd").read_bytes()
    stored = np.frombuffer(Path("out.nrrd").read_bytes()[-data.nbytes :], np.float32)
    np.testing.assert_array_equal(stored[:6], data[0, 0, 0, 0, [0, 1, 3, 2, 4, 5]])

    save("vectors.mha", noise((5, 5, 5, 3)), vector=True)
    resample("vectors.mha", "out.mha", "--rotate", 90, warns="not reoriented")
    resample("vectors.mha", "out.nii", "--shift", "1,0,0")
    np.testing.assert_array_equal(load("out.nii")[1:], load("vectors.mha")[:-1])


def test_frames_stay_apart_and_keep_their_time_step():
    series = nib.Nifti1Image(np.ones((4, 4, 4, 3), np.float32) * np.float32([0, 1, 2]), OBLIQUE)
    series.header.set_zooms((1, 1.5, 2, 2500))
    series.header.set_xyzt_units("mm", "msec")
    nib.save(series, "in.nii")
    sitk.WriteTransform(sitk.Euler3DTransform((-10, 20, 30), 0.1, 0.2, 0.3), "rigid.tfm")
    for output in ("out.nii.gz", "out.nrrd"):
        resample("in.nii", output, "--transform", "rigid.tfm", "--spacing", 1, "--fill", "extend")
        np.testing.assert_allclose(load(output), np.broadcast_to([0, 1, 2], (4, 6, 8, 3)), atol=1e-5)
        assert sitk.ReadImage(output).GetSpacing() == pytest.approx((1, 1, 1, 2.5))
    assert nib.load("out.nii.gz").header.get_zooms()[3] == 2500
    assert nib.load("out.nii.gz").header.get_xyzt_units() == ("mm", "msec")


def test_a_series_of_vectors():
    data = noise((4, 4, 4, 3, 2))
    nib.save(nib.Nifti1Image(data, np.eye(4)), "in.nii")
    resample("in.nii", "out.nii", "--shift", "0,0,1", "--fill", "7,8")
    np.testing.assert_array_equal(voxels("out.nii")[:, :, 1:], data[:, :, :-1])
    assert (voxels("out.nii")[:, :, 0] == [7, 8]).all()


def test_four_values_reach_into_time():
    data = noise((4, 4, 4, 6), np.float64)
    nib.save(nib.Nifti1Image(data, np.eye(4)), "in.nii")
    resample("in.nii", "out.nii", "--shift", "0,0,0,0.4", "--kernel", "bspline3")
    np.testing.assert_allclose(voxels("out.nii"), ndimage.shift(data, [0, 0, 0, 0.4], mode="mirror"), atol=1e-9)
