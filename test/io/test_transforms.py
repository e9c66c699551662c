"""Transform files, against SimpleITK's resampling with the same B-spline."""

from pathlib import Path

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from scipy import io
from support import ITK_DATA, from_itk, load, noise, refuse, resample, sample, save, to_itk

CENTRE = (8, -10, 40)
RIGID = sitk.Euler3DTransform(CENTRE, 0.1, -0.2, 0.3, (1, 0.5, -1))
AFFINE = sitk.AffineTransform([1.1, 0.1, 0, 0, 0.9, 0.2, 0.05, 0, 1], (0.3, -1, 0.7), CENTRE)
TEXT = """#Insight Transform File V1.0
#Transform 0
Transform: AffineTransform_double_3_3
Parameters: 1.1 0.1 0 0 0.9 0.2 0.05 0 1 0.3 -1 0.7
FixedParameters: 8 -10 40
"""


@pytest.fixture
def image():
    return save("in.mha", noise((10, 11, 12), np.float64), oblique=True)


def check(image, expected, *files, tolerance=1e-7):
    resample("in.mha", "out.mha", "--kernel", "bspline3", *(x for file in files for x in ("--transform", file)))
    np.testing.assert_allclose(
        load("out.mha"), from_itk(sitk.Resample(image, expected, sitk.sitkBSpline)), atol=tolerance
    )


def bspline(image):
    transform = sitk.BSplineTransformInitializer(image, [2, 2, 2])
    transform.SetParameters(noise(transform.GetNumberOfParameters(), np.float64) * 2 - 1)
    return transform


def field(image):
    vectors = to_itk(noise((*image.GetSize(), image.GetDimension()), np.float64) - 0.5, vector=True)
    vectors.CopyInformation(image)
    return vectors


@pytest.mark.parametrize("extension", [".tfm", ".txt", ".mat", ".h5"])
def test_each_format_in_either_case(image, extension):
    for transform in (RIGID, bspline(image)):
        sitk.WriteTransform(transform, "t" + extension)
        check(image, transform, Path("t" + extension).rename("é, t" + extension.upper()))


@pytest.mark.parametrize("name", ["t.tfm", "t.h5"])
def test_composites(image, name):
    composite = sitk.CompositeTransform([AFFINE, sitk.DisplacementFieldTransform(field(image)), bspline(image), RIGID])
    sitk.WriteTransform(composite, name)
    check(image, composite, name)


def test_other_linear_classes(image):
    for transform in (
        sitk.TranslationTransform(3, (1, 2, 0.3)),
        sitk.VersorRigid3DTransform((0, 0.6, 0.8), 0.2, (1, 0, 0), CENTRE),
        sitk.Similarity3DTransform(1.1, (0, 0.6, 0.8), 0.2, (1, 0, 0), CENTRE),
        sitk.ScaleTransform(3, (1.1, 0.9, 1.05)),
    ):
        sitk.WriteTransform(transform, "t.tfm")
        check(image, transform, "t.tfm")
    check(image, sitk.Transform(), sample(ITK_DATA / "IdentityTransform.tfm"))


def test_the_float_matrices_of_ants(image):
    for name in ("AffineTransform_float_3_3", "MatrixOffsetTransformBase_float_3_3"):
        matrices = {name: np.float32(AFFINE.GetParameters()), "fixed": np.float32(CENTRE)}
        io.savemat("0GenericAffine.mat", matrices, format="4", oned_as="column")
        check(image, AFFINE, "0GenericAffine.mat", tolerance=1e-5)


def test_chains_and_inverses_follow_ants(image):
    sitk.WriteTransform(RIGID, "rigid.mat")
    sitk.WriteTransform(AFFINE, "affine.tfm")
    sitk.WriteImage(field(image), "warp.nii.gz")
    warp = sitk.DisplacementFieldTransform(sitk.ReadImage("warp.nii.gz"))
    # A point of the output passes through the first listed first; a composite applies its last part first.
    check(image, sitk.CompositeTransform([AFFINE, warp]), "warp.nii.gz", "affine.tfm", tolerance=1e-4)
    check(image, sitk.CompositeTransform([AFFINE, RIGID.GetInverse()]), "[ rigid.mat, 1 ]", "[affine.tfm,0]")
    refuse("in.mha", "out.mha", "--transform", "warp.nii.gz", "--fit", says="--reference")


def test_a_warp_and_its_inverse_cancel(image):
    """A warp jumps at the edge of its grid, where it is not one-to-one, so this one's grid is wider than the image."""
    warp = bspline(sitk.ConstantPad(image, [10] * 3, [10] * 3))
    sitk.WriteTransform(sitk.CompositeTransform([AFFINE, warp, RIGID]), "t.h5")
    check(image, sitk.Transform(), "t.h5", "[t.h5,1]", tolerance=1e-5)


def test_an_inverted_field_against_its_formula():
    """The field x -> 1.5 x is linear, so its interpolation is exact, and its inverse is x -> x / 1.5."""
    image = save("in.mha", noise((10, 11), np.float64))
    save("warp.mha", 0.5 * np.moveaxis(np.indices((12, 12)), 0, -1), vector=True)
    check(image, sitk.ScaleTransform(2, (1 / 1.5, 1 / 1.5)), "[warp.mha,1]", tolerance=1e-5)


def test_points_that_a_warp_never_reaches_get_the_fill_value():
    save("in.mha", np.ones((10, 4), np.float32))
    save("warp.mha", np.broadcast_to([3.0, 0.0], (10, 4, 2)), vector=True)
    resample("in.mha", "out.mha", "--transform", "[warp.mha,1]", "--fill", -1, warns="no inverse at some points")
    np.testing.assert_allclose(load("out.mha")[:, 2], [-1] * 3 + [1] * 7, atol=1e-6)


def test_slicers_thin_plate_splines(image):
    """Between landmarks that an affine transform relates, the spline is that transform."""
    before = CENTRE + 20 * (noise((6, 3), np.float64) - 0.5)
    after = np.array([AFFINE.TransformPoint(point) for point in before])
    for prefix, expected in [("", AFFINE), ("Inverse", AFFINE.GetInverse())]:
        Path("t.tfm").write_text(
            f"Transform: {prefix}ThinPlateSplineKernelTransform_double_3_3\n"
            f"Parameters: {' '.join(map(str, before.ravel()))}\nFixedParameters: {' '.join(map(str, after.ravel()))}\n"
        )
        check(image, expected, "t.tfm", tolerance=1e-5)


def test_slicers_fields_in_ras(image):
    sitk.WriteImage(field(image), "lps.nii")
    lps = nib.load("lps.nii")
    ras = nib.Nifti1Image(lps.get_fdata() * [-1, -1, 1], lps.affine)
    ras.header.set_intent("displacement vector")
    nib.save(ras, "ras.nii")
    check(image, sitk.DisplacementFieldTransform(field(image)), "ras.nii", tolerance=1e-4)


def test_two_dimensions():
    image = save("in.mha", noise((10, 11), np.float64))
    rigid = sitk.Euler2DTransform((4, 5), 0.3, (1, 0))
    sitk.WriteTransform(rigid, "rigid.tfm")
    sitk.WriteImage(field(image), "warp.nrrd")
    check(
        image, sitk.CompositeTransform([rigid, sitk.DisplacementFieldTransform(field(image))]), "warp.nrrd", "rigid.tfm"
    )
    sitk.WriteTransform(RIGID, "volume.tfm")
    refuse("in.mha", "out.mha", "--transform", "volume.tfm", says="is 3-D, but the input is 2-D")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_as_windows_saves_it(image, encoding):
    Path("t.txt").write_bytes((TEXT + "# für Zoë").replace("\n", "\r\n").encode(encoding))
    check(image, AFFINE, "t.txt")


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("0.05 0 1 ", "0 0 0 ", "singular"),
        ("0.9", "nan", "not finite"),
        ("40", "1e999", "not finite"),
        ("0.9", "0,9", "line 4 has '0,9'"),
        (" 0.7", "", "needs 12 Parameters, not 11"),
        ("FixedParameters: 8 -10 40", "", "needs 3 FixedParameters"),
        ("AffineTransform", "MagicTransform", "no class 'MagicTransform_double_3_3'"),
        (TEXT, "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n", "FSL"),
        (TEXT, TEXT + TEXT, "several transforms, one for each of 2 frames"),
    ],
)
@pytest.mark.usefixtures("image")
def test_bad_text(old, new, says):
    Path("t.tfm").write_text(TEXT.replace(old, new))
    refuse("in.mha", "out.mha", "--transform", "t.tfm", says=says)


def test_bad_binary_files(image):
    for name in ("t.mat", "t.h5"):
        sitk.WriteTransform(AFFINE, name)
        Path(name).write_bytes(Path(name).read_bytes()[:-10])
        refuse("in.mha", "out.mha", "--transform", name, says="truncated")
    vectors = field(image)
    vectors[1, 2, 3] = (0, np.nan, 0)
    sitk.WriteImage(vectors, "nan.nii")
    refuse("in.mha", "out.mha", "--transform", "nan.nii", says="not finite")
    refuse("in.mha", "out.mha", "--transform", "in.mha", says="no displacement field")
