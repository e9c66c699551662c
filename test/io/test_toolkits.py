"""The transforms of other toolkits, against nitransforms, fslpy and transformix.

The input's three components are its own RAS coordinates. Linear interpolation of them is exact, so the output shows the
point that each of its voxels was taken from.
"""

import os
import shutil
import subprocess
from pathlib import Path

import nibabel as nib
import nitransforms
import numpy as np
import pytest
import SimpleITK as sitk
from fsl.data.image import Image
from fsl.transform import flirt, fnirt
from scipy.spatial.transform import Rotation
from support import OBLIQUE, TILT, load, noise, refuse, resample, run, save, voxels

LPS = np.diag([-1.0, -1, 1, 1])
WORLD = nib.affines.from_matvec(
    Rotation.from_euler("xyz", [5, 8, -6], degrees=True).as_matrix() * [1.05, 1, 0.95], [1, -2, 0.5]
)


def points_of(image):
    return nib.affines.apply_affine(image.affine, np.moveaxis(np.indices(image.shape[:3]), 0, -1))


def centred(name, shape, axes):
    image = nib.Nifti1Image(
        np.zeros(shape, np.float32), nib.affines.from_matvec(axes, [3, 1, 2] - axes @ (np.array(shape) / 2))
    )
    image.set_qform(image.affine, 1)
    nib.save(image, name)
    return nib.load(name)


@pytest.fixture(params=[(1, 1), (1, -1), (-1, 1), (-1, -1)], ids=str)
def pair(request):
    """Oblique images of each handedness. The moving one holds all of the fixed one."""
    moving = centred("moving.nii", (20, 18, 16), TILT * [2.0 * request.param[0], 2.5, 3])
    fixed = centred("fixed.nii", (6, 7, 5), TILT.T * [1.5, 1.0 * request.param[1], 2])
    nib.save(nib.Nifti1Image(points_of(moving).astype(np.float32), moving.affine), "in.nii")
    return moving, fixed


def sources(*flags, warns=None):
    resample("in.nii", "out.nii", "--reference", "fixed.nii", "--kernel", "linear", *flags, warns=warns)
    return voxels("out.nii")


def check(fixed, *flags, world=WORLD, warns=None):
    np.testing.assert_allclose(
        sources(*flags, warns=warns), nib.affines.apply_affine(world, points_of(fixed)), atol=2e-3
    )


def write_flirt(name, world, moving, fixed):
    np.savetxt(name, flirt.toFlirt(np.linalg.inv(world), Image(moving), Image(fixed), "world", "world"))


@pytest.mark.parametrize(
    ("kind", "name"), [("fsl", "t.mat"), ("afni", "t.aff12.1D"), ("lta", "t.lta"), ("itk", "t.tfm")]
)
def test_matrices_that_nitransforms_writes(pair, kind, name):
    moving, fixed = pair
    nitransforms.linear.Affine(WORLD, reference=fixed).to_filename(name, fmt=kind, moving=moving)
    check(fixed, "--transform", name, warns="FLIRT" if kind == "fsl" else None)


def test_flirt_against_fslpy(pair):
    write_flirt("t.txt", WORLD, "moving.nii", "fixed.nii")
    refuse("in.nii", "out.nii", "--transform", "t.txt", says="--transform-kind")
    check(pair[1], "--transform", "t.txt", "--transform-kind", "fsl")
    write_flirt("back.txt", np.linalg.inv(WORLD), "fixed.nii", "moving.nii")
    check(pair[1], "--transform", "[back.txt,1]", "--transform-kind", "fsl")
    np.savetxt("ras.txt", WORLD[:3])
    check(pair[1], "--transform", "ras.txt", "--transform-kind", "ras")


def test_a_chain_needs_only_the_images_that_do_not_cancel(pair):
    centred("middle.nii", (9, 9, 9), np.diag([3.0, 2, 1]))
    write_flirt("a.mat", WORLD, "middle.nii", "fixed.nii")
    write_flirt("b.mat", WORLD, "moving.nii", "middle.nii")
    first = ["--transform", "a.mat", "--transform-kind", "fsl"]
    check(pair[1], *first, "--transform", "b.mat", "--transform-kind", "fsl", world=WORLD @ WORLD)
    nitransforms.linear.Affine(WORLD).to_filename("b.tfm", fmt="itk")
    refuse("in.nii", "out.nii", *first, "--transform", "b.tfm", says="with --moving")
    check(pair[1], *first, "--moving", "middle.nii", "--transform", "b.tfm", world=WORLD @ WORLD)
    refuse("in.nii", "out.nii", "--moving", "middle.nii", *first, says="after the --transform", status=2)


@pytest.mark.parametrize("kind", ["relative", "absolute"])
def test_fnirt_fields_against_fslpy(pair, kind):
    moving, fixed = Image("moving.nii"), Image("fixed.nii")
    own = nib.affines.apply_affine(
        fixed.getAffine("voxel", "fsl") @ fixed.getAffine("world", "voxel"), points_of(pair[1])
    )
    targets = nib.affines.apply_affine(moving.getAffine("world", "fsl"), points_of(pair[1]) + noise((6, 7, 5, 3)))
    field = nib.Nifti1Image((targets - own * (kind == "relative")).astype(np.float32), pair[1].affine)
    field.header["intent_code"] = 2006
    nib.save(field, "warp.nii.gz")
    warp = fnirt.readFnirt("warp.nii.gz", moving, fixed, defType=kind)
    expected = warp.transform(points_of(pair[1]).reshape(-1, 3), "world", "world").reshape(6, 7, 5, 3)
    np.testing.assert_allclose(
        sources("--transform", "warp.nii.gz", "--transform-kind", f"fsl-{kind}"), expected, atol=1e-3
    )
    refuse("in.nii", "out.nii", "--transform", "warp.nii.gz", says="--transform-kind fsl-relative")

    resample("in.nii", "wide.nii", "--transform", "warp.nii.gz", "--transform-kind", f"fsl-{kind}", "--fill", "nan")
    assert np.isnan(voxels("wide.nii")[:5]).all()  # beyond the field
    field.header["intent_code"] = 2007
    nib.save(field, "warp.nii.gz")
    refuse("in.nii", "out.nii", "--transform", "warp.nii.gz", says="convertwarp")


def test_an_lta_between_voxels(pair):
    moving, fixed = pair
    lines = ["type = 0 # LINEAR_VOX_TO_VOX", "nxforms = 1", "mean = 0 0 0", "sigma = 1", "1 4 4"]
    lines += [" ".join(map(str, row)) for row in np.linalg.inv(WORLD @ fixed.affine) @ moving.affine]
    for role, image in (("src", moving), ("dst", fixed)):
        header = nib.MGHImage.from_image(image).header
        values = [image.shape, header["delta"], *header["Mdc"], header["Pxyz_c"]]
        keys = ["volume", "voxelsize", "xras", "yras", "zras", "cras  "]
        lines += [f"{role} volume info", "valid = 1  # volume info valid", "filename = a b.mgz"]
        lines += [f"{key} = {' '.join(map(str, triple))}" for key, triple in zip(keys, values, strict=True)]
    Path("t.lta").write_bytes("\r\n".join(lines).encode("utf-16"))
    check(fixed, "--transform", "t.lta")
    Path("t.lta").write_text("\n".join(lines[:9]))
    refuse("in.nii", "out.nii", "--transform", "t.lta", says="volume info")


@pytest.mark.parametrize("form", ["itk", "afni", "mcflirt"])
@pytest.mark.parametrize("flags", [[], ["--memory", "1M"]])
def test_each_frame_has_its_transform(pair, form, flags):
    moving, fixed = pair
    motion = [
        nib.affines.from_matvec(Rotation.from_rotvec([0, 0.01 * t, 0]).as_matrix(), [0.2 * t, 0, 0]) for t in range(10)
    ]
    nib.save(nib.Nifti1Image(np.repeat(voxels("in.nii")[..., :1], 10, 3), moving.affine), "in.nii")
    name = {"itk": "motion.txt", "afni": "motion.1D", "mcflirt": "motion.mat"}[form]
    if form == "mcflirt":
        Path(name).mkdir()
        for t, matrix in enumerate(motion):
            write_flirt(f"{name}/MAT_{t:04}", matrix, "moving.nii", "moving.nii")
    else:
        nitransforms.linear.LinearTransformsMapping(motion, reference=moving).to_filename(name, fmt=form, moving=moving)
    nitransforms.linear.Affine(WORLD).to_filename("t.tfm", fmt="itk")
    expected = [nib.affines.apply_affine(matrix @ WORLD, points_of(fixed))[..., 0] for matrix in motion]
    np.testing.assert_allclose(
        sources("--transform", "t.tfm", "--transform", name, *flags), np.stack(expected, -1), atol=2e-3
    )
    refuse("moving.nii", "out.nii", "--transform", name, says="each of 10 frames, but the input has 1")


def elastix(name, fixed, transform, parameters, **more):
    grid = sitk.ReadImage(fixed.get_filename())
    entries = {
        "Transform": transform,
        "NumberOfParameters": len(parameters),
        "TransformParameters": parameters,
        "InitialTransformParametersFileName": "NoInitialTransform",
        "HowToCombineTransforms": "Compose",
        "FixedImageDimension": 3,
        "MovingImageDimension": 3,
        "Size": grid.GetSize(),
        "Index": [0, 0, 0],
        "Spacing": grid.GetSpacing(),
        "Origin": grid.GetOrigin(),
        "Direction": np.reshape(grid.GetDirection(), (3, 3)).T.ravel(),
        "UseDirectionCosines": "true",
        "CenterOfRotationPoint": [-2, 1, 3],
        **more,
    }
    words = {key: f'"{x}"' if isinstance(x, str) else " ".join(map(str, np.ravel(x))) for key, x in entries.items()}
    Path(name).write_text("// elastix\n" + "".join(f"({key} {value})\n" for key, value in words.items()))


SPLINE = {
    "GridSize": [7, 6, 8],
    "GridIndex": [0, 0, 0],
    "GridSpacing": [6, 7, 5],
    "GridOrigin": TILT @ [-18, -18, -18],
    "GridDirection": TILT.T.ravel(),
}
WAVES = 2 * noise(7 * 6 * 8 * 3, np.float64) - 1
AFTER_RIGID = {"InitialTransformParametersFileName": "rigid.txt", **SPLINE}


def transformix(*arguments):
    """Version 5.0.1 can exit without joining ITK's pool of threads. After so short a job, one of them may start
    only then, and crash on ITK's deleted globals. The threader Platform has no pool."""
    command = ["transformix", *arguments, "-tp", "t.txt", "-out", "."]
    subprocess.run(
        command, check=True, capture_output=True, env={**os.environ, "ITK_GLOBAL_DEFAULT_THREADER": "Platform"}
    )


@pytest.mark.skipif(not shutil.which("transformix"), reason="transformix is not installed")
@pytest.mark.parametrize("pair", [(1, -1), (-1, 1)], indirect=True, ids=str)
@pytest.mark.parametrize(
    ("transform", "parameters", "more"),
    [
        ("TranslationTransform", [1, 2, -1], {}),
        ("EulerTransform", [0.2, -0.1, 0.3, 1, 0, 2], {"ComputeZYX": "true"}),
        ("AffineTransform", [1.1, 0.1, 0, 0, 0.9, 0.2, 0.05, 0, 1, 0.3, -1, 0.7], {}),
        ("BSplineTransform", WAVES, AFTER_RIGID),
        ("RecursiveBSplineTransform", WAVES, {"BSplineTransformSplineOrder": 2, **SPLINE}),
        ("BSplineTransform", WAVES, {"HowToCombineTransforms": "Add", **AFTER_RIGID}),
    ],
)
def test_elastix_against_transformix(pair, transform, parameters, more):
    elastix("rigid.txt", pair[1], "EulerTransform", [0.2, -0.1, 0.3, 1, 0, 2])
    elastix("t.txt", pair[1], transform, parameters, ResultImageFormat="mha", **more)
    transformix("-def", "all")
    expected = points_of(pair[1]) + load("deformationField.mha") * [-1, -1, 1]
    np.testing.assert_allclose(sources("--transform", "t.txt"), expected, atol=1e-3)


@pytest.mark.skipif(not shutil.which("transformix"), reason="transformix is not installed")
def test_elastix_without_direction_cosines():
    fixed = centred("fixed.nii", (6, 7, 5), TILT.T)
    nib.save(
        nib.Nifti1Image(noise((12, 12, 12)), nib.affines.from_matvec(TILT, fixed.affine[:3, 3] + [2, 2, -2])), "in.nii"
    )
    output = {"ResultImageFormat": "mha", "ResultImagePixelType": "float", "FinalBSplineInterpolationOrder": 1}
    elastix("t.txt", fixed, "TranslationTransform", [1.2, 0.3, 0.4], UseDirectionCosines="false", **output)
    transformix("-in", "in.nii")
    assert load("result.mha").min() > 0
    np.testing.assert_allclose(sources("--transform", "t.txt"), load("result.mha"), atol=1e-4)


def test_a_similarity_of_elastix(pair):
    """Debian's transformix lacks this class, whose parameters are ITK's."""
    similarity = sitk.Similarity3DTransform(1.1, (0, 0.6, 0.8), 0.2, (1, 0, 2), (-2, 1, 3))
    elastix("t.txt", pair[1], "SimilarityTransform", similarity.GetParameters())
    matrix = nib.affines.from_matvec(np.reshape(similarity.GetMatrix(), (3, 3)), similarity.TransformPoint((0, 0, 0)))
    check(pair[1], "--transform", "t.txt", world=LPS @ matrix @ LPS)


def test_elastix_in_toml_and_what_it_cannot_take():
    save("in.mha", noise((6, 7)))
    text = 'Transform = "TranslationTransform" # a shift\nFixedImageDimension = 2\nTransformParameters = [\n 1,\n 2]'
    Path("t.toml").write_text(text)
    resample("in.mha", "out.mha", "--transform", "t.toml")
    np.testing.assert_array_equal(load("out.mha")[:-1, :-2], load("in.mha")[1:, 2:])
    for damaged, says in [
        (text.replace("Translation", "SplineKernel"), "transformix -def all"),
        (text[:-1], "not closed"),
        (text + '\nInitialTransformParameterFileName = "t.toml"', "circle"),
    ]:
        Path("t.toml").write_text(damaged)
        refuse("in.mha", "out.mha", "--transform", "t.toml", says=says)


def test_a_long_chain_of_elastix_is_no_circle():
    save("in.mha", noise((6, 7)))
    for n in range(64):
        initial = f"{n - 1}.txt" if n else "NoInitialTransform"
        Path(f"{n}.txt").write_text(
            '(Transform "TranslationTransform")\n(FixedImageDimension 2)\n(TransformParameters 0.015625 0.03125)\n'
            f'(InitialTransformParameterFileName "{initial}")\n'
        )
    resample("in.mha", "out.mha", "--transform", "63.txt")
    np.testing.assert_array_equal(load("out.mha")[:-1, :-2], load("in.mha")[1:, 2:])
    Path("0.txt").write_text(Path("0.txt").read_text().replace("NoInitialTransform", "./40.txt"))
    refuse("in.mha", "out.mha", "--transform", "63.txt", says="circle, by './40.txt'")


MATRIX = "1 0 0 {}\n0 1 0 0\n0 0 1 0\n0 0 0 1\n"
VOLUME_INFO = "valid = 1\nvolume = 4 4 4\nvoxelsize = 1 1 1\nxras = 1 0 0\nyras = 0 1 0\nzras = 0 0 1\ncras = {} 0 0\n"


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("t.tfm", "Transform: TranslationTransform_double_3_3\nParameters: {} 0 0\nFixedParameters:", None),
        ("t.mat", MATRIX, "fsl"),
        ("t.txt", MATRIX, "ras"),
        ("t.1D", "1 0 0 {} 0 1 0 0 0 0 1 0", None),
        ("motion/MAT_0000", MATRIX, None),
        ("t.lta", f"type = 1\nnxforms = 1\n1 4 4\n{MATRIX}", None),
        (
            "t.lta",
            f"type = 0\nnxforms = 1\n1 4 4\n{MATRIX.format(0)}"
            f"src volume info\n{VOLUME_INFO}dst volume info\n{VOLUME_INFO.format(0)}",
            None,
        ),
        ("t.txt", '(Transform "TranslationTransform")\n(FixedImageDimension 3)\n(TransformParameters {} 0 0)', None),
        (
            "t.toml",
            'Transform = "TranslationTransform"\nFixedImageDimension = 3\nTransformParameters = [{}, 0,0]',
            None,
        ),
    ],
)
def test_a_decimal_comma_is_named_and_a_point_cures_it(name, text, kind):
    save("in.nii", noise((4, 4, 4)))
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    job = ["in.nii", "out.nii", "--transform", path.parts[0], *(["--transform-kind", kind] if kind else [])]
    path.write_text(text.format("0,25"))
    refuse(*job, says="'0,25'")
    path.write_text(text.format("0.25"))
    resample(*job)


def test_slicers_bspline_adds_to_its_bulk_transform(pair):
    bulk = LPS @ WORLD @ LPS
    Path("t.tfm").write_text(
        f"Transform: BSplineDeformableTransform_double_3_3\nParameters: {'2 ' * 512}{'0 ' * 1024}\n"
        "FixedParameters: 8 8 8 -35 -35 -35 10 10 10 1 0 0 0 1 0 0 0 1\nTransform: AffineTransform_double_3_3\n"
        f"Parameters: {' '.join(map(str, [*bulk[:3, :3].ravel(), *bulk[:3, 3]]))}\nFixedParameters: 0 0 0\n"
    )
    check(pair[1], "--transform", "t.tfm", world=nib.affines.from_matvec(np.eye(3), [-2, 0, 0]) @ WORLD)


def test_a_flat_transform_on_one_slice():
    image = save("in.mha", noise((10, 11, 1)), oblique=True)
    rigid = sitk.Euler2DTransform((14, -15), 0.3, (1, 0))
    sitk.WriteTransform(rigid, "t.tfm")
    resample("in.mha", "out.mha", "--transform", "t.tfm", "--kernel", "bspline3")
    flat = sitk.GetImageFromArray(sitk.GetArrayFromImage(image)[0])
    flat.SetSpacing((1, 1.5))
    flat.SetOrigin((10, -20))
    flat.SetDirection(TILT[:2, :2].ravel())
    expected = sitk.GetArrayFromImage(sitk.Resample(flat, rigid, sitk.sitkBSpline))
    np.testing.assert_allclose(load("out.mha")[..., 0].T, expected, atol=1e-5)


@pytest.mark.parametrize(("flags", "spacing"), [([], (1, 1.5, 2)), (["--spacing", "0.8,0,0"], (0.8, 1.5, 2))])
def test_upright(flags, spacing):
    image = nib.Nifti1Image(np.zeros((8, 9, 10)), OBLIQUE)
    image = nib.Nifti1Image(points_of(image), OBLIQUE)
    image.set_sform(OBLIQUE, "mni")
    nib.save(image, "in.nii")
    resample("in.nii", "out.nii", "--upright", "--kernel", "linear", "--antialias", "off", "--fill", "nan", *flags)
    result = nib.load("out.nii")
    np.testing.assert_allclose(result.affine[:3, :3], np.diag(spacing), atol=1e-6)
    assert result.header["sform_code"] == 4
    inside = np.isfinite(result.get_fdata())
    assert inside[..., 0].sum() * np.prod(spacing) == pytest.approx(8 * 9 * 10 * 3, rel=0.03)
    assert np.median(np.abs(result.get_fdata() - points_of(result))[inside]) < 1e-5
    assert run("resample", "in.nii", "out.nii", "--upright", "--reference", "in.nii").returncode == 1
