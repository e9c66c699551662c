// From the list of ITK's classes in a file to its maps.

#include "io/transform/Parsed.h"

namespace ginterp::io
{
namespace
{
bool
RemovePrefix(std::string & text, const std::string & prefix)
{
  const bool found = text.rfind(prefix, 0) == 0;
  if (found)
  {
    text.erase(0, prefix.size());
  }
  return found;
}
} // namespace

ParsedTransform
FromItkRecords(const std::string & path, std::vector<TransformRecord> records, const TransformHost & host)
{
  ParsedTransform   parsed;
  bool              isComposite = false;
  std::vector<bool> areInverse;
  for (TransformRecord & record : records)
  {
    if (RemovePrefix(record.className, "CompositeTransform"))
    {
      isComposite = true;
      continue;
    }
    // Slicer stores the inverse of a warp as the warp, under a longer name.
    areInverse.push_back(RemovePrefix(record.className, "Inverse"));
    for (const auto * numbers : { &record.parameters, &record.fixedParameters })
    {
      if (const auto & given = *numbers)
      {
        RequireFinite(path, given->data(), given->size());
        parsed.bytes += sizeof(double) * static_cast<double>(given->size());
      }
    }
    const detail::TransformInfo transform =
      host.instantiate(path, { record.className, std::move(record.parameters), std::move(record.fixedParameters) });
    if (!parsed.maps.empty() && transform.dimension != parsed.dimension)
    {
      RefuseTransform(path, "its parts differ in dimension");
    }
    parsed.dimension = transform.dimension;
    RequireRegular(path, parsed.maps.emplace_back(transform.mapping).GetFirst());
  }
  auto & maps = parsed.maps;
  if (maps.empty())
  {
    RefuseTransform(path, "it holds no ITK transform; check that it is the right file, and whole");
  }
  // ITK 3's B-spline, which Slicer still writes, adds its displacement to the bulk transform that follows it.
  if (!isComposite && maps.size() == 2 && Contains(records[0].className, "BSplineDeformable") && maps[1].IsAffine())
  {
    maps = { SumOf(maps[0], maps[1]) };
  }
  if (host.followsItk && !isComposite && maps.size() > 1)
  {
    host.warning(Concatenate(Quote(path),
                             " lists ",
                             maps.size(),
                             " transforms. As in ANTs, they are chained; `ginterp resample` gives one to each frame."));
    isComposite = true;
  }
  for (std::size_t n = 0; n < maps.size(); ++n)
  {
    if (!isComposite && maps[n].IsAffine() != maps[0].IsAffine())
    {
      RefuseTransform(
        path, "it lists several transforms of different kinds but no CompositeTransform; save them as a composite");
    }
    if (areInverse[n])
    {
      maps[n] = maps[n].Inverse();
    }
  }
  if (isComposite)
  {
    // The last part of a composite acts first on a point.
    while (maps.size() > 1)
    {
      maps[maps.size() - 2] = maps.back().Then(maps[maps.size() - 2]);
      maps.pop_back();
    }
  }
  return parsed;
}
} // namespace ginterp::io
