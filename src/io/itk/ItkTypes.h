#ifndef ginterp_io_itk_ItkTypes_h
#define ginterp_io_itk_ItkTypes_h

#include "base/Text.h"
#include "io/image/ImageFile.h"

#include "itkImageIOBase.h"

#include <map>

namespace ginterp::io
{
/** ITK's class itself cannot be declared ahead, because Slicer renames ITK's namespace. */
struct ItkMetadata : itk::MetaDataDictionary
{
  explicit ItkMetadata(const MetaDataDictionary & entries)
    : MetaDataDictionary(entries)
  {}
};

using Component = itk::IOComponentEnum;
using Pixel = itk::IOPixelEnum;
using IOPointer = itk::ImageIOBase::Pointer;

/** The first entry of a type is the one that is written. */
constexpr std::pair<Component, ScalarType> Components[] = {
  { Component::UCHAR, ScalarType::UInt8 },
  { Component::CHAR, ScalarType::Int8 },
  { Component::USHORT, ScalarType::UInt16 },
  { Component::SHORT, ScalarType::Int16 },
  { Component::UINT, ScalarType::UInt32 },
  { Component::INT, ScalarType::Int32 },
  { Component::ULONG, detail::ScalarTypeOf<unsigned long>() },
  { Component::LONG, detail::ScalarTypeOf<long>() },
  { Component::ULONGLONG, ScalarType::UInt64 },
  { Component::LONGLONG, ScalarType::Int64 },
  { Component::FLOAT, ScalarType::Float32 },
  { Component::DOUBLE, ScalarType::Float64 },
};

constexpr std::pair<Pixel, PixelKind> Kinds[] = {
  { Pixel::SCALAR, PixelKind::Scalar },
  { Pixel::RGB, PixelKind::Colour },
  { Pixel::RGBA, PixelKind::Colour },
  { Pixel::COMPLEX, PixelKind::ComplexNumber },
  { Pixel::VECTOR, PixelKind::SpatialVector },
  { Pixel::COVARIANTVECTOR, PixelKind::CovariantVector },
  { Pixel::SYMMETRICSECONDRANKTENSOR, PixelKind::SymmetricTensor },
  { Pixel::DIFFUSIONTENSOR3D, PixelKind::SymmetricTensor },
};

template <typename TTable, typename TItk>
auto
FromItk(const TTable & table, TItk value)
{
  const auto entry = std::find_if(std::begin(table), std::end(table), [=](auto e) { return e.first == value; });
  return entry == std::end(table) ? std::nullopt : std::optional(entry->second);
}

template <typename TTable, typename TOurs>
auto
ToItk(const TTable & table, TOurs value)
{
  return std::find_if(std::begin(table), std::end(table), [=](auto e) { return e.second == value; })->first;
}

inline std::string
FormatOf(const itk::ImageIOBase & io)
{
  static const std::map<std::string, std::string> familiar{
    { "Meta", "MetaImage" }, { "Nrrd", "NRRD" }, { "GDCM", "DICOM" }, { "Gipl", "GIPL" }
  };
  std::string name = io.GetNameOfClass();
  name = name.substr(0, name.find("ImageIO"));
  return familiar.count(name) != 0 ? familiar.at(name) : name;
}

inline itk::ImageIORegion
RegionOf(const Box & box, unsigned int dimension)
{
  itk::ImageIORegion region(dimension);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    region.SetIndex(axis, axis < box.size.size() ? box.start[axis] : 0);
    region.SetSize(axis, axis < box.size.size() ? box.size[axis] : 1);
  }
  return region;
}

/** Whether ITK hands on this format's RAS coordinates as if they were LPS. From ITK 6, MINC has a setting for it. */
inline bool
IsInRas(const itk::ImageIOBase & io)
{
  std::ostringstream settings;
  if (FormatOf(io) == "MINC")
  {
    io.Print(settings);
  }
  return FormatOf(io) == "MINC" && !Contains(settings.str(), "RAStoLPS: 1") &&
         !Contains(settings.str(), "RAStoLPS: On");
}

/** Whether x and y must be turned round between `io` and us. ANTs takes MINC's coordinates as they stand, like every
 * program on ITK 5.4 or older. */
inline bool
TurnsMinc(const itk::ImageIOBase & io, const Feedback & feedback)
{
  return FormatOf(io) == "MINC" && IsInRas(io) != feedback.followsItk;
}

/** Turns a grid from RAS to LPS, or back. */
inline void
SwapRasAndLps(Grid & grid, unsigned int dimension)
{
  for (unsigned int row = 0; row < std::min(dimension, 2U); ++row)
  {
    grid.origin[row] *= -1;
    grid.direction[row] = Difference({}, grid.direction[row]);
  }
}

/** The pixels as ITK reads them, with no regard to the header fields that it ignores. */
std::unique_ptr<ImageReader>
OpenAsItkDoes(const std::string & path, const Feedback & feedback);
} // namespace ginterp::io

#endif
