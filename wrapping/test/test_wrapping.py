"""The classes as ITK's Python wrapping offers them. Needs only 2-D images of float and unsigned char."""

import json
import tempfile
import unittest
from pathlib import Path

import itk
import numpy
from numpy.testing import assert_allclose, assert_array_equal

KERNEL_FILES = Path(__file__).parents[2] / "test" / "kernels" / "version-1"
SIZE = 48
INTERIOR = numpy.s_[16:-16, 16:-16]  # the mirrored edge has faded to 0.35^16 here
Y, X = numpy.mgrid[:SIZE, :SIZE].astype(float)
NOISE = numpy.random.default_rng(1).random((SIZE, SIZE)).astype(numpy.float32)


def cubic(x, y):
    return ((x - 24) / 8) ** 3 + (x - 20) * (y - 24) / 64


def image_of(values, dtype=numpy.float32):
    return itk.image_from_array(numpy.ascontiguousarray(values, dtype))


def shifted(resample, image, offset=(0.5, 0.0), **settings):
    transform = itk.AffineTransform[itk.D, 2].New()
    transform.Translate(offset)
    return itk.array_from_image(resample(image, transform=transform, size=itk.size(image), **settings))


class Interpolators(unittest.TestCase):
    def test_moms_reproduces_a_cubic_inside_the_stock_filter(self):
        image = image_of(cubic(X, Y))
        interpolator = itk.MOMSInterpolateImageFunction.New(image)
        result = shifted(itk.resample_image_filter, image, (0.3, 0.6), interpolator=interpolator)
        assert_allclose(result[INTERIOR], cubic(X + 0.3, Y + 0.6)[INTERIOR], atol=1e-5)

    def test_family_and_degree_give_the_b_spline_of_itk(self):
        image = image_of(NOISE)
        family = itk.MOMSInterpolateImageFunctionEnums.Family_BSpline
        ours = itk.MOMSInterpolateImageFunction.New(image, family=family, degree=5)
        theirs = itk.BSplineInterpolateImageFunction[type(image), itk.D, itk.F].New(spline_order=5)
        self.assertEqual(ours.GetKernel(), "bspline5")
        results = [shifted(itk.resample_image_filter, image, interpolator=each)[:, :-1] for each in (ours, theirs)]
        assert_allclose(*results, atol=1e-5)

    def test_each_axis_takes_a_name(self):
        interpolator = itk.GeneralizedInterpolateImageFunction.New(image_of(NOISE), kernel="linear")
        interpolator.SetKernel(1, "nearest")
        self.assertEqual([interpolator.GetKernel(axis) for axis in (0, 1)], ["linear", "nearest"])
        self.assertAlmostEqual(interpolator.Evaluate([3.5, 7.2]), NOISE[7, 3:5].mean(), places=6)

    def test_an_optimized_kernel_passes_through_the_samples(self):
        image = image_of(NOISE)
        interpolator = itk.OptimizedKernelInterpolateImageFunction.New(image, integer_samples=[0.2, 0.6, 0.2])
        self.assertEqual(interpolator.GetSupport(), 4)
        self.assertAlmostEqual(interpolator.Evaluate([5, 9]), NOISE[9, 5], places=5)

    def test_a_non_separable_kernel_comes_from_a_file(self):
        path = KERNEL_FILES / "non-separable.json"
        interpolator = itk.NonSeparableInterpolateImageFunction.New(image_of(NOISE), kernel=path)
        self.assertEqual(interpolator.GetKernel(), json.loads(path.read_text())["name"])
        self.assertAlmostEqual(interpolator.Evaluate([5, 9]), NOISE[9, 5], places=6)

    def test_a_target_filter_is_any_callable(self):
        image = image_of(NOISE)
        hat = itk.OptimizedKernelInterpolateImageFunction.New(
            image, support=2, target_filter=lambda x: max(0, 1 - abs(x))
        )
        self.assertAlmostEqual(hat.Evaluate([3.25, 7]), 0.75 * NOISE[7, 3] + 0.25 * NOISE[7, 4], places=3)
        with self.assertRaisesRegex(RuntimeError, "ZeroDivisionError"):
            hat.SetTargetFilter(lambda x: 1 / 0)
        with self.assertRaisesRegex(RuntimeError, "callable"):
            hat.SetTargetFilter("sinc")


class Registration(unittest.TestCase):
    def test_the_adaptors_give_the_gradient_of_a_cubic(self):
        image = image_of(cubic(X, Y))
        x, y = 26.3, 21.6
        expected = [3 * (x - 24) ** 2 / 512 + (y - 24) / 64, (x - 20) / 64]
        assert_allclose(list(itk.GeneralizedGradientImageFunction.New(image).Evaluate([x, y])), expected, atol=1e-5)
        spline = itk.GeneralizedBSplineInterpolateImageFunction.New(image)
        assert_allclose(list(spline.EvaluateDerivative([x, y])), expected, atol=1e-5)

    def test_a_metric_takes_values_and_gradients_from_the_interpolator(self):
        image = image_of(NOISE)
        metric = itk.MeanSquaresImageToImageMetricv4[type(image), type(image)].New()
        interpolator = itk.MOMSInterpolateImageFunction.New(image)
        interpolator.UseAsMovingInterpolator(metric)
        self.assertFalse(metric.GetUseMovingImageGradientFilter())
        with self.assertRaisesRegex(RuntimeError, "each need an interpolator"):
            interpolator.UseAsFixedInterpolator(metric)
        with self.assertRaisesRegex(RuntimeError, "v4 image metric"):
            interpolator.UseAsMovingInterpolator(image)

        transform = itk.AffineTransform[itk.D, 2].New()
        transform.Translate([0.25, 0.25])
        metric.SetFixedImage(image)
        metric.SetMovingImage(image)
        metric.SetMovingTransform(transform)
        metric.Initialize()
        moved = shifted(itk.generalized_resample_image_filter, image, (0.25, 0.25))
        self.assertAlmostEqual(metric.GetValue(), ((moved - NOISE) ** 2).mean(), places=6)

    def test_a_registration_finds_a_shift(self):
        def blob(x, y):
            return numpy.exp(-((x - 24) ** 2 + (y - 22) ** 2) / 40)

        fixed, moving = image_of(blob(X, Y)), image_of(blob(X - 1.3, Y + 0.7))
        metric = itk.MeanSquaresImageToImageMetricv4[type(fixed), type(moving)].New()
        itk.MOMSInterpolateImageFunction.New(moving).UseAsMovingInterpolator(metric)
        transform = itk.AffineTransform[itk.D, 2].New()
        metric.SetFixedImage(fixed)
        metric.SetMovingImage(moving)
        metric.SetMovingTransform(transform)
        metric.Initialize()
        downhill = itk.Array[itk.D](6)
        for _ in range(40):
            metric.GetDerivative(downhill)
            transform.Translate([400 * downhill[4], 400 * downhill[5]])
        assert_allclose(transform.GetTranslation(), [1.3, -0.7], atol=1e-3)

    def test_our_metrics_equal_itks_with_its_interpolator(self):
        image = image_of(NOISE)
        transform = itk.AffineTransform[itk.D, 2].New()
        transform.Translate([0.25, 0.25])
        for name in ("MeanSquares", "Correlation", "MattesMutualInformation", "ANTSNeighborhoodCorrelation"):
            values = []
            for prefix in ("", "Generalized"):
                metric = getattr(itk, f"{prefix}{name}ImageToImageMetricv4")[type(image), type(image)].New()
                metric.SetFixedImage(image)
                metric.SetMovingImage(image)
                metric.SetMovingTransform(transform)
                metric.SetMovingInterpolator(itk.LinearInterpolateImageFunction.New(image))
                metric.Initialize()
                values.append(metric.GetValue())
            self.assertAlmostEqual(*values, places=6)
            metric.SetKernel("wideband4")
            self.assertEqual(metric.GetKernel(), "wideband4")


class Filters(unittest.TestCase):
    def test_resizing_keeps_a_ramp_in_place(self):
        for method in ("least-squares", "interpolation"):
            result = itk.generalized_resize_image_filter(image_of(X), scale_factors=0.5, kernel="linear", method=method)
            assert_allclose(itk.array_from_image(result)[:, 10:-10], 2 * X[:24, 10:14] + 0.5, atol=1e-4)
        with self.assertRaisesRegex(ValueError, "oblique"):
            itk.generalized_resize_image_filter(image_of(X), method="best")

    def test_a_pyramid_ends_in_its_input(self):
        pyramid = itk.GeneralizedPyramidImageFilter.New(image_of(NOISE), number_of_levels=2, kernel="bspline3")
        pyramid.Update()
        self.assertEqual(list(itk.size(pyramid.GetOutput(0))), [24, 24])
        assert_allclose(itk.array_from_image(pyramid.GetOutput(1)), NOISE, atol=1e-6)

    def test_a_constant_is_its_own_projection(self):
        source = itk.GeneralizedProjectionImageSource[itk.Image[itk.F, 2]].New(kernel="linear", size=[6, 4])
        source.SetFunction(lambda point: 2.0 + len(point))
        source.Update()
        assert_allclose(itk.array_from_image(source.GetOutput()), numpy.full((4, 6), 4), atol=1e-5)

    def test_the_fast_filter_reproduces_a_cubic(self):
        image = image_of(cubic(X, Y))
        transform = itk.AffineTransform[itk.D, 2].New()
        transform.Translate([0.3, 0.6])
        result = itk.generalized_resample_image_filter(
            image, transform=transform, size=itk.size(image), kernel="omoms3", boundary="reflect"
        )
        assert_allclose(itk.array_from_image(result)[INTERIOR], cubic(X + 0.3, Y + 0.6)[INTERIOR], atol=1e-5)

    def test_integers_are_rounded(self):
        image = image_of(X, numpy.uint8)
        result = shifted(itk.generalized_resample_image_filter, image, (0.75, 0.0), kernel="linear")
        self.assertEqual(result.dtype, numpy.uint8)
        assert_array_equal(result[:, :-1], X[:, :-1] + 1)

    def test_a_kernel_file_gives_the_weights_of_keys(self):
        expected = (9 * (NOISE[:, 1:-2] + NOISE[:, 2:-1]) - NOISE[:, :-3] - NOISE[:, 3:]) / 16
        for path in (KERNEL_FILES / "keys-by-hand.json", str(KERNEL_FILES / "keys-by-hand.json")):
            result = shifted(itk.generalized_resample_image_filter, image_of(NOISE), kernel=path)
            assert_allclose(result[:, 1:-2], expected, atol=1e-6)

    def test_the_boundary_rule_takes_a_name(self):
        result = shifted(
            itk.generalized_resample_image_filter, image_of(NOISE), (5, 0), boundary="periodic", extend=True
        )
        assert_allclose(result, numpy.roll(NOISE, -5, axis=1), atol=1e-6)

    def test_coefficients_give_back_the_samples(self):
        c = itk.array_from_image(itk.generalized_coefficient_image_filter(image_of(NOISE), kernel="bspline3"))
        c = (c[:-2] + 4 * c[1:-1] + c[2:]) / 6
        c = (c[:, :-2] + 4 * c[:, 1:-1] + c[:, 2:]) / 6
        assert_allclose(c, NOISE[1:-1, 1:-1], atol=1e-5)

    def test_bad_names_and_files_are_refused_and_change_nothing(self):
        resampler = itk.GeneralizedResampleImageFilter.New(image_of(NOISE), kernel="keys", boundary="clamp")
        with self.assertRaisesRegex(ValueError, "omoms3"):
            resampler.SetKernel("omom3")
        with self.assertRaisesRegex(ValueError, "mirror"):
            resampler.SetBoundary("mirrored")
        with self.assertRaises(TypeError):
            resampler.SetKernel(3)
        with self.assertRaisesRegex(RuntimeError, "no axis 2"):
            resampler.SetKernel(2, "linear")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "broken.json"
            path.write_text("{")
            with self.assertRaisesRegex(ValueError, "broken.json"):
                resampler.SetKernel(path)
        self.assertEqual((resampler.GetKernel(), resampler.GetBoundary()), ("keys", "clamp"))


if __name__ == "__main__":
    unittest.main()
