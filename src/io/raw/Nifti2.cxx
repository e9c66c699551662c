// NIfTI-2 has the fields of NIfTI-1, wider and in another order. The offsets are those of the standard's nifti2.h,
// which ITK does not ship.

#include "base/Text.h"
#include "io/image/Formats.h"
#include "io/raw/NiftiHeader.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace ginterp::io
{
namespace
{
class WideFields
{
public:
  explicit WideFields(const Nifti2Bytes & bytes)
    : m_Bytes(bytes)
  {
    m_Swapped = Get<std::int32_t>(0) != static_cast<std::int32_t>(bytes.size());
  }

  template <typename TWide>
  TWide
  Get(std::size_t offset) const
  {
    std::array<char, sizeof(TWide)> bytes{};
    std::copy_n(&m_Bytes[offset], bytes.size(), bytes.begin());
    if (m_Swapped)
    {
      std::reverse(bytes.begin(), bytes.end());
    }
    TWide value{};
    std::memcpy(&value, bytes.data(), bytes.size());
    return value;
  }

  /** Reads consecutive fields. */
  template <typename TWide, typename... TNarrow>
  void
  Read(std::size_t offset, TNarrow &... fields) const
  {
    ((fields = static_cast<TNarrow>(Get<TWide>(offset)), offset += sizeof(TWide)), ...);
  }

  template <typename TWide, typename TNarrow, std::size_t VCount>
  void
  ReadArray(std::size_t offset, TNarrow (&fields)[VCount]) const
  {
    for (std::size_t i = 0; i < VCount; ++i)
    {
      Read<TWide>(offset + i * sizeof(TWide), fields[i]);
    }
  }

private:
  const Nifti2Bytes & m_Bytes;
  bool                m_Swapped{};
};
} // namespace

nifti_1_header
FromNifti2(const Nifti2Bytes & bytes, const std::string & path)
{
  const WideFields wide(bytes);
  nifti_1_header   f{};
  wide.Read<std::int16_t>(12, f.datatype, f.bitpix);
  wide.ReadArray<std::int64_t>(16, f.dim);
  wide.Read<double>(80, f.intent_p1, f.intent_p2, f.intent_p3);
  wide.ReadArray<double>(104, f.pixdim);
  wide.Read<std::int64_t>(168, f.vox_offset);
  wide.Read<double>(176, f.scl_slope, f.scl_inter, f.cal_max, f.cal_min, f.slice_duration, f.toffset);
  wide.Read<std::int64_t>(224, f.slice_start, f.slice_end);
  wide.ReadArray<char>(240, f.descrip);
  wide.ReadArray<char>(320, f.aux_file);
  wide.Read<std::int32_t>(344, f.qform_code, f.sform_code);
  wide.Read<double>(352, f.quatern_b, f.quatern_c, f.quatern_d, f.qoffset_x, f.qoffset_y, f.qoffset_z);
  wide.ReadArray<double>(400, f.srow_x);
  wide.ReadArray<double>(432, f.srow_y);
  wide.ReadArray<double>(464, f.srow_z);
  wide.Read<std::int32_t>(496, f.slice_code, f.xyzt_units, f.intent_code);
  wide.ReadArray<char>(508, f.intent_name);
  wide.Read<char>(524, f.dim_info);

  bool fits = static_cast<double>(f.vox_offset) == static_cast<double>(wide.Get<std::int64_t>(168));
  for (int axis = 0; axis <= std::min<int>(f.dim[0], 7); ++axis)
  {
    fits = fits && f.dim[axis] == wide.Get<std::int64_t>(16 + 8 * axis);
  }
  if (!fits)
  {
    throw Error("Cannot read " + Quote(path) +
                ": it is NIfTI-2 with over 32767 samples on an axis, or with huge extensions; convert it to .mha.");
  }
  return f;
}
} // namespace ginterp::io
