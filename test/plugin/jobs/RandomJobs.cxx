#include "RandomJobs.h"

#include "Printing.h"

#include "itkAffineTransform.h"
#include "itkBSplineControlPointImageFilter.h"
#include "itkBSplineScatteredDataPointSetToImageFilter.h"
#include "itkBSplineTransform.h"
#include "itkConstantBoundaryCondition.h"
#include "itkDisplacementFieldToBSplineImageFilter.h"
#include "itkImageToHistogramFilter.h"
#include "itkLabelImageGaussianInterpolateImageFunction.h"
#include "itkMeanSquaresImageToImageMetricv4.h"
#include "itkNiftiImageIO.h"
#include "itkRecursiveGaussianImageFilter.h"
#include "itkRegistrationParameterScalesFromPhysicalShift.h"
#include "itkResampleImageFilter.h"
#include "itkWindowedSincInterpolateImageFunction.h"

#include <random>

namespace
{
using Plane = itk::Image<double, 2>;
using Volume = itk::Image<float, 3>;

std::mt19937 &
Dice()
{
  static std::mt19937 dice;
  return dice;
}

double
Between(double low, double high)
{
  return std::uniform_real_distribution<double>(low, high)(Dice());
}

unsigned int
Whole(unsigned int least, unsigned int most)
{
  return std::uniform_int_distribution<unsigned int>(least, most)(Dice());
}

bool
Coin()
{
  return Whole(0, 1) == 1;
}

/** Noise from 0 to `range`, on an oblique grid. */
template <typename TImage>
typename TImage::Pointer
RandomImage(double range, unsigned int components = 0)
{
  constexpr unsigned int       dimension = TImage::ImageDimension;
  typename TImage::SizeType    size;
  typename TImage::SpacingType spacing;
  typename TImage::PointType   origin;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    size[axis] = Whole(5, dimension == 2 ? 70 : 14);
    spacing[axis] = Between(0.6, 2);
    origin[axis] = Between(-9, 9);
  }
  const auto turn = itk::AffineTransform<double, dimension>::New();
  turn->Rotate(0, 1, Coin() ? 0 : Between(-3, 3));
  const auto image = TImage::New();
  image->SetRegions(size);
  image->SetSpacing(spacing);
  image->SetOrigin(origin);
  image->SetDirection(turn->GetMatrix());
  image->SetNumberOfComponentsPerPixel(components);
  image->Allocate();
  std::generate_n(ScalarsOf(*image), ScalarCountOf(*image), [range] { return Between(0, range); });
  return image;
}

template <typename TOutput, typename TImage>
void
PrintResampled(const TImage & image, itk::InterpolateImageFunction<TImage> * interpolator = nullptr)
{
  const auto affine = itk::AffineTransform<double, TImage::ImageDimension>::New();
  if (Whole(0, 3) > 0) // else the points hit the samples
  {
    affine->Rotate(0, TImage::ImageDimension - 1, Between(-0.2, 0.2));
    affine->Scale(Between(0.8, 1.2));
  }
  const auto filter = itk::ResampleImageFilter<TImage, TOutput>::New();
  filter->SetInput(&image);
  filter->SetOutputParametersFromImage(&image);
  filter->SetTransform(affine);
  if (interpolator != nullptr)
  {
    filter->SetInterpolator(interpolator);
  }
  PrintOutput(filter);
}

template <unsigned int VRadius,
          template <unsigned int, typename, typename>
          typename TWindow,
          typename TImage = Plane,
          typename TBoundary = itk::ZeroFluxNeumannBoundaryCondition<TImage>>
void
PrintWindowedSinc()
{
  using Sinc = itk::WindowedSincInterpolateImageFunction<TImage, VRadius, TWindow<VRadius, double, double>, TBoundary>;
  PrintResampled<TImage, TImage>(*RandomImage<TImage>(255), Sinc::New());
}

void
Sincs()
{
  PrintWindowedSinc<2, itk::Function::WelchWindowFunction>();
  PrintWindowedSinc<2, itk::Function::CosineWindowFunction>();
  PrintWindowedSinc<4, itk::Function::HammingWindowFunction>();
  PrintWindowedSinc<4, itk::Function::BlackmanWindowFunction>();
  PrintWindowedSinc<3, itk::Function::LanczosWindowFunction, Volume, itk::ConstantBoundaryCondition<Volume>>();
}

template <typename TGaussian, typename TImage = typename TGaussian::InputImageType>
void
PrintGaussian(bool ofLabels)
{
  const auto image = RandomImage<TImage>(ofLabels ? 4 : 255);
  if (ofLabels)
  {
    std::for_each_n(ScalarsOf(*image), ScalarCountOf(*image), [](auto & value) { value = std::floor(value); });
  }
  const auto                    gaussian = TGaussian::New();
  typename TGaussian::ArrayType sigma;
  std::generate(sigma.begin(), sigma.end(), [] { return Between(0.3, 1.5); });
  gaussian->SetSigma(sigma);
  gaussian->SetAlpha(Between(1, 4));
  PrintResampled<TImage, TImage>(*image, gaussian);
}

void
Gaussians()
{
  PrintGaussian<itk::GaussianInterpolateImageFunction<Plane>>(false);
  PrintGaussian<itk::GaussianInterpolateImageFunction<Volume>>(false);
}

void
Labels()
{
  PrintGaussian<itk::LabelImageGaussianInterpolateImageFunction<Plane>>(true);
  PrintGaussian<itk::LabelImageGaussianInterpolateImageFunction<Volume>>(true);
}

void
OtherPixels()
{
  using Vectors = itk::VectorImage<double, 2>;
  PrintResampled<FieldOf<double, 2>>(*RandomImage<FieldOf<double, 2>>(255));
  PrintResampled<Vectors>(*RandomImage<Vectors>(255, Whole(1, 5)));
  PrintResampled<itk::Image<std::uint8_t, 3>>(*RandomImage<Volume>(300));
  PrintResampled<Volume>(*RandomImage<itk::Image<std::int16_t, 3>>(255));
}

template <typename TFilter, typename TImage>
void
SetGridOf(TFilter & filter, const TImage & image)
{
  filter.SetSize(image.GetBufferedRegion().GetSize());
  filter.SetSpacing(image.GetSpacing());
  filter.SetOrigin(image.GetOrigin());
  filter.SetDirection(image.GetDirection());
}

/** The points are a share of the pixels, as in N4, or lie anywhere. */
template <typename TImage>
void
FitAndEvaluate()
{
  constexpr unsigned int dimension = TImage::ImageDimension;
  using Points = itk::PointSet<typename TImage::PixelType, dimension>;
  using Fitter = itk::BSplineScatteredDataPointSetToImageFilter<Points, TImage>;
  const auto   image = RandomImage<TImage>(100);
  const auto & region = image->GetBufferedRegion();
  const auto   points = Points::New();
  const auto   weights = Fitter::WeightsContainerType::New();
  const bool   onPixels = Coin();
  for (unsigned int n = 0; n < region.GetNumberOfPixels(); n += Whole(1, 3))
  {
    typename Points::PointType point;
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const double index = onPixels ? image->ComputeIndex(n)[axis] : Between(0, region.GetSize(axis) - 1);
      point[axis] = image->GetOrigin()[axis] + index * image->GetSpacing()[axis];
    }
    points->SetPoint(weights->Size(), point);
    points->SetPointData(weights->Size(), image->GetBufferPointer()[n]);
    weights->InsertElement(weights->Size(), Between(0.1, 2));
  }

  typename Fitter::ArrayType orders;
  typename Fitter::ArrayType controlPoints;
  typename Fitter::ArrayType closed;
  const unsigned int         levels = Whole(1, 5 - dimension);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    orders[axis] = axis > 0 && levels > 1 ? orders[0] : Whole(1, 4);
    closed[axis] = Whole(0, 9) == 0 ? 1 : 0;
    controlPoints[axis] = orders[axis] * (1 + closed[axis]) + Whole(1, 2);
  }
  const auto fitter = Fitter::New();
  fitter->SetInput(points);
  SetGridOf(*fitter, *image);
  fitter->SetSplineOrder(orders);
  fitter->SetNumberOfControlPoints(controlPoints);
  fitter->SetCloseDimension(closed);
  fitter->SetNumberOfLevels(levels);
  if (Coin())
  {
    fitter->SetPointWeights(weights);
  }
  PrintOutput(fitter);
  Print(fitter->GetCurrentNumberOfControlPoints().begin(), dimension);
  Print(fitter->GetPhiLattice()->GetOrigin().begin(), dimension);

  const auto evaluator = itk::BSplineControlPointImageFilter<TImage, TImage>::New();
  evaluator->SetInput(fitter->GetPhiLattice());
  SetGridOf(*evaluator, *RandomImage<TImage>(0));
  evaluator->SetSplineOrder(orders);
  evaluator->SetCloseDimension(closed);
  PrintOutput(evaluator);
}

void
Fits()
{
  FitAndEvaluate<FieldOf<double, 2>>();
  FitAndEvaluate<itk::Image<itk::Vector<float, 1>, 3>>();
}

void
FieldFit()
{
  using Fitter = itk::DisplacementFieldToBSplineImageFilter<FieldOf<double, 2>>;
  const auto field = RandomImage<FieldOf<double, 2>>(100);
  const auto fitter = Fitter::New();
  fitter->SetDisplacementField(field);
  fitter->SetUseInputFieldToDefineTheBSplineDomain(true);
  fitter->SetSplineOrder(Whole(1, 3));
  fitter->SetNumberOfControlPoints(Fitter::ArrayType::Filled(Whole(4, 7)));
  fitter->SetEnforceStationaryBoundary(Coin());
  if (Coin())
  {
    const auto confidence = Fitter::RealImageType::New();
    confidence->CopyInformation(field);
    confidence->SetRegions(field->GetBufferedRegion());
    confidence->Allocate();
    std::generate_n(ScalarsOf(*confidence), ScalarCountOf(*confidence), [] { return Coin() ? 0 : Between(0.1, 1); });
    fitter->SetConfidenceImage(confidence);
  }
  PrintOutput(fitter);
  auto & lattice = dynamic_cast<FieldOf<double, 2> &>(*fitter->GetIndexedOutputs()[1]);
  Print(ScalarsOf(lattice), ScalarCountOf(lattice));
  Print(lattice.GetOrigin().begin(), 2);
  Print(lattice.GetSpacing().begin(), 2);
}

template <typename TImage>
void
PrintSmoothed()
{
  const auto filter = itk::RecursiveGaussianImageFilter<TImage, TImage>::New();
  filter->SetInput(RandomImage<TImage>(255));
  filter->SetDirection(Whole(0, TImage::ImageDimension - 1));
  filter->SetOrder(static_cast<itk::GaussianOrderEnum>(Whole(0, 2)));
  filter->SetSigma(Between(0.5, 6));
  filter->SetNormalizeAcrossScale(Coin());
  filter->SetInPlace(Coin());
  PrintOutput(filter);
}

void
Smoothing()
{
  PrintSmoothed<Plane>();
  PrintSmoothed<Volume>();
}

/** The values are whole, so that many lie on the edge of a bin. */
void
Histogram()
{
  using Filter = itk::Statistics::ImageToHistogramFilter<Plane>;
  const auto image = RandomImage<Plane>(60);
  std::for_each_n(ScalarsOf(*image), ScalarCountOf(*image), [](double & value) { value = std::floor(value); });
  const auto filter = Filter::New();
  filter->SetInput(image);
  filter->SetHistogramSize(Filter::HistogramSizeType(1, 3 * Whole(1, 40)));
  filter->SetAutoMinimumMaximum(Coin());
  filter->SetHistogramBinMinimum(Filter::HistogramMeasurementVectorType(1, Whole(0, 10)));
  filter->SetHistogramBinMaximum(Filter::HistogramMeasurementVectorType(1, Whole(40, 70)));
  filter->Update();
  for (auto bin = filter->GetOutput()->Begin(); bin != filter->GetOutput()->End(); ++bin)
  {
    std::cout << bin.GetFrequency() << '\n';
  }
}

void
Scales()
{
  using Slice = itk::Image<float, 2>;
  using Spline = itk::BSplineTransform<double, 2>;
  const auto image = RandomImage<Slice>(1);
  const auto spline = Spline::New();
  spline->SetTransformDomainOrigin(Spline::OriginType(-150));
  spline->SetTransformDomainPhysicalDimensions(Spline::PhysicalDimensionsType(300));
  spline->SetTransformDomainMeshSize(Spline::MeshSizeType::Filled(Whole(1, 6)));
  Spline::ParametersType step(spline->GetNumberOfParameters());
  std::generate(step.begin(), step.end(), [] { return Between(-2, 2); });
  spline->SetParametersByValue(step);

  const auto metric = itk::MeanSquaresImageToImageMetricv4<Slice, Slice>::New();
  const bool movesForward = Coin();
  metric->SetVirtualDomainFromImage(image);
  movesForward ? metric->SetMovingTransform(spline) : metric->SetFixedTransform(spline);
  const auto estimator =
    itk::RegistrationParameterScalesFromPhysicalShift<itk::ImageToImageMetricv4<Slice, Slice>>::New();
  estimator->SetMetric(metric);
  estimator->SetTransformForward(movesForward);
  itk::OptimizerParameters<double> scales;
  estimator->EstimateScales(scales);
  std::cout << std::log(scales[0]) << '\n' << estimator->EstimateStepScale(step) << '\n';
  Print(spline->GetParameters().begin(), step.size());
}

/** Writes out.nii.gz: noise, or else a few labels. */
template <bool VIsNoise>
void
WriteNifti()
{
  const unsigned int size[]{ Whole(50, 70), Whole(50, 70), 40 };
  std::vector<float> pixels(std::size_t{ size[0] } * size[1] * size[2]);
  for (std::size_t n = 0; n < pixels.size(); ++n)
  {
    pixels[n] = static_cast<float>(VIsNoise ? Between(0, 255) : std::floor(3 * std::sin(n / 9.0)));
  }
  const auto io = itk::NiftiImageIO::New();
  io->SetNumberOfDimensions(3);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    io->SetDimensions(axis, size[axis]);
    io->SetSpacing(axis, Between(0.5, 2));
  }
  io->SetPixelTypeInfo(pixels.data());
  io->SetFileName("out.nii.gz");
  io->Write(pixels.data());
}
} // namespace

void
RunRandomJobs(const std::set<std::string> & words)
{
  for (const std::string & word : words)
  {
    if (std::isdigit(word.front()) != 0)
    {
      Dice().seed(std::stoi(word));
    }
  }
  const std::pair<const char *, void (*)()> jobs[]{ { "sincs", Sincs },
                                                    { "gaussians", Gaussians },
                                                    { "labels", Labels },
                                                    { "pixels", OtherPixels },
                                                    { "fits", Fits },
                                                    { "field-fit", FieldFit },
                                                    { "smoothing", Smoothing },
                                                    { "histogram", Histogram },
                                                    { "scales", Scales },
                                                    { "write-noise", WriteNifti<true> },
                                                    { "write-labels", WriteNifti<false> } };
  for (const auto & [word, job] : jobs)
  {
    if (words.count(word) > 0)
    {
      job();
    }
  }
}
