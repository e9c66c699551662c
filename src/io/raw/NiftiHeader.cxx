#include "io/raw/NiftiHeader.h"

#include "base/Text.h"
#include "io/Damage.h"
#include "io/image/AsItk.h"
#include "io/image/Rearranged.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::io
{
namespace
{
struct DataType
{
  short        code;
  ScalarType   type;
  PixelKind    kind{ PixelKind::Scalar };
  std::int64_t channels{ 1 };
};

constexpr DataType DataTypes[] = { { DT_UINT8, ScalarType::UInt8 },
                                   { DT_INT8, ScalarType::Int8 },
                                   { DT_UINT16, ScalarType::UInt16 },
                                   { DT_INT16, ScalarType::Int16 },
                                   { DT_UINT32, ScalarType::UInt32 },
                                   { DT_INT32, ScalarType::Int32 },
                                   { DT_UINT64, ScalarType::UInt64 },
                                   { DT_INT64, ScalarType::Int64 },
                                   { DT_FLOAT32, ScalarType::Float32 },
                                   { DT_FLOAT64, ScalarType::Float64 },
                                   { DT_COMPLEX64, ScalarType::Float32, PixelKind::ComplexNumber, 2 },
                                   { DT_COMPLEX128, ScalarType::Float64, PixelKind::ComplexNumber, 2 },
                                   { DT_RGB24, ScalarType::UInt8, PixelKind::Colour, 3 },
                                   { DT_RGBA32, ScalarType::UInt8, PixelKind::Colour, 4 } };

const DataType *
FindDataType(ScalarType type, PixelKind kind, std::int64_t channels)
{
  const auto * found = std::find_if(std::begin(DataTypes), std::end(DataTypes), [&](const DataType & candidate) {
    return candidate.type == type && candidate.kind == kind && candidate.channels == channels;
  });
  return found == std::end(DataTypes) ? nullptr : found;
}
} // namespace

RawEncoding
EncodingOf(const nifti_1_header & fields)
{
  RawEncoding encoding;
  encoding.planes = fields.dim[0] >= 5 ? fields.dim[5] : 1;
  encoding.interleaved = 0;
  for (const auto & candidate : DataTypes)
  {
    if (candidate.code == fields.datatype)
    {
      encoding.type = candidate.type;
      encoding.interleaved = candidate.channels;
      if (candidate.kind != PixelKind::Colour && std::isfinite(fields.scl_slope) && fields.scl_slope != 0)
      {
        encoding.slope = fields.scl_slope;
        encoding.intercept = std::isfinite(fields.scl_inter) ? fields.scl_inter : 0;
      }
    }
  }
  encoding.isLowerTriangle = fields.intent_code == NIFTI_INTENT_SYMMATRIX && encoding.planes == 6;
  encoding.isRasVector = fields.intent_code == NIFTI_INTENT_DISPVECT && encoding.planes > 1 &&
                         (!IsInteger(encoding.type) || encoding.IsScaled());
  return encoding;
}

void
ScaleAsItk(nifti_1_header & fields, const std::string & path, const Feedback & feedback)
{
  if (NIFTI_VERSION(fields) == 0)
  {
    if (EncodingOf(fields).IsScaled())
    {
      feedback.warning(IgnoredByItkWarning(path, "SPM's scale factor"));
    }
    fields.scl_slope = 0;
  }
  else if (!std::isfinite(fields.scl_slope) || fields.scl_slope == 0)
  {
    fields.scl_slope = 1;
  }
}

ImageHeader
FromNifti(const nifti_1_header & fields, const std::string & path, const Feedback & feedback)
{
  const int rank = fields.dim[0];
  if (fields.intent_code >= 3000 && fields.intent_code < 3100)
  {
    RefuseFile(path,
               "its intent_code says CIFTI, which lists values and is no image; separate its volume with wb_command");
  }
  if (rank < 1 || rank > 7 || *std::min_element(&fields.dim[1], &fields.dim[1] + rank) < 1)
  {
    throw DamagedFile(path, "its header gives an impossible size");
  }
  const RawEncoding encoding = EncodingOf(fields);
  if (encoding.interleaved == 0 || (rank > 5 && *std::max_element(&fields.dim[6], &fields.dim[1] + rank) > 1) ||
      (encoding.planes > 1 && encoding.interleaved > 1))
  {
    throw Error(Concatenate("Cannot read ",
                            Quote(path),
                            ": NIfTI data type ",
                            fields.datatype,
                            " in ",
                            rank,
                            " dimensions is not supported; convert it to float, in up to 4 dimensions."));
  }

  ImageHeader header;
  header.format = "NIfTI";
  header.dimension = std::min(rank, 4);
  std::copy_n(&fields.dim[1], header.dimension, header.grid.box.size.begin());
  // The axes before a vector's fifth are there whether they are used or not. ITK drops a scalar's too, after the third.
  unsigned int fewestAxes = rank >= 5 ? 2 : header.dimension;
  if (feedback.followsItk && encoding.planes == 1)
  {
    fewestAxes = 3;
  }
  while (header.dimension > fewestAxes && header.grid.box.size[header.dimension - 1] == 1)
  {
    --header.dimension;
  }
  header.channels = encoding.planes * encoding.interleaved;
  header.type = encoding.IsScaled() ? ScaledTypeOf(encoding.type) : encoding.type;
  header.declaresLabels = fields.intent_code == NIFTI_INTENT_LABEL || fields.intent_code == NIFTI_INTENT_NEURONAME;
  if (encoding.interleaved > 1)
  {
    header.kind = encoding.interleaved == 2 ? PixelKind::ComplexNumber : PixelKind::Colour;
  }
  else if (encoding.planes > 1)
  {
    const bool colour = fields.intent_code == NIFTI_INTENT_RGB_VECTOR || fields.intent_code == NIFTI_INTENT_RGBA_VECTOR;
    header.kind = fields.intent_code == NIFTI_INTENT_SYMMATRIX
                    ? PixelKind::SymmetricTensor
                    : (colour ? PixelKind::Colour : PixelKind::SpatialVector);
  }
  header.hasAlpha = header.kind == PixelKind::Colour && header.channels == 4;
  ReadPlacement(fields, path, feedback, header);
  header.niftiHints = HintsOf(fields);
  header.valueSource = header.gridSource = std::make_shared<NiftiSource>(NiftiSource{ fields, header.grid });
  return header;
}

nifti_1_header
ToNifti(const ImageHeader & header, const std::string & path, const Feedback & feedback)
{
  const auto & size = header.grid.box.size;
  if (std::max(*std::max_element(size.begin(), size.end()), header.channels) > std::numeric_limits<short>::max())
  {
    throw Error("Cannot write " + Quote(path) + ": NIfTI holds at most 32767 samples per axis, not " +
                header.Describe() + " (" + FormatBytes(header.BytesOf(header.grid.box)) + "); use .mha or .nrrd.");
  }
  nifti_1_header fields = header.valueSource ? header.valueSource->fields : nifti_1_header{};
  fields.sizeof_hdr = sizeof(fields);
  fields.scl_slope = 1;
  fields.scl_inter = 0;
  fields.glmin = fields.glmax = 0;
  if (header.moved)
  {
    fields.dim_info = fields.slice_code = 0;
    fields.slice_start = fields.slice_end = 0;
    fields.slice_duration = 0;
  }

  std::fill_n(fields.dim, 8, 1);
  std::copy(size.begin(), size.end(), &fields.dim[1]);
  fields.dim[0] = static_cast<short>(header.dimension);
  const DataType * type = FindDataType(header.type, header.kind, header.channels);
  if (type == nullptr)
  {
    type = FindDataType(header.type, PixelKind::Scalar, 1);
    fields.dim[0] = 5;
    fields.dim[5] = static_cast<short>(header.channels);
    if (!header.valueSource || EncodingOf(header.valueSource->fields).planes == 1)
    {
      const bool tensor = header.kind == PixelKind::SymmetricTensor;
      fields.intent_code = tensor ? NIFTI_INTENT_SYMMATRIX : NIFTI_INTENT_VECTOR;
      fields.intent_p1 = tensor ? std::floor(std::sqrt(2.0F * static_cast<float>(header.channels))) : 0;
      if (header.kind == PixelKind::ComplexNumber)
      {
        feedback.warning("NIfTI has no complex integers, so " + Quote(path) + " holds vectors of two components.");
      }
    }
  }
  fields.datatype = type->code;
  fields.bitpix = static_cast<short>(8 * type->channels * detail::SizeOf(header.type));

  if (!header.valueSource)
  {
    std::fill_n(fields.pixdim, 1 + std::max(3U, header.dimension), 1); // the rest stay zero, as in ITK
    fields.intent_code =
      header.declaresLabels && header.channels == 1 ? short{ NIFTI_INTENT_LABEL } : fields.intent_code;
    fields.xyzt_units = NIFTI_UNITS_SEC;
  }
  WritePlacement(header, path, feedback, fields);
  return fields;
}
} // namespace ginterp::io
