"""Living in someone else's process: its settings, its shutdown and its kinds of array."""

import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.ndimage
import SimpleITK as sitk

import ginterp
from ginterp import ndimage


def run_python(program, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("variable", ["ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS", "OMP_NUM_THREADS"])
@pytest.mark.parametrize("count", ["1", "3"])
def test_a_variable_sets_the_thread_count(count, variable):
    result = run_python("import ginterp; print(ginterp.get_threads())", **{variable: count})
    assert result.stdout.strip() == count


@pytest.mark.parametrize("call", ["ginterp.resize(a, factor=1.1)", "ginterp.ndimage.spline_filter(a)"])
def test_the_process_ends_cleanly_while_a_daemon_thread_works(call):
    result = run_python(f"""
import threading, time, numpy, ginterp
a = numpy.ones((48, 48, 48), "f4")
def work():
    while True: {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)""")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "call", [lambda a: ginterp.resize(a, factor=2), lambda a: ndimage.zoom(a, 2), lambda a: ndimage.shift(a, 0.5)]
)
def test_what_a_masked_array_hides_never_leaks(call):
    with pytest.raises(ginterp.Error, match="masked array"):
        call(np.ma.masked_greater([1.0, 1e6, 1.0], 5))


def test_a_float32_zoom_has_scipys_shape():
    line, factor = np.zeros(155), np.float32(0.9)
    assert ndimage.zoom(line, factor).shape == scipy.ndimage.zoom(line, factor).shape


@pytest.mark.parametrize("grid", [{"spacing": 4}, {"size": 2}, {"factor": 0.25}])
def test_one_value_leaves_time_alone(grid):
    series = sitk.JoinSeries([sitk.Image([8] * 3, sitk.sitkFloat32) + value for value in (0, 100, 0, 100)], 0, 2.0)
    result = ginterp.resize(series, **grid)
    assert result.GetSpacing() == (4, 4, 4, 2)
    np.testing.assert_allclose(sitk.GetArrayFromImage(result)[:, 0, 0, 0], [0, 100, 0, 100], atol=1e-3)
    with pytest.warns(ginterp.ResampleWarning, match="time-blended"):
        ginterp.resize(sitk.GetArrayFromImage(series), **grid)


def test_a_field_keeps_its_nearest_neighbour_interpolator():
    image = sitk.GetImageFromArray(np.float32(np.indices((32, 32, 32))[2]))
    vectors = np.zeros((8, 8, 8, 3))
    vectors[4, 4, 4, 0] = 4
    field = sitk.GetImageFromArray(vectors, isVector=True)
    field.SetSpacing([4] * 3)
    field.SetOrigin([0.3] * 3)
    warp = sitk.DisplacementFieldTransform(field)
    warp.SetInterpolator(sitk.sitkNearestNeighbor)
    ours = ginterp.resample(image, warp, kernel="linear", boundary="clamp")
    assert np.abs(sitk.GetArrayFromImage(ours - sitk.Resample(image, warp))).max() < 1e-4
