"""The VTK classes in Python. It needs only VTK and NumPy."""

import importlib.util
import unittest

import numpy as np
from numpy.testing import assert_allclose
from vtkGeneralizedInterpolation import vtkGeneralizedImageCoefficients, vtkGeneralizedImageInterpolator
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkImagingCore import vtkImageReslice

X = np.arange(64.0)


def image_of(values):
    image = vtkImageData()
    image.SetDimensions(len(values), 1, 1)
    image.GetPointData().SetScalars(numpy_to_vtk(values, deep=True))
    return image


def shifted(image, interpolator):
    reslice = vtkImageReslice()
    reslice.SetInputData(image)
    reslice.SetInterpolator(interpolator)
    reslice.SetOutputOrigin(0.25, 0, 0)
    reslice.Update()
    return vtk_to_numpy(reslice.GetOutput().GetPointData().GetScalars())


class Wrapping(unittest.TestCase):
    def test_the_default_reproduces_a_cubic(self):
        interpolator = vtkGeneralizedImageInterpolator()
        self.assertEqual((interpolator.GetKernelName(), interpolator.GetBoundaryName()), ("omoms3", "mirror"))
        assert_allclose(shifted(image_of(X**3), interpolator)[24:40], (X[24:40] + 0.25) ** 3, rtol=1e-8)

    def test_setters_take_names(self):
        interpolator = vtkGeneralizedImageInterpolator()
        interpolator.SetKernel("linear")
        interpolator.SetBoundary("periodic")
        assert_allclose(shifted(image_of(X**2), interpolator), 0.75 * X**2 + 0.25 * np.roll(X**2, -1))

    def test_a_bad_name_is_an_error_and_changes_nothing(self):
        interpolator, errors = vtkGeneralizedImageInterpolator(), []
        interpolator.AddObserver("ErrorEvent", lambda *_: errors.append(1))
        interpolator.SetKernel("omoms33")
        interpolator.SetBoundary(None)
        self.assertEqual((len(errors), interpolator.GetKernelName()), (2, "omoms3"))

    def test_coefficients(self):
        prefilter = vtkGeneralizedImageCoefficients()
        prefilter.SetKernel("bspline3")
        prefilter.SetInputData(image_of(np.sin(X)))
        prefilter.Update()
        coefficients = vtk_to_numpy(prefilter.GetOutput().GetPointData().GetScalars())
        assert_allclose(np.convolve(coefficients, [1, 4, 1], "valid") / 6, np.sin(X[1:-1]), atol=1e-12)

    @unittest.skipUnless(importlib.util.find_spec("pyvista"), "PyVista is not installed")
    def test_pyvista(self):
        import pyvista

        grid = pyvista.ImageData(dimensions=(64, 1, 1))
        grid["values"] = X**3

        interpolator = vtkGeneralizedImageInterpolator()
        interpolator.SetKernel("omoms3")
        reslice = vtkImageReslice(input_data=grid, interpolator=interpolator, output_spacing=(0.5, 1, 1))
        reslice.Update()
        finer = pyvista.wrap(reslice.GetOutput())

        assert_allclose(finer.active_scalars[48:80], finer.points[48:80, 0] ** 3, rtol=1e-8)


if __name__ == "__main__":
    unittest.main()
