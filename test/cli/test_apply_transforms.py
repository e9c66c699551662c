"""`ginterp apply-transforms`, against SimpleITK's form of what ANTs does. test/pipelines has ANTs itself."""

import subprocess
from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import ndimage
from support import GINTERP, TILT, assert_same_grid, bounded_spline, from_itk, load, noise, refuse, run, save, to_itk

RIGID = sitk.Euler3DTransform((8, -10, 40), 0.1, -0.2, 0.3, (1, 0.5, -1))


def apply(line):
    result = run("apply-transforms", *line.split())
    assert (result.returncode, result.stderr) == (0, "")


@pytest.fixture
def scene():
    image = save("in.mha", noise((10, 11, 12), np.uint8), oblique=True)
    reference = sitk.Expand(image[:8, 1:, 2:9], [2, 1, 1])
    sitk.WriteImage(reference, "ref.mha")
    field = to_itk(noise((10, 11, 12, 3), np.float64) - 0.5, vector=True)
    field.CopyInformation(image)
    sitk.WriteImage(field, "warp.mha")
    sitk.WriteTransform(RIGID, "a.mat")
    return image, reference, sitk.CompositeTransform([RIGID.GetInverse(), sitk.DisplacementFieldTransform(field)])


@pytest.mark.parametrize(
    ("name", "interpolator"),
    [("Linear", sitk.sitkLinear), ("nearestneighbor", sitk.sitkNearestNeighbor), ("BSpline[ 5 ]", sitk.sitkBSpline5)],
)
def test_itks_interpolators(scene, name, interpolator):
    image, reference, chain = scene
    apply(f"-d 3 -i in.mha -r ref.mha -o [ out.nii, 0 ] -n {name} -t warp.mha [ a.mat, 1 ] -t identity -f -3")
    result = sitk.ReadImage("out.nii")
    assert_same_grid(result, reference)
    assert result.GetPixelID() == sitk.sitkFloat64
    expected = sitk.Resample(image, reference, chain, interpolator, -3, sitk.sitkFloat64)
    np.testing.assert_allclose(from_itk(result), from_itk(expected), atol=1e-5)


def test_bounded_is_a_flag_of_our_own():
    data = noise((9, 8, 7), np.float64)
    save("in.mha", data)
    sitk.WriteTransform(sitk.TranslationTransform(3, (0.3, -0.2, 0.4)), "shift.tfm")
    points = (np.indices(data.shape).T + np.array([0.3, -0.2, 0.4])).T
    job = "-i in.mha -r in.mha -o out.mha -t shift.tfm"
    apply(f"{job} --bounded -n BSpline")
    np.testing.assert_allclose(load("out.mha"), bounded_spline(data, points), atol=1e-8)
    apply(f"{job} --bounded 0 -n BSpline")
    np.testing.assert_allclose(load("out.mha"), ndimage.map_coordinates(data, points, mode="mirror"), atol=1e-8)
    refuse(*job.split(), "--bounded", "-n", "Gaussian", command="apply-transforms", says="--bounded")


def test_a_link_and_a_cast_that_truncates(scene):
    Path("antsApplyTransforms").symlink_to(GINTERP)
    subprocess.run("./antsApplyTransforms -i in.mha -r ref.mha -o out.mha -t {a.mat} -u short", shell=True, check=True)
    expected = from_itk(sitk.Resample(scene[0], scene[1], RIGID, outputPixelType=sitk.sitkFloat64))
    assert load("out.mha").dtype == np.int16
    np.testing.assert_array_equal(load("out.mha"), np.trunc(expected + 1e-9))


@pytest.mark.parametrize(
    ("name", "interpolator", "tolerance"),
    [
        ("Gaussian[ 0.8x0.8x0.8, 5 ]", sitk.sitkGaussian, 2e-3),
        ("HammingWindowedSinc", sitk.sitkHammingWindowedSinc, 0.02),
    ],
)
def test_other_interpolators_agree_away_from_the_edge(name, interpolator, tolerance):
    """SimpleITK's Gaussian has a sigma of 0.8 and is cut at 4 sigma, and its sinc has a radius of 5."""
    image = save("in.mha", ndimage.gaussian_filter(noise((24, 24, 24)), 1))
    shift = sitk.TranslationTransform(3, (0.3, 0.6, -0.2))
    sitk.WriteTransform(shift, "t.tfm")
    apply(f"-i in.mha -r in.mha -o out.mha -t t.tfm -n {name}")
    inner = (slice(6, -6),) * 3
    np.testing.assert_allclose(
        load("out.mha")[inner], from_itk(sitk.Resample(image, shift, interpolator))[inner], atol=tolerance
    )


@pytest.mark.parametrize("name", ["MultiLabel", "GenericLabel[Linear]"])
def test_labels_stay_labels(name):
    save("in.mha", 5 + 7 * (noise((6, 6, 6)) > 0.5).astype(np.uint8))
    sitk.WriteTransform(sitk.TranslationTransform(3, (0.3, 0.4, 0.2)), "t.tfm")
    apply(f"-i in.mha -r in.mha -o out.mha -t t.tfm -n {name}")
    assert set(np.unique(load("out.mha"))) == {5, 12}


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_series(dimension):
    series = noise((7, 8, 6, 4)[3 - dimension :])
    save("in.nii", series)
    save("ref.nii", series[..., 0])
    sitk.WriteTransform(sitk.TranslationTransform(dimension, [1] + [0] * (dimension - 1)), "t.tfm")
    apply(f"-d {dimension} -e time-series -i in.nii -r ref.nii -t t.tfm -o out.nii --float")
    assert load("out.nii").dtype == np.float32
    np.testing.assert_array_equal(load("out.nii")[:-1], series[1:])
    apply(f"-d {dimension} -e 3 --time-index 2 -i in.nii -r ref.nii -o out.nii")
    np.testing.assert_array_equal(load("out.nii"), series[..., 2])
    refuse(
        "-d",
        dimension,
        "-i",
        "in.nii",
        "-r",
        "ref.nii",
        "-o",
        "out.nii",
        says="--input-image-type 0",
        command="apply-transforms",
    )


def test_vectors_along_voxel_axes_or_physical_ones():
    save("in.mha", np.broadcast_to([1.0, 2, 3], (9, 9, 9, 3)), vector=True, oblique=True)
    reference = sitk.Image([1, 1, 1], sitk.sitkUInt8)
    reference.SetOrigin(sitk.ReadImage("in.mha").TransformIndexToPhysicalPoint((4, 4, 4)))
    sitk.WriteImage(reference, "ref.mha")
    for kind, expected in ((1, TILT @ [1, 2, 3]), (6, [1, 2, 3]), (4, [1, 2, 3])):
        apply(f"-e {kind} -i in.mha -r ref.mha -o out.mha")
        np.testing.assert_allclose(load("out.mha").ravel(), expected)


@pytest.mark.parametrize("output", ["[out.nii,1]", "DisplacementField[out.h5]"])
def test_the_chain_as_a_field(scene, output):
    _, reference, chain = scene
    apply(f"-r ref.mha -o {output} -t warp.mha -t [a.mat,1]")
    if "nii" in output:
        assert nib.load("out.nii").header.get_intent()[0] == "vector"
        found = sitk.DisplacementFieldTransform(sitk.ReadImage("out.nii"))
    else:
        found = sitk.ReadTransform("out.h5")
    point = reference.TransformIndexToPhysicalPoint((5, 4, 3))
    assert found.TransformPoint(point) == pytest.approx(chain.TransformPoint(point), abs=1e-4)


@pytest.mark.parametrize("output", ["[out.nii,1]", "DisplacementField[out.h5]"])
def test_an_inverse_that_fails_gives_a_finite_field_and_a_warning(output):
    save("ref.mha", np.zeros((10, 4, 4), np.float32))
    save("warp.mha", np.broadcast_to([3.0, 0, 0], (10, 4, 4, 3)), vector=True)
    result = run("apply-transforms", "-r", "ref.mha", "-t", "[warp.mha,1]", "-o", output)
    assert result.returncode == 0
    assert result.stderr.count("[no-inverse]") == 1
    if "nii" in output:
        field = load("out.nii")
    else:
        field = from_itk(sitk.DisplacementFieldTransform(sitk.ReadTransform("out.h5")).GetDisplacementField())
    assert np.isfinite(field).all()
    np.testing.assert_allclose(field[3:], np.broadcast_to([-3, 0, 0], (7, 4, 4, 3)), atol=1e-6)


@pytest.mark.parametrize("output", ["Linear[out.mat,1]", "Linear[out.txt]", "CompositeTransform[out.h5]"])
def test_the_chain_as_a_matrix(scene, output):
    apply(f"-o {output} -t a.mat -t [in.mha,ref.mha,2]")
    found = sitk.ReadTransform(str(next(Path().glob("out.*"))))
    found = found.GetInverse() if ",1" in output else found
    expected = np.add(RIGID.TransformPoint((1, 2, 3)), np.subtract(scene[1].GetOrigin(), scene[0].GetOrigin()))
    assert found.TransformPoint((1, 2, 3)) == pytest.approx(expected)


@pytest.mark.parametrize(("feature", "mode"), [(0, "GEOMETRY"), (1, "MOMENTS")])
def test_aligning_centres(scene, feature, mode):
    apply(f"-o Linear[out.txt] -t [ref.mha,in.mha,{feature}]")
    moving, fixed = (sitk.Cast(image, sitk.sitkFloat64) for image in scene[:2])
    mode = getattr(sitk.CenteredTransformInitializerFilter, mode)
    expected = sitk.CenteredTransformInitializer(fixed, moving, sitk.Euler3DTransform(), mode)
    assert sitk.ReadTransform("out.txt").TransformPoint((1, 2, 3)) == pytest.approx(expected.TransformPoint((1, 2, 3)))


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("--masks x", "'--masks' is not known"),
        ("--float=1", "'--float=1' is not known"),
        ("-n Cubical", "Cubical"),
        ("-n BSpline[9]", "order of BSpline"),
        ("-t [ a.mat, 1", "brackets"),
        ("-t missing.mat", "missing.mat"),
        ("-e 2", "does not fit"),
        ("-d 7", "--dimensionality"),
        ("-o Linear[o.mat] -t warp.mha", "only linear"),
    ],
)
@pytest.mark.usefixtures("scene")
def test_refusals_have_the_status_of_ants(line, says):
    refuse(*f"-i in.mha -r ref.mha -o out.mha {line}".split(), says=says, command="apply-transforms")
