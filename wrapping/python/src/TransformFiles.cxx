// The command's parsers of transform files, with Python's libraries as their host.
#include "Translation.h"
#include "engine/image/Copy.h"
#include "io/PlainText.h"
#include "io/image/Diffusion.h"
#include "io/transform/TransformFile.h"

#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>

namespace ginterp::python
{
using namespace detail;

namespace
{
using Numbers = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/** What a file holds, or what stands for one. */
struct Content
{
  std::shared_ptr<const io::ParsedTransform> parsed;
  std::string                                path;
};

/** From a ginterp._headers.Header, or None. */
io::ImageHeader
HeaderOf(nb::handle source)
{
  io::ImageHeader header;
  if (const auto info = source.is_none() ? std::nullopt : InfoOf(source.attr("info")))
  {
    static_cast<ImageInfo &>(header) = *info;
    header.niftiHints = { FieldOf<int>(source, "intent_code"),
                          FieldOf<std::string>(source, "intent_name"),
                          FieldOf<std::optional<bool>>(source, "has_right_handed_sform"),
                          FieldOf<std::array<double, 3>>(source, "pixdim") };
  }
  return header;
}

io::ImageInMemory
FieldFrom(const nb::tuple & read)
{
  const io::ImageHeader header = HeaderOf(read[0]);
  const Pixels          pixels(header.type, header.grid.box, header.channels);
  CopyPixels(BufferOf(nb::cast<InputArray>(read[1]), header.grid.box.start), pixels.GetBuffer());
  return { header, pixels };
}

std::vector<io::TransformRecord>
RecordsFrom(nb::handle read)
{
  const auto listOf = [](const Numbers & numbers) { return Reals(numbers.data(), numbers.data() + numbers.size()); };
  std::vector<io::TransformRecord> records;
  for (const auto & [name, parameters, fixed] : nb::cast<std::vector<std::tuple<std::string, Numbers, Numbers>>>(read))
  {
    records.push_back({ name, listOf(parameters), listOf(fixed) });
  }
  return records;
}

nb::bytes
BytesOf(const std::optional<Reals> & numbers)
{
  return numbers && !numbers->empty() ? nb::bytes(numbers->data(), numbers->size() * sizeof(double)) : nb::bytes("");
}

/** `library` is the module ginterp._libraries. */
io::TransformHost
HostOf(nb::handle library, std::vector<std::string> & warnings)
{
  io::TransformHost host;
  host.kindOption = "kind=";
  host.movingOption = "moving=";
  host.fixedOption = "fixed=";
  host.warning = [&warnings](const std::string & text) { warnings.push_back(text); };
  host.readHeader = [library](const std::string & path) { return HeaderOf(library.attr("read_header")(path)); };
  host.readField = [library](const std::string & path) {
    return FieldFrom(nb::cast<nb::tuple>(library.attr("read_field")(path)));
  };
  host.readHdf5 = [library](const std::string & path) { return RecordsFrom(library.attr("read_hdf5")(path)); };
  host.readDicom = [library](const std::string & path) {
    io::RegisteredFrames frames;
    for (const auto & [uid, matrices] :
         nb::cast<std::vector<std::pair<std::string, std::vector<Reals>>>>(library.attr("read_dicom")(path)))
    {
      frames.push_back({ uid, matrices });
    }
    return frames;
  };
  host.instantiate = [library](const std::string & path, const io::TransformRecord & record) {
    const auto [mapping, dimension] = nb::cast<std::pair<Mapping, unsigned int>>(
      library.attr("instantiate")(path, record.className, BytesOf(record.parameters), BytesOf(record.fixedParameters)));
    return TransformInfo{ mapping, dimension };
  };
  return host;
}

std::pair<Content, std::vector<std::string>>
Parse(const std::string & path,
      const std::string & kind,
      const std::string & moving,
      const std::string & fixed,
      nb::handle          library)
{
  const int                number = kind.empty() ? 0 : 1 + FromName<int>(kind, io::TransformKindNames());
  std::vector<std::string> warnings;
  auto                     parsed =
    ParseTransform({ path, false, static_cast<io::TransformKind>(number), moving, fixed }, HostOf(library, warnings));
  return { { std::move(parsed), path }, warnings };
}

std::pair<std::vector<TransformInfo>, std::vector<std::string>>
Link(const std::vector<std::pair<Content, bool>> & parts, nb::handle input, nb::handle reference)
{
  std::vector<io::TransformFile> files;
  for (const auto & [content, inverse] : parts)
  {
    files.push_back({ content.path, inverse });
    files.back().content = content.parsed;
  }
  std::vector<std::string>   warnings;
  std::vector<TransformInfo> links;
  for (const auto & loaded : ReadTransforms(files, HeaderOf(input), HeaderOf(reference), HostOf(nb::none(), warnings)))
  {
    links.push_back(loaded.info);
  }
  return { links, warnings };
}
} // namespace

void
BindTransformFiles(nb::module_ & module)
{
  nb::class_<Content>(module, "Content")
    .def("__init__", [](Content * self, const std::vector<Mapping> & maps, unsigned int dimension) {
      new (self) Content{ io::ContentOf(maps, dimension), "" };
    });
  nb::class_<TransformInfo>(module, "Link").def_ro("mapping", &TransformInfo::mapping);
  module.def("parse_transform", &Parse);
  module.def("link_transforms", &Link, nb::arg(), nb::arg().none(), nb::arg().none());
  module.def("split_argument", [](const std::string & argument) {
    const auto file = io::TransformFile::FromArgument(argument);
    return std::pair(file.path, file.inverse);
  });
  module.def("parse_length", &io::ParseLength);
  module.def("directions_beside", [](const std::string & path, std::int64_t frames) {
    return static_cast<int>(io::DirectionsBeside(path, frames));
  });
}
} // namespace ginterp::python
