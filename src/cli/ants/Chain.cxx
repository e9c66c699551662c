// The outputs of antsApplyTransforms that are transforms.

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/ants/ApplyTransforms.h"
#include "engine/job/Placement.h"
#include "ginterp/detail/Deformation.h"
#include "io/transform/TransformRecords.h"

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

TransformRecord
RecordOf(const detail::Mapping & chain, const Grid & grid, unsigned int dimension, const detail::Executor & executor)
{
  std::vector<double> vectors(grid.box.Count() * dimension);
  TabulateDisplacements(
    chain, grid, detail::OutputBuffer::Dense(vectors.data(), ScalarType::Float64, grid.box, dimension), executor);
  std::vector<double> fixed(grid.box.size.begin(), grid.box.size.begin() + dimension);
  for (const detail::Vector & row :
       { grid.origin, grid.spacing, grid.direction[0], grid.direction[1], grid.direction[2], grid.direction[3] })
  {
    fixed.insert(fixed.end(), row.begin(), row.begin() + dimension);
  }
  fixed.resize(std::size_t{ dimension } * (3 + dimension));
  return { ClassOf("DisplacementField", dimension), std::move(vectors), fixed };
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
  request.input.dimension = dimension;
  request.input.grid = LeadingAxes(reference.grid, dimension);
  for (const LoadedTransform & transform : transforms)
  {
    request.transforms.push_back(transform.info);
  }
  const detail::Mapping chain = TransformOf(request);
  StagedFile            file(options.output, {});
  if (form != ChainForm::Field)
  {
    if (!chain.IsAffine())
    {
      Refuse(form == ChainForm::Composite ? "CompositeTransform" : "Linear",
             "[...] takes only linear transforms here; for a warp, use DisplacementField[...].");
    }
    std::vector<TransformRecord> records(form == ChainForm::Composite ? 1 : 0, { ClassOf("Composite", dimension) });
    records.push_back(
      RecordOf(form == ChainForm::InverseMatrix ? chain.GetFirst().Inverse() : chain.GetFirst(), dimension));
    WriteTransformRecords(file, records);
    return;
  }
  const Grid & grid = request.input.grid;
  if (const std::string extension = ExtensionOf(options.output);
      extension == ".h5" || extension == ".hdf5" || extension == ".xfm")
  {
    WriteTransformRecords(file, { RecordOf(chain, grid, dimension, MakeExecutor(feedback)) });
    return;
  }
  ImageHeader header;
  static_cast<detail::ImageInfo &>(header) = {
    dimension, grid, options.request.outputType.value_or(ScalarType::Float64), PixelKind::SpatialVector, dimension
  };
  auto         writer = CreateImage(file, header, std::nullopt, feedback);
  const Pixels field(header.type, grid.box, dimension);
  TabulateDisplacements(chain, grid, field.GetBuffer(), MakeExecutor(feedback));
  writer->Write(field);
  writer->Finish();
  writer.reset();
  file.Commit();
}
} // namespace ginterp::cli
