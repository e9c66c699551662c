"""`ginterp points`, against SimpleITK and against what `resample` does to a mark."""

import json
from pathlib import Path

import numpy as np
import pytest
import SimpleITK as sitk
from registration import CHAIN, centre_of_mass, centred, moved, write_files
from support import TILT, refuse, resample, run

POINTS = np.random.default_rng(0).uniform(-15, 15, (70, 3))
SHIFT = ["--shift", "1.5,2,-3"]


def points(*arguments, warns=""):
    result = run("points", *arguments)
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    assert warns in result.stderr if warns else result.stderr == ""


def through(rows, *flags):
    np.savetxt("in.csv", rows, delimiter=",", header="x,y,z", comments="")
    points("in.csv", "out.csv", *flags)
    return np.loadtxt("out.csv", delimiter=",", skiprows=1, ndmin=2)


def test_backward_is_itks_direction_and_forward_its_inverse():
    truth = write_files()
    np.testing.assert_allclose(through(POINTS, *CHAIN, "--backward"), moved(truth, POINTS), atol=1e-6)
    np.testing.assert_allclose(through(moved(truth, POINTS), *CHAIN), POINTS, atol=1e-5)
    ras = [-1, -1, 1]
    np.testing.assert_allclose(
        through(POINTS * ras, *CHAIN, "--backward", "--ras"), moved(truth, POINTS) * ras, atol=1e-6
    )


@pytest.mark.parametrize(
    "flags",
    [
        CHAIN,
        ["--transform", "[affine.mat,1]", "--transform", "[warp.nii.gz,1]"],
        ["--transform", "flirt.mat", "--transform-kind", "fsl"],
        ["--rotate", "10,20,30", *SHIFT, *CHAIN],
    ],
    ids=" ".join,
)
def test_a_marked_voxel_and_its_point_arrive_together(flags):
    write_files()
    Path("flirt.mat").write_text("0.96 -0.28 0 9\n0.28 0.96 0 -8\n0 0 1 2\n0 0 0 1\n")
    voxels = np.zeros((36, 34, 32), np.float32)
    voxels[22, 12, 19] = 1
    mark = centred(voxels, (1.6, 1.8, 2), TILT.T)
    sitk.WriteImage(sitk.SmoothingRecursiveGaussian(mark, 1.5), "mark.nii")
    rim = "no-inverse" if "[warp.nii.gz,1]" in flags else None
    resample("mark.nii", "out.nii", "--reference", "fixed.nii", *flags, warns=rim)
    start = mark.TransformIndexToPhysicalPoint((22, 12, 19))
    (found,) = through([start], *flags, "--input", "mark.nii", "--reference", "fixed.nii")
    assert np.linalg.norm(found - start) > 1
    np.testing.assert_allclose(found, centre_of_mass(sitk.ReadImage("out.nii")), atol=0.15)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ('id,x,y,z,note\n007,1,2,3," a, ""b"""\n', 'id,x,y,z,note\n007,2.5,4,0," a, ""b"""\n'),
        ("\ufeffX;Y;Z;Größe\r\n\r\n1,25;2;3;1,50\r\n;;;\r\n", "\ufeffX;Y;Z;Größe\r\n\r\n2,75;4;0;1,50\r\n;;;\r\n"),
        ('"z","y","x"\n3,2,"1,25"', '"z","y","x"\n0,4,"2,75"\n'),
        ("sep=;\nx (mm);y [mm];z_mm\n 1 ; 2 ; 3e0\n", "sep=;\nx (mm);y [mm];z_mm\n2.5;4;0\n"),
        ('# seeds\nx\ty\tz\tt\n1\t2\t3\t"two\nlines"\n', '# seeds\nx\ty\tz\tt\n2.5\t4\t0\t"two\nlines"\n'),
        ("1,2,3\nnan,nan,nan\n", "2.5,4,0\nnan,nan,nan\n"),
        ("label,r,a,s\nF,1,2,3\n", "label,r,a,s\nF,-0.5,0,0\n"),
        ("x,y,z\n", "x,y,z\n"),
    ],
)
def test_a_table_keeps_all_but_its_positions(given, expected):
    Path("in.csv").write_bytes(given.encode())
    points("in.csv", "out.csv", *SHIFT)
    assert Path("out.csv").read_bytes().decode() == expected


def test_excels_unicode_text():
    Path("in.txt").write_bytes("Größe\tx\ty\tz\r\nß\t1\t2\t3\r\n".encode("utf-16"))
    points("in.txt", "out.txt", *SHIFT)
    assert Path("out.txt").read_bytes().decode() == "\ufeffGröße\tx\ty\tz\r\nß\t2.5\t4\t0\r\n"


def test_a_2d_transform_leaves_z():
    sitk.WriteTransform(sitk.TranslationTransform(2, (1, 2)), "t.tfm")
    np.testing.assert_array_equal(through([[5, 5, 5]], "--transform", "t.tfm"), [[4, 3, 5]])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("x,y,z\n1,5,2,5,3,5\n", "semicolons"),
        ("x;y;z\n1.234,5;2;3\n", "line 2 has '1.234,5'"),
        ("x,y,z\n\n1,,3\n", "line 3 has nothing"),
        ("a,b,c\n1,2,3\n", "no columns x, y and z"),
        ("1,2,3,4\n", "which of its 4 columns"),
        ("x,y,z,X\n1,2,3,4\n", "several columns"),
        ('x,y,z\n"1,2,3\n', "not closed"),
        ("x,y\n1,2\n", "have 2 coordinates"),
        ("\n\n", "no rows"),
    ],
)
def test_a_doubtful_table_is_refused(text, says):
    sitk.WriteTransform(sitk.Euler3DTransform(), "t.tfm")
    Path("in.csv").write_text(text)
    refuse("in.csv", "out.csv", "--transform", "t.tfm", command="points", says=says)


def markups(system, kind="Fiducial"):
    listed = [
        {"label": "a,b", "position": [1, 2, 3], "locked": True},
        {"label": "later", "positionStatus": "undefined"},
    ]
    return {
        "markups": [{"type": kind, "coordinateSystem": system, "controlPoints": listed, "display": {"opacity": 0.5}}]
    }


@pytest.mark.parametrize(("system", "position"), [("LPS", [2.5, 4, 0]), ("RAS", [-0.5, 0, 0])])
def test_slicers_markups(system, position):
    document = markups(system)
    Path("in.mrk.json").write_text(json.dumps(document))
    points("in.mrk.json", "out.mrk.json", *SHIFT)
    document["markups"][0]["controlPoints"][0]["position"] = position
    assert json.loads(Path("out.mrk.json").read_text()) == document

    points("in.mrk.json", "out.csv", *SHIFT, *["--ras"] * (system == "RAS"), warns="Slicer's settings")
    assert Path("out.csv").read_text().splitlines()[1] == ",".join(map(str, position)) + ',"a,b"'
    points("in.mrk.json", "out.fcsv", *SHIFT, warns="Slicer's settings")
    points("out.fcsv", "back.json", *SHIFT, "--backward", warns="leaves out: id")
    (back,) = json.loads(Path("back.json").read_text())["markups"]
    assert back["coordinateSystem"] == system
    assert [point.get("position") for point in back["controlPoints"]] == [[1, 2, 3], None]


def test_refusals():
    Path("in.json").write_text(json.dumps(markups("LPS")))
    Path("roi.json").write_text(json.dumps(markups("LPS", "ROI")))
    Path("other.json").write_text("[1, 2]")
    refuse("in.json", "out.json", *SHIFT, "--ras", command="points", says="is in LPS")
    refuse("roi.json", "out.json", *SHIFT, command="points", says="type ROI")
    refuse("other.json", "out.json", *SHIFT, command="points", says="no markups of Slicer")
    refuse("in.json", "in.json", *SHIFT, command="points", says="in.json")
    refuse("in.json", "out.nii", *SHIFT, command="points", says="no file of points")
    refuse("in.json", "out.json", "--rotate", "5", command="points", says="--input")
    refuse("in.json", "out.json", command="points", says="Give --transform", status=2)


def test_a_point_without_an_inverse_is_named():
    """The field moves its whole domain by 3 mm, so nothing arrives in the first 3 mm."""
    sitk.WriteImage(sitk.GetImageFromArray(np.tile([3.0, 0, 0], (9, 9, 9, 1)), isVector=True), "warp.nii")
    Path("in.csv").write_text("label,x,y,z\nkept,5,4,4\nlost,1,4,4\n")
    points("in.csv", "out.csv", "--transform", "warp.nii", warns="line 3 ('lost')")
    assert Path("out.csv").read_text() == "label,x,y,z\nkept,2,4,4\nlost,nan,nan,nan\n"
