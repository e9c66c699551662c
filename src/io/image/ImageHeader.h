#ifndef ginterp_io_image_ImageHeader_h
#define ginterp_io_image_ImageHeader_h

#include "ginterp/detail/Buffer.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace itk
{
class MetaDataDictionary;
}

namespace ginterp::io
{
using detail::Box;
using detail::Grid;
using detail::ScalarType;

enum class PixelKind : std::uint8_t
{
  Scalar,
  Colour,
  Complex,
  Vector,
  CovariantVector,
  SymmetricTensor // the upper triangle, row by row, as in ITK
};

struct NiftiSource;

/** All that a file says about an image, but for its pixels. Space is ITK's: LPS, in millimetres. */
struct ImageHeader
{
  unsigned int dimension{};
  Grid         grid;
  ScalarType   type{};
  PixelKind    kind{};
  std::int64_t components{ 1 };

  /** Such as "NIfTI" or "NRRD". The three kinds of metadata below pass only to a file of the same format. */
  std::string format;

  std::shared_ptr<const itk::MetaDataDictionary> dictionary;

  /** The NIfTI files that the values and the grid come from. */
  std::shared_ptr<const NiftiSource> valueSource;
  std::shared_ptr<const NiftiSource> gridSource;

  /** Whether the samples have moved since the metadata was read, which makes slice times and the like untrue. */
  bool moved{};

  /** The bytes that the pixels in `box` take. It is a double because a header may claim any size. */
  double
  BytesOf(const Box & box) const;

  /** Such as "181 x 217 x 181 uint8". */
  std::string
  Describe() const;
};

/** "uint8", "int8" and so on, in the order of ScalarType. */
const std::vector<std::string> &
ScalarTypeNames();

const std::string &
NameOf(ScalarType type);

/** Such as "181 x 217 x 181". */
std::string
FormatSize(const detail::Index & size, unsigned int dimension);

/** The first `dimension` axes of `grid`. */
Grid
LeadingAxes(const Grid & grid, unsigned int dimension);

/** Whether the grids have one size, and their samples lie within a hundredth of a pixel of each other. */
bool
SameGrid(const Grid & a, const Grid & b);

/** The most by which two axes miss a right angle, in degrees; 0 if that could be a header's round-off. */
double
ShearOf(const detail::Matrix & axes);

/** Sets an axis's spacing and direction from the step between its samples. */
void
SetStep(Grid & grid, unsigned int axis, const detail::Vector & step);

double
Dot(const detail::Vector & a, const detail::Vector & b);

detail::Vector
Difference(const detail::Vector & a, const detail::Vector & b);

detail::Vector
Column(const detail::Matrix & matrix, unsigned int column);

/** The points that bound `box`, widened by `margin` on its first `dimension` axes. */
std::vector<detail::Vector>
CornersOf(const Box & box, unsigned int dimension, double margin);
} // namespace ginterp::io

#endif
