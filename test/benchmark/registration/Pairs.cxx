#include "benchmark/registration/Pairs.h"

#include "itkIndexRange.h"

#include <numeric>
#include <random>

namespace ginterp::bench
{
namespace
{
using itk::Math::pi;
using Indices = itk::ZeroBasedIndexRange<3>;

/** The voxels of each face that are faded, and those that the fixed image leaves out. */
constexpr int FadedRim = 7;
constexpr int UnusedRim = 11;

double
FromCentre(const FloatVolume & image, const FloatVolume::IndexType & index, unsigned int axis)
{
  return static_cast<double>(index[axis]) - static_cast<double>(image.GetBufferedRegion().GetSize(axis) - 1) / 2;
}

void
FadeRim(FloatVolume & image)
{
  const auto size = image.GetBufferedRegion().GetSize();
  for (const auto & index : Indices(size))
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const double depth = static_cast<double>(size[axis]) / 2 - std::abs(FromCentre(image, index, axis));
      image[index] *= static_cast<float>(std::pow(std::sin(pi / 2 * std::min(depth / FadedRim, 1.0)), 2));
    }
  }
}

/** image(x) becomes image(S x), where S adds shiftAt(x[across]) to x[axis]. Returns S, in voxels from the centre.
 * For an odd length n, a DFT shift is the circular convolution with sin(pi d) / (n sin(pi d / n)). */
detail::Mapping
Shear(FloatVolume & image, unsigned int axis, unsigned int across, const std::function<double(double)> & shiftAt)
{
  auto                lines = image.GetBufferedRegion().GetSize();
  const auto          n = static_cast<std::ptrdiff_t>(std::exchange(lines[axis], 1));
  const auto          stride = image.GetOffsetTable()[axis];
  std::vector<double> twice(2 * n);
  std::vector<double> weights(n);
  for (const auto & start : Indices(lines))
  {
    float *      line = &image[start];
    const double shift = shiftAt(FromCentre(image, start, across));
    for (std::ptrdiff_t k = 0; k < n; ++k)
    {
      const double d = shift - k;
      weights[k] = std::abs(std::remainder(d, n)) < 1e-9 ? 1 : std::sin(pi * d) / (n * std::sin(pi * d / n));
      twice[k] = twice[k + n] = line[k * stride];
    }
    for (std::ptrdiff_t k = 0; k < n; ++k)
    {
      line[k * stride] = static_cast<float>(std::inner_product(weights.begin(), weights.end(), &twice[k], 0.0));
    }
  }
  return detail::Mapping([=](detail::PointBatch & points) {
    for (int i = 0; i < points.count; ++i)
    {
      points.coordinate[axis][i] += shiftAt(points.coordinate[across][i]);
    }
  });
}

/** Crops the fixed image and sets the geometry. `truth` is in voxels. */
ImagePair
MakePair(const FloatVolume & moved, const FloatVolume::Pointer & moving, const detail::Mapping & truth)
{
  const auto   size = moved.GetBufferedRegion().GetSize() - FloatVolume::SizeType::Filled(2 * UnusedRim);
  ImagePair    pair{ Decimated(moved, size), moving, truth };
  const double spacing = std::sqrt(6.0) / static_cast<double>(size[0]); // the RMS distance from an axis is then 1
  for (const auto & image : { pair.fixed, pair.moving })
  {
    Triple origin{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      origin[axis] = spacing * FromCentre(*image, {}, axis);
    }
    image->SetSpacing(FloatVolume::SpacingType(spacing));
    image->SetOrigin(origin.data());
  }
  const detail::Affine toPhysical = detail::Grid{ {}, { spacing, spacing, spacing, 1 } }.IndexToPhysical();
  pair.truth = detail::Mapping(toPhysical.Inverse()).Then(truth).Then(detail::Mapping(toPhysical));
  return pair;
}
} // namespace

FloatVolume::Pointer
Decimated(const FloatVolume &             scan,
          const FloatVolume::SizeType &   size,
          int                             factor,
          const FloatVolume::OffsetType & offset)
{
  auto image = FloatVolume::New();
  image->SetRegions(size);
  image->Allocate(true);
  const auto &            whole = scan.GetBufferedRegion();
  const auto              part = size * FloatVolume::SizeType::Filled(factor);
  FloatVolume::OffsetType corner = offset;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    corner[axis] += (static_cast<std::ptrdiff_t>(whole.GetSize(axis)) - static_cast<std::ptrdiff_t>(part[axis])) / 2;
  }
  if (!whole.IsInside(FloatVolume::RegionType(FloatVolume::IndexType{} + corner, part)))
  {
    itkGenericExceptionMacro(<< "The scan has " << whole.GetSize() << " voxels, but " << part << " are needed.");
  }
  const auto count = static_cast<float>(factor * factor * factor);
  for (const auto & index : Indices(part))
  {
    image->GetPixel({ index[0] / factor, index[1] / factor, index[2] / factor }) += scan[index + corner] / count;
  }
  return image;
}

ImagePair
MovedByDft(const FloatVolume & scan, const Triple & angles, const Triple & shift, double wave)
{
  const auto size = scan.GetBufferedRegion().GetSize();
  const auto moving = Decimated(scan, size);
  FadeRim(*moving);
  const auto      moved = Decimated(*moving, size);
  detail::Mapping truth;
  for (unsigned int a = 0; a < 3; ++a)
  {
    const unsigned int b = (a + 1) % 3;
    const double       slope = -std::tan(angles[a] / 2);
    if (angles[a] != 0)
    {
      truth = Shear(*moved, a, b, [=](double x) { return slope * x; }).Then(truth);
      truth = Shear(*moved, b, a, [sine = std::sin(angles[a])](double x) { return sine * x; }).Then(truth);
    }
    const double frequency = 2 * pi / static_cast<double>(size[b]);
    truth =
      Shear(*moved, a, b, [=](double x) { return slope * x + shift[a] + wave * std::sin(frequency * x); }).Then(truth);
  }
  return MakePair(*moved, moving, truth);
}

ImagePair
MovedByDecimation(const FloatVolume &             fine,
                  const FloatVolume::SizeType &   size,
                  int                             factor,
                  const FloatVolume::OffsetType & offset)
{
  detail::Affine truth;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    truth.offset[axis] = static_cast<double>(offset[axis]) / factor;
  }
  return MakePair(*Decimated(fine, size, factor, offset), Decimated(fine, size, factor), detail::Mapping(truth));
}

void
AddNoise(ImagePair & pair, double share, unsigned int seed)
{
  const auto    count = [](const auto & image) { return image->GetBufferedRegion().GetNumberOfPixels(); };
  const float * first = pair.moving->GetBufferPointer();
  const double  deviation = share * *std::max_element(first, first + count(pair.moving));
  std::mt19937  random(seed);
  std::normal_distribution<double> normal;
  for (const auto & image : { pair.fixed, pair.moving })
  {
    std::for_each_n(
      image->GetBufferPointer(), count(image), [&](float & value) { value += deviation * normal(random); });
    image->Modified();
  }
}
} // namespace ginterp::bench
