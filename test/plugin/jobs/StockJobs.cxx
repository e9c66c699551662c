#include "StockJobs.h"

#include "Printing.h"
#include "RandomJobs.h"

#include "itkANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkBSplineInterpolateImageFunction.h"
#include "itkCorrelationImageToImageMetricv4.h"
#include "itkFloatingPointExceptions.h"
#include "itkMeanSquaresImageToImageMetricv4.h"
#include "itkNearestNeighborExtrapolateImageFunction.h"
#include "itkStreamingImageFilter.h"
#include "itkSyNImageRegistrationMethod.h"

#include <random>

namespace
{
std::set<std::string> &
Words()
{
  static std::set<std::string> words;
  return words;
}

bool
Has(const std::string & word)
{
  return Words().count(word) > 0;
}

/** Waves from 0 to `range` with some noise, then a flat part. The grid is anisotropic, and oblique unless "upright". */
template <typename TImage>
typename TImage::Pointer
Waves(double range, double phase = 0)
{
  constexpr unsigned int      dimension = TImage::ImageDimension;
  typename TImage::RegionType region(TImage::IndexType::Filled(Has("offset") ? -4 : 0), TImage::SizeType::Filled(12));
  region.SetSize(0, 70);
  region.SetSize(1, Has("thin") ? 1 : 21);
  const auto   image = TImage::New();
  const double spacing[]{ 0.7, 1.1, 1.3 };
  const double origin[]{ -20.1, -9.3, -6.7 };
  const auto   turn = itk::AffineTransform<double, dimension>::New();
  turn->Rotate(0, 1, Has("upright") ? 0 : 0.3);
  turn->Scale(Has("flipped") ? -1 : 1);
  image->SetRegions(region);
  image->SetSpacing(spacing);
  image->SetOrigin(origin);
  image->SetDirection(turn->GetMatrix());
  image->Allocate();

  // In a flat window that is not zero, the neighbourhood metric is one round-off over another.
  const double flat = Has("syn") ? 0 : 0.4;
  std::mt19937 random(1);
  auto *       scalars = ScalarsOf(*image);
  const auto   components = image->GetNumberOfComponentsPerPixel();
  for (std::size_t n = 0; n < ScalarCountOf(*image); ++n)
  {
    const auto   at = image->ComputeIndex(n / components);
    const double wave =
      std::sin(0.3 * at[0] + phase + n % components) * std::cos(0.4 * at[1] + 0.2 * at[dimension - 1]);
    scalars[n] = range * (at[0] > 55 ? flat : 0.45 + 0.45 * wave + 0.1 * std::generate_canonical<double, 32>(random));
  }
  if (Has("nan"))
  {
    scalars[220] = std::numeric_limits<std::decay_t<decltype(*scalars)>>::quiet_NaN();
  }
  return image;
}

template <typename TReal, unsigned int VDimension>
typename itk::Transform<TReal, VDimension, VDimension>::Pointer
MakeTransform()
{
  if (Has("field"))
  {
    const auto warp = itk::DisplacementFieldTransform<TReal, VDimension>::New();
    warp->SetDisplacementField(Waves<FieldOf<TReal, VDimension>>(2));
    return warp.GetPointer();
  }
  const auto affine = itk::AffineTransform<TReal, VDimension>::New();
  affine->Rotate(0, VDimension - 1, Has("still") ? 0 : 0.07);
  affine->Translate(itk::Vector<TReal, VDimension>(Has("apart") ? 1000 : 0));
  return affine.GetPointer();
}

/** A program's own class, of which the plug-in cannot know what it computes. */
template <typename TBase>
struct Subclass : TBase
{};

template <typename TPixel, unsigned int VDimension, typename TReal = double>
void
Resample()
{
  using Image = itk::Image<TPixel, VDimension>;
  const auto image = Waves<Image>(255);
  const auto filter = itk::ResampleImageFilter<Image, Image, TReal>::New();
  filter->SetInput(image);
  filter->SetOutputParametersFromImage(image);
  filter->SetTransform(MakeTransform<TReal, VDimension>());
  filter->SetDefaultPixelValue(7);
  if (Has("doubled")) // every other point is a tie, and the last ones lie on the rim
  {
    filter->SetOutputSpacing(image->GetSpacing() / 2);
    filter->SetSize(filter->GetSize() + filter->GetSize());
  }
  if (Has("nearest"))
  {
    filter->SetInterpolator(itk::NearestNeighborInterpolateImageFunction<Image, TReal>::New());
  }
  if (Has("bspline"))
  {
    filter->SetInterpolator(itk::BSplineInterpolateImageFunction<Image, TReal>::New());
  }
  if constexpr (std::is_same_v<TPixel, double>)
  {
    if (Has("subclass"))
    {
      filter->SetInterpolator(new Subclass<itk::LinearInterpolateImageFunction<Image>>);
      filter->GetInterpolator()->UnRegister();
    }
    if (Has("extrapolator"))
    {
      filter->SetExtrapolator(itk::NearestNeighborExtrapolateImageFunction<Image, TReal>::New());
    }
    const auto pieces = itk::StreamingImageFilter<Image, Image>::New();
    pieces->SetInput(filter->GetOutput());
    pieces->SetNumberOfStreamDivisions(Has("streamed") ? 5 : 1);
    PrintOutput(pieces);
    return;
  }
  PrintOutput(filter);
}

void
Spline()
{
  using Image = itk::Image<float, 3>;
  const auto image = Waves<Image>(255);
  const auto spline = itk::BSplineInterpolateImageFunction<Image>::New();
  spline->SetUseImageDirection(!Has("local"));
  spline->SetInputImage(image);
  for (unsigned int order = 0; order <= 5; ++order)
  {
    spline->SetSplineOrder(order);
    if (!Has("late")) // else the order changes, and the coefficients stay
    {
      image->GetBufferPointer()[1000] += 9;
      image->Modified();
      spline->SetInputImage(image);
    }
    for (int n = 0; n < 200; ++n)
    {
      itk::ContinuousIndex<double, 3> x;
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        const auto & region = image->GetBufferedRegion();
        x[axis] = region.GetIndex(axis) - 0.5 + std::fmod((n + 0.5) * (0.618 + axis / 7.1), 1) * region.GetSize(axis);
      }
      const auto                      point = image->TransformContinuousIndexToPhysicalPoint<double>(x);
      double                          value{};
      itk::CovariantVector<double, 3> gradient;
      spline->EvaluateValueAndDerivative(point, value, gradient, 0);
      gradient += spline->EvaluateDerivative(point);
      std::cout << value + spline->Evaluate(point) + spline->Evaluate(point, 0) << '\n';
      Print(gradient.Begin(), 3);
    }
  }
}

template <typename TField>
void
Fields()
{
  const auto field = Waves<TField>(1.5);
  if (Has("compose"))
  {
    const auto filter = itk::ComposeDisplacementFieldsImageFilter<TField>::New();
    filter->SetDisplacementField(field);
    filter->SetWarpingField(Waves<TField>(3, 1));
    PrintOutput(filter);
  }
  if (Has("invert"))
  {
    const auto filter = itk::InvertDisplacementFieldImageFilter<TField>::New();
    filter->SetInput(field);
    filter->SetInverseFieldInitialEstimate(Has("estimate") ? Waves<TField>(-1) : nullptr);
    filter->SetEnforceBoundaryCondition(!Has("free"));
    filter->SetMaximumNumberOfIterations(5);
    filter->SetMeanErrorToleranceThreshold(Has("loose") ? 0.3 : 0);
    PrintOutput(filter);
    std::cout << filter->GetMeanErrorNorm() << '\n' << filter->GetMaxErrorNorm() << '\n';
  }
  for (unsigned int axis = 0; Has("smooth") && axis < TField::ImageDimension; ++axis)
  {
    itk::GaussianOperator<typename TField::PixelType::ValueType, TField::ImageDimension> gaussian;
    gaussian.SetDirection(axis);
    gaussian.SetVariance(3);
    gaussian.CreateDirectional();
    gaussian[0] += Has("lopsided") ? 1 : 0;
    const auto filter = itk::VectorNeighborhoodOperatorImageFilter<TField, TField>::New();
    filter->SetOperator(gaussian);
    filter->SetInput(field);
    PrintOutput(filter);
  }
}

using Picture = itk::Image<float, 2>;

itk::ImageToImageMetricv4<Picture, Picture>::Pointer
MakeMetric()
{
  if (Has("mattes"))
  {
    return itk::MattesMutualInformationImageToImageMetricv4<Picture, Picture>::New().GetPointer();
  }
  if (Has("correlation"))
  {
    return itk::CorrelationImageToImageMetricv4<Picture, Picture>::New().GetPointer();
  }
  if (Has("neighbourhood"))
  {
    return itk::ANTSNeighborhoodCorrelationImageToImageMetricv4<Picture, Picture>::New().GetPointer();
  }
  return itk::MeanSquaresImageToImageMetricv4<Picture, Picture>::New().GetPointer();
}

void
Measure()
{
  const auto metric = MakeMetric();
  metric->SetFixedImage(Waves<Picture>(255));
  metric->SetMovingImage(Waves<Picture>(255, 0.4));
  metric->SetMovingTransform(MakeTransform<double, 2>());
  metric->SetUseMovingImageGradientFilter(!Has("differences"));
  if (Has("bspline"))
  {
    metric->SetMovingInterpolator(itk::BSplineInterpolateImageFunction<Picture>::New());
  }
  metric->Initialize();
  double             value{};
  itk::Array<double> derivative;
  metric->GetValueAndDerivative(value, derivative);
  std::cout << value << '\n';
  if (Has("gradient"))
  {
    std::cout << metric->GetMovingImageGradientImage()->GetPixel({ 9, 9 })[0] << '\n';
  }
  Print(derivative.begin(), Has("value") ? 0 : derivative.size());
}

void
Register()
{
  using Method = itk::SyNImageRegistrationMethod<Picture, Picture>;
  const auto method = Method::New();
  method->SetFixedImage(Waves<Picture>(255));
  method->SetMovingImage(Waves<Picture>(255, 0.4));
  method->SetMetric(MakeMetric());
  method->SetNumberOfLevels(1);
  method->SetNumberOfIterationsPerLevel(Method::NumberOfIterationsArrayType(1, 6));
  method->Update();
  auto & field = *method->GetModifiableTransform()->GetModifiableDisplacementField();
  Print(ScalarsOf(field), ScalarCountOf(field));
}
} // namespace

int
RunStockJob(std::set<std::string> words)
{
  Words() = std::move(words);
  const std::pair<const char *, void (*)()> jobs[]{ { "uint8", Resample<std::uint8_t, 2> },
                                                    { "int16", Resample<std::int16_t, 3> },
                                                    { "int64", Resample<std::int64_t, 2> },
                                                    { "float", Resample<float, 3, float> },
                                                    { "double", Resample<double, 2> },
                                                    { "spline", Spline },
                                                    { "float-fields", Fields<FieldOf<float, 3>> },
                                                    { "double-fields", Fields<FieldOf<double, 2>> },
                                                    { "metric", Measure },
                                                    { "syn", Register } };
  itk::FloatingPointExceptions::SetEnabled(!Has("nan") && !Has("untrapped"));
  std::cout.precision(17);
  try
  {
    for (const auto & [word, job] : jobs)
    {
      if (Has("rehash"))
      {
        itk::ObjectFactoryBase::ReHash();
      }
      if (Has(word))
      {
        job();
      }
    }
    RunRandomJobs(Words());
    return 0;
  }
  catch (const itk::ExceptionObject & error)
  {
    std::cerr << error.GetDescription() << '\n';
    return 1;
  }
}
