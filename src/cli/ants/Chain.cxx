// The outputs of antsApplyTransforms that are transforms.

#include "base/Path.h"
#include "base/Text.h"
#include "cli/Host.h"
#include "cli/ants/ApplyTransforms.h"
#include "io/image/AsItk.h"
#include "io/transform/Minc.h"
#include "io/transform/TransformRecords.h"
#include "ginterp/detail/job/Plan.h"

namespace ginterp::cli
{
namespace
{
std::string
ClassOf(const std::string & name, unsigned int dimension)
{
  return Concatenate(name, "Transform_double_", dimension, "_", dimension);
}

TransformRecord
RecordOf(const detail::Affine & affine, unsigned int dimension)
{
  std::vector<double> parameters;
  for (unsigned int row = 0; row < dimension; ++row)
  {
    parameters.insert(parameters.end(), affine.matrix[row].begin(), affine.matrix[row].begin() + dimension);
  }
  parameters.insert(parameters.end(), affine.offset.begin(), affine.offset.begin() + dimension);
  return { ClassOf("Affine", dimension), parameters, std::vector<double>(dimension) };
}

void
Tabulate(const detail::Plan & plan, const detail::OutputBuffer & field, const Feedback & feedback)
{
  for (const detail::Warning & warning : plan.Tabulate(field, MakeExecutor(feedback)))
  {
    feedback.warning(warning.GetText());
  }
}

TransformRecord
FieldRecordOf(const detail::Plan & plan, const Feedback & feedback)
{
  const Grid &        grid = plan.GetOutput().grid;
  const unsigned int  dimension = plan.GetOutput().dimension;
  std::vector<double> vectors(grid.box.Count() * dimension);
  Tabulate(plan, detail::OutputBuffer::Dense(vectors.data(), ScalarType::Float64, grid.box, dimension), feedback);
  std::vector<double> fixed(grid.box.size.begin(), grid.box.size.begin() + dimension);
  for (const detail::Vector & row :
       { grid.origin, grid.spacing, grid.direction[0], grid.direction[1], grid.direction[2], grid.direction[3] })
  {
    fixed.insert(fixed.end(), row.begin(), row.begin() + dimension);
  }
  fixed.resize(std::size_t{ dimension } * (3 + dimension));
  return { ClassOf("DisplacementField", dimension), std::move(vectors), fixed };
}

void
WriteMatrix(const detail::Mapping & chain, ChainForm form, unsigned int dimension, StagedFile & file)
{
  if (!chain.IsAffine())
  {
    Refuse(form == ChainForm::Composite ? "CompositeTransform" : "Linear",
           "[...] takes only linear transforms here; for a warp, use DisplacementField[...].");
  }
  const detail::Affine affine = form == ChainForm::InverseMatrix ? chain.GetFirst().Inverse() : chain.GetFirst();
  if (ExtensionOf(file.GetPath()) == ".xfm")
  {
    file.CommitText(MincTextOf(affine));
    return;
  }
  std::vector<TransformRecord> records;
  if (form == ChainForm::Composite)
  {
    records.push_back({ ClassOf("Composite", dimension) });
  }
  records.push_back(RecordOf(affine, dimension));
  WriteTransformRecords(file, records);
}

void
WriteFieldImage(const detail::Plan & plan, ScalarType type, StagedFile & file, const Feedback & feedback)
{
  const Grid &       grid = plan.GetOutput().grid;
  const unsigned int dimension = plan.GetOutput().dimension;
  ImageHeader        header;
  static_cast<detail::ImageInfo &>(header) = { dimension, grid, type, PixelKind::SpatialVector, dimension };
  auto         writer = CreateImage(file, header, std::nullopt, feedback);
  const Pixels field(type, grid.box, dimension);
  Tabulate(plan, field.GetBuffer(), feedback);
  writer->Write(field);
  writer->Finish();
  writer.reset();
  file.Commit();
}
} // namespace

void
WriteChain(const ResampleOptions & options, ChainForm form, unsigned int dimension, const Feedback & feedback)
{
  const auto headerOf = [&](const std::string & path) {
    return path.empty() ? ImageHeader() : OpenImage(path, feedback)->GetHeader();
  };
  ImageHeader reference = headerOf(options.reference);
  const auto  transforms = ReadTransforms(options.transforms, headerOf(options.input), reference, feedback);

  detail::Request request;
  request.product = detail::Product::Transform;
  request.input.dimension = dimension;
  request.input.grid = GridInDimension(reference, dimension, feedback);
  for (const LoadedTransform & transform : transforms)
  {
    request.transforms.push_back(transform.info);
  }
  const detail::Plan plan = Resolve(request);
  const std::string  extension = ExtensionOf(options.output);
  if (extension == ".xfm" && dimension != 3)
  {
    Refuse("Cannot write ", Quote(options.output), ": MINC's transforms have three dimensions; use .h5.");
  }
  StagedFile       file(options.output, {});
  const ScalarType type = options.request.outputType.value_or(ScalarType::Float64);
  if (form != ChainForm::Field)
  {
    WriteMatrix(plan.GetTransform(), form, dimension, file);
  }
  else if (extension == ".h5" || extension == ".hdf5")
  {
    WriteTransformRecords(file, { FieldRecordOf(plan, feedback) });
  }
  else if (extension == ".xfm")
  {
    // The field goes beside the file, under the name that ITK gives it.
    StagedFile volume(options.output.substr(0, options.output.size() - extension.size()) + "_grid_0.mnc");
    WriteFieldImage(plan, type, volume, feedback);
    file.CommitText(MincTextOfGrid(PathOf(volume.GetDestination()).filename().string()));
  }
  else
  {
    WriteFieldImage(plan, type, file, feedback);
  }
}
} // namespace ginterp::cli
