#include "support/PlainInterpolator.h"
#include "support/VtkImages.h"
#include "vtkGeneralizedImageCoefficients.h"

#include <gtest/gtest.h>
#include <vtkCommand.h>
#include <vtkImageBSplineCoefficients.h>
#include <vtkImageBSplineInterpolator.h>
#include <vtkImageCast.h>
#include <vtkImageDataStreamer.h>
#include <vtkImageProbeFilter.h>
#include <vtkImageResize.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>

namespace ginterp::test
{
namespace
{
const Box Cropped{ { 3, -2, 5, 0 }, { 7, 6, 5, 1 } };

/** The definition's values at map(i) for the indices of `box`; zero further than `border` outside the samples. */
std::vector<double>
Expected(const Volume<double> & samples, const Model & model, const Affine & map, const Box & box, double border = 0.5)
{
  const PlainInterpolator plain(samples, model);
  std::vector<double>     values;
  ForEachIndex(box, [&](const Index & i) {
    const Vector x = map({ static_cast<double>(i[0]), static_cast<double>(i[1]), static_cast<double>(i[2]), 0 });
    bool         inside = true;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double half = static_cast<double>(samples.box.size[axis] - 1) / 2;
      inside = inside && std::abs(x[axis] - static_cast<double>(samples.box.start[axis]) - half) <= half + border;
    }
    for (std::int64_t channel = 0; channel < samples.channels; ++channel)
    {
      values.push_back(inside ? plain(x, channel) : 0);
    }
  });
  return values;
}

/** The same for omoms3, with each value held within the range of the corners of its cell in the mirrored samples. */
std::vector<double>
ExpectedBounded(const Volume<double> & samples, const Affine & map)
{
  std::vector<double>     values = Expected(samples, {}, map, samples.box);
  const PlainInterpolator nearest(samples, ModelOf("nearest"));
  auto                    value = values.begin();
  ForEachIndex(samples.box, [&](const Index & i) {
    const Vector x = map({ static_cast<double>(i[0]), static_cast<double>(i[1]), static_cast<double>(i[2]), 0 });
    for (std::int64_t channel = 0; channel < samples.channels; ++channel, ++value)
    {
      std::vector<double> corners;
      ForEachIndex(Shape(2, 2, 2), [&](const Index & upper) {
        Vector corner{};
        for (int axis = 0; axis < 3; ++axis)
        {
          corner[axis] = upper[axis] == 1 ? std::ceil(x[axis]) : std::floor(x[axis]);
        }
        corners.push_back(nearest(corner, channel));
      });
      if (*value != 0) // which it is only outside
      {
        const auto [lowest, highest] = std::minmax_element(corners.begin(), corners.end());
        *value = std::clamp(*value, *lowest, *highest);
      }
    }
  });
  return values;
}

/** Collects the errors and warnings of one object. */
struct Messages
{
  explicit Messages(vtkObject * object)
  {
    object->AddObserver(vtkCommand::ErrorEvent, this, &Messages::Add);
    object->AddObserver(vtkCommand::WarningEvent, this, &Messages::Add);
  }

  void
  Add(vtkObject *, unsigned long, void * message)
  {
    text += static_cast<const char *>(message);
  }

  std::string text;
};

TEST(VtkReslice, FollowsTheDefinitionWithEveryBoundaryRule)
{
  const auto samples = Noise<double>(Cropped, 1, 2);
  for (const Affine & map : ObliqueAndAligned(Cropped))
  {
    for (const Boundary boundary : AllBoundaries)
    {
      const auto reslice = ResliceOf(ToVtk(samples), map, InterpolatorOf("omoms3", boundary));
      const auto expected = Expected(samples, ModelOf("omoms3", boundary), map, Cropped);
      EXPECT_LT(LargestDifference(expected, OutputOf(reslice)), 1e-9) << boundary;
    }
  }
}

TEST(VtkReslice, IsBoundedByPointsAndByRowsFromSamplesOrCoefficients)
{
  const auto                                    samples = Noise<double>(Cropped, 1, 2);
  const VtkImage                                image = ToVtk(samples);
  const vtkNew<vtkGeneralizedImageCoefficients> prefilter;
  prefilter->SetInputData(image);
  prefilter->Update();
  for (const Affine & map : ObliqueAndAligned(Cropped))
  {
    const auto plain = Expected(samples, {}, map, Cropped);
    const auto bounded = ExpectedBounded(samples, map);
    EXPECT_GT(LargestDifference(plain, bounded), 0.01);
    for (vtkImageData * input : { image.Get(), prefilter->GetOutput() })
    {
      const auto interpolator = InterpolatorOf();
      const auto reslice = ResliceOf(input, map, interpolator);
      for (const bool on : { false, true, false, true })
      {
        interpolator->SetBounded(on);
        EXPECT_LT(LargestDifference(on ? bounded : plain, OutputOf(reslice)), 1e-9) << on;
      }
      const auto copy = InterpolatorOf();
      copy->DeepCopy(interpolator);
      EXPECT_TRUE(copy->GetBounded());
      EXPECT_LT(LargestDifference(bounded, OutputOf(ResliceOf(input, map, copy))), 1e-9);
    }
  }
}

TEST(VtkReslice, FollowsTheBorderModeThatItImposes)
{
  const auto samples = Noise<double>(Cropped);
  for (Affine map : ObliqueAndAligned(Cropped))
  {
    map.offset[0] += 3;
    const auto reslice = ResliceOf(ToVtk(samples), map, InterpolatorOf("omoms3", Boundary::Reflect));
    const auto check = [&](Boundary boundary, double border) {
      const auto expected = Expected(samples, ModelOf("omoms3", boundary), map, Cropped, border);
      EXPECT_LT(LargestDifference(expected, OutputOf(reslice)), 1e-9) << boundary;
    };
    reslice->SetBorderThickness(1); // as vtkImageResliceMapper does
    check(Boundary::Reflect, 1);
    reslice->WrapOn();
    check(Boundary::Periodic, 99);
    reslice->MirrorOn();
    check(Boundary::Mirror, 99);

    // Where the edge is drawn out, it is the edge's samples that repeat.
    const auto extended = ResliceOf(ToVtk(Line<double>({ 1, 5, 2, 7 })), Affine{ IdentityMatrix, { 2 } });
    extended->SetBorderThickness(9);
    EXPECT_LT(LargestDifference(std::vector{ 2, 7, 7, 7 }, OutputOf(extended)), 1e-12);
  }
}

TEST(VtkReslice, EqualsVtksBSpline)
{
  const Box      box = Shape(9, 8, 7);
  const VtkImage image = ToVtk(Noise<double>(box));

  const vtkNew<vtkImageBSplineCoefficients> theirPrefilter;
  theirPrefilter->SetInputData(image);
  theirPrefilter->SetBorderModeToMirror();
  theirPrefilter->SetOutputScalarTypeToDouble();
  const vtkNew<vtkGeneralizedImageCoefficients> ourPrefilter;
  ourPrefilter->SetInputData(image);
  ourPrefilter->SetKernel(Kernel::FromName("bspline3"));
  EXPECT_LT(LargestDifference(OutputOf(theirPrefilter), OutputOf(ourPrefilter)), 1e-9);

  for (const Affine & map : ObliqueAndAligned(box))
  {
    const auto theirs = ResliceOf(theirPrefilter->GetOutput(), map, vtkNew<vtkImageBSplineInterpolator>());
    const auto ours = ResliceOf(image, map, InterpolatorOf("bspline3"));
    theirs->MirrorOn();
    ours->MirrorOn();
    EXPECT_LT(LargestDifference(OutputOf(theirs), OutputOf(ours)), 5e-5); // VTK rounds positions to 2^-16
  }
}

TEST(VtkReslice, DoesNotBlurWithOrWithoutThePrefilter)
{
  const VtkImage                                impulse = ToVtk(Line<double>({ 0, 0, 1, 0, 0 }), VTK_FLOAT);
  const vtkNew<vtkGeneralizedImageCoefficients> prefilter;
  prefilter->SetInputData(impulse);
  for (const bool byRows : { false, true })
  {
    const auto reslice = ResliceOf(impulse, {});
    reslice->SetOptimization(byRows);
    EXPECT_LE(LargestDifference(ValuesOf(impulse), OutputOf(reslice)), byRows ? 0 : 1e-6);
    reslice->SetInputConnection(prefilter->GetOutputPort());
    EXPECT_LE(LargestDifference(ValuesOf(impulse), OutputOf(reslice)), byRows ? 0 : 1e-6);
  }
}

TEST(VtkReslice, StreamsWithoutSeams)
{
  const Box      box = Shape(6, 5, 160);
  const VtkImage image = ToVtk(Noise<double>(box));
  for (const Affine & map : { Affine{ { { { 1, 0.1, 0, 0 }, { 0, 1, 0, 0 }, { 0.1, 0, 1, 0 }, { 0, 0, 0, 1 } } }, {} },
                              Affine{ IdentityMatrix, { 0.3, 0.2, 0.4 } } })
  {
    for (const Boundary boundary : { Boundary::Mirror, Boundary::Periodic })
    {
      const vtkNew<vtkImageCast> source; // makes only the extent that it is asked for
      source->SetInputData(image);
      source->SetOutputScalarTypeToDouble();
      const auto reslice = ResliceOf(image, map, InterpolatorOf("omoms3", boundary));
      const auto whole = OutputOf(ResliceOf(image, map, InterpolatorOf("omoms3", boundary)));
      reslice->SetInputConnection(source->GetOutputPort());
      const vtkNew<vtkImageDataStreamer> streamer;
      streamer->SetInputConnection(reslice->GetOutputPort());
      streamer->SetNumberOfStreamDivisions(8);
      EXPECT_LT(LargestDifference(whole, OutputOf(streamer)), 1e-9);
      EXPECT_EQ(source->GetOutput()->GetDimensions()[2] < 160, boundary == Boundary::Mirror);
    }
  }
}

TEST(VtkReslice, GivesTheSameBitsOnAnyThreads)
{
  const Box      box = Shape(20, 18, 9);
  const VtkImage image = ToVtk(Noise<double>(box), VTK_FLOAT);
  for (const Affine & map : ObliqueAndAligned(box))
  {
    const auto one = ResliceOf(image, map);
    one->SetEnableSMP(false);
    one->SetNumberOfThreads(1);
    const auto many = ResliceOf(image, map);
    many->SetEnableSMP(true);
    many->SetDesiredBytesPerPiece(256);
    many->GetInterpolator()->SlidingWindowOn();
    EXPECT_EQ(OutputOf(one), OutputOf(many));
  }
}

TEST(VtkFilters, RoundAndSaturateEveryScalarType)
{
  auto samples = Noise<double>(Cropped, 2, 3);
  for (double & value : samples.values)
  {
    value = value < 1 ? 0 : 127;
  }
  const Model      model;
  const Affine     oblique = ObliqueAndAligned(Cropped)[0];
  const Affine     aligned = ObliqueAndAligned(Cropped)[1];
  const Box        doubled{ Cropped.start, { 14, 12, 10, 1 } };
  const Affine     halve{ { { { 0.5, 0, 0, 0 }, { 0, 0.5, 0, 0 }, { 0, 0, 0.5, 0 }, { 0, 0, 0, 1 } } },
                      { 1.25, -1.25, 2.25 } };
  const std::array expected{ Expected(samples, model, oblique, Cropped),
                             Expected(samples, model, aligned, Cropped),
                             Expected(samples, model, halve, doubled) };

  // vtkImageReslice and vtkImageResize cannot write 64-bit integers.
  for (const int type : { VTK_CHAR,
                          VTK_SIGNED_CHAR,
                          VTK_UNSIGNED_CHAR,
                          VTK_SHORT,
                          VTK_UNSIGNED_SHORT,
                          VTK_INT,
                          VTK_UNSIGNED_INT,
                          VTK_FLOAT,
                          VTK_DOUBLE })
  {
    const VtkImage               image = ToVtk(samples, type);
    const vtkNew<vtkImageResize> resize;
    resize->SetInputData(image);
    resize->SetInterpolator(InterpolatorOf());
    resize->SetOutputDimensions(14, 12, 10);
    resize->BorderOn();
    resize->SetEnableSMP(true);
    resize->SetSplitModeToBlock();
    resize->SetMinimumPieceSize(4, 4, 4);
    resize->SetDesiredBytesPerPiece(512);
    const std::array actual{ OutputOf(ResliceOf(image, oblique)),
                             OutputOf(ResliceOf(image, aligned)),
                             OutputOf(resize) };
    for (std::size_t i = 0; i < actual.size(); ++i)
    {
      auto held = expected[i];
      for (double & value : held)
      {
        value = std::clamp(value, image->GetScalarTypeMin(), image->GetScalarTypeMax());
      }
      const double rounding = type == VTK_FLOAT || type == VTK_DOUBLE ? 0 : 0.5;
      EXPECT_LT(LargestDifference(held, actual[i]), rounding + 1e-3) << image->GetScalarTypeAsString() << ' ' << i;
    }
  }
  for (const int type : { VTK_UNSIGNED_CHAR, VTK_LONG, VTK_UNSIGNED_LONG_LONG, VTK_ID_TYPE })
  {
    const auto reslice = ResliceOf(ToVtk(samples, type), aligned);
    reslice->SetOutputScalarType(VTK_DOUBLE);
    EXPECT_LT(LargestDifference(expected[1], OutputOf(reslice)), 1e-3) << type;
  }
}

TEST(VtkResize, RemovesAliasesWhenAsked)
{
  Volume<double> stripes(Shape(48, 2));
  ForEachIndex(stripes.box, [&](const Index & i) { stripes(i) = static_cast<double>(i[0] % 2) * 200; });
  const auto                   interpolator = InterpolatorOf();
  const vtkNew<vtkImageResize> resize;
  resize->SetInputData(ToVtk(stripes, VTK_UNSIGNED_CHAR));
  resize->SetInterpolator(interpolator);
  resize->SetOutputDimensions(16, 2, 1);
  resize->BorderOn();
  EXPECT_EQ(OutputOf(resize)[8], 200);
  interpolator->AntialiasingOn();
  EXPECT_NEAR(OutputOf(resize)[8], 100, 2);
}

TEST(VtkProbe, ReadsTheChosenComponentsAtPhysicalPoints)
{
  const auto              samples = Noise<double>(Cropped, 1, 3);
  const PlainInterpolator plain(samples, {});
  const VtkImage          image = ToVtk(samples);
  image->SetSpacing(2, 1, 0.5);
  image->SetOrigin(10, 0, 0);
  const Vector index{ 4.25, 0.5, 8.75, 0 };

  const vtkNew<vtkPoints> points;
  points->InsertNextPoint(18.5, 0.5, 4.375);
  const vtkNew<vtkPolyData> where;
  where->SetPoints(points);
  const auto interpolator = InterpolatorOf();
  interpolator->SetComponentOffset(1);
  const vtkNew<vtkImageProbeFilter> probe;
  probe->SetInputData(where);
  probe->SetSourceData(image);
  probe->SetInterpolator(interpolator);
  EXPECT_LT(LargestDifference(std::vector{ plain(index, 1), plain(index, 2) }, OutputOf(probe)), 1e-9);

  interpolator->Initialize(image);
  const vtkNew<vtkGeneralizedImageInterpolator> copy;
  copy->SetKernel(Kernel::FromName("linear"));
  copy->DeepCopy(interpolator);
  EXPECT_NEAR(copy->Interpolate(18.5, 0.5, 4.375, 1), plain(index, 2), 1e-9);
  const float single[3]{ 4.25F, 0.5F, 8.75F };
  float       values[2];
  copy->InterpolateIJK(single, values);
  EXPECT_NEAR(values[1], plain(index, 2), 1e-6);
}

TEST(VtkInterpolator, PrefiltersOncePerChange)
{
  const VtkImage image = ToVtk(Volume<double>(Shape(8), 1));
  const auto     interpolator = InterpolatorOf();
  const auto     valueAfterWriting = [&](double value) {
    std::fill_n(static_cast<double *>(image->GetScalarPointer()), 8, value); // VTK is not told
    interpolator->Initialize(image);
    const double result = interpolator->Interpolate(2.5, 0, 0, 0);
    interpolator->ReleaseData();
    return std::lround(result);
  };
  EXPECT_EQ(valueAfterWriting(1), 1);
  EXPECT_EQ(valueAfterWriting(2), 1);
  image->Modified();
  EXPECT_EQ(valueAfterWriting(3), 3);
  interpolator->SetKernel(Kernel::FromName("bspline5"));
  EXPECT_EQ(valueAfterWriting(4), 4);
}

TEST(VtkCoefficients, ServeAnyInterpolatorAndRefuseToBeAltered)
{
  const auto                                    samples = Noise<double>(Cropped);
  const Affine                                  map = ObliqueAndAligned(Cropped)[1];
  const vtkNew<vtkGeneralizedImageCoefficients> prefilter;
  prefilter->SetInputData(ToVtk(samples));
  prefilter->Update();
  const vtkNew<vtkImageData> copy;
  copy->DeepCopy(prefilter->GetOutput());

  const auto interpolator = InterpolatorOf();
  Messages   messages(interpolator);
  const auto reslice = ResliceOf(copy, map, interpolator);
  EXPECT_LT(LargestDifference(Expected(samples, {}, map, Cropped), OutputOf(reslice)), 1e-9);
  EXPECT_EQ(messages.text, "");

  interpolator->SetKernel(Kernel::FromName("bspline5"));
  EXPECT_LT(LargestDifference(Expected(samples, ModelOf("bspline5"), map, Cropped), OutputOf(reslice)), 1e-9);
  EXPECT_NE(messages.text.find("coefficients for omoms3"), std::string::npos);

  *static_cast<double *>(copy->GetScalarPointer()) += 1;
  copy->Modified();
  EXPECT_EQ(OutputOf(reslice), std::vector<double>(Cropped.Count()));
  EXPECT_NE(messages.text.find("was altered"), std::string::npos);
}
} // namespace
} // namespace ginterp::test
