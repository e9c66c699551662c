#include "cli/transform/ChainWriter.h"

#include "base/Path.h"
#include "base/Text.h"
#include "cli/Host.h"
#include "io/transform/Minc.h"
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
FieldRecordOf(const detail::Plan & plan, const Feedback & feedback)
{
  const Grid &        grid = plan.GetOutput().grid;
  const unsigned int  dimension = plan.GetOutput().dimension;
  std::vector<double> vectors(grid.box.Count() * dimension);
  const auto          field = detail::OutputBuffer::Dense(vectors.data(), ScalarType::Float64, grid.box, dimension);
  Show(plan.Tabulate(field, MakeExecutor(feedback)), feedback);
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

/** Four rows of four numbers. */
std::string
TextOf(const detail::Affine & affine)
{
  std::string text;
  for (unsigned int row = 0; row < 3; ++row)
  {
    for (unsigned int column = 0; column < 3; ++column)
    {
      text += ToText(affine.matrix[row][column], 17) + " ";
    }
    text += ToText(affine.offset[row], 17) + "\n";
  }
  return text + "0 0 0 1\n";
}

void
WriteBareMatrix(const ChainJob & job, ChainForm form, StagedFile & file)
{
  const detail::Mapping & chain = job.plan.GetTransform();
  if (!chain.IsAffine() || job.plan.GetOutput().dimension != 3)
  {
    Refuse("--output-kind writes one matrix in three dimensions, and this transform is none; leave the flag out.");
  }
  if (form == ChainForm::RasMatrix)
  {
    file.CommitText(TextOf(RasToLps.Then(chain.GetFirst()).Then(RasToLps)));
    return;
  }
  if (job.input.dimension == 0 || job.reference.dimension == 0)
  {
    Refuse("FSL's coordinates depend on the images; give --input and --reference.");
  }
  // FLIRT's matrix leads from the input to the reference.
  file.CommitText(
    TextOf(PhysicalToFsl(job.input).Inverse().Then(chain.GetFirst().Inverse()).Then(PhysicalToFsl(job.reference))));
}

/** Of a field, or of the Jacobian. */
void
WriteImage(const ChainJob & job, ChainForm form, ScalarType type, StagedFile & file, const Feedback & feedback)
{
  const bool                isField = form == ChainForm::Field;
  const detail::ImageInfo & output = job.plan.GetOutput();
  ImageHeader               header;
  static_cast<detail::ImageInfo &>(header) = { output.dimension,
                                               output.grid,
                                               type,
                                               isField ? PixelKind::SpatialVector : PixelKind::Scalar,
                                               isField ? output.dimension : 1 };
  if (!feedback.followsItk)
  {
    header.gridSource = job.reference.gridSource;
  }
  auto         writer = CreateImage(file, header, std::nullopt, feedback);
  const Pixels pixels(type, output.grid.box, header.channels);
  const auto   executor = MakeExecutor(feedback);
  Show(isField ? job.plan.Tabulate(pixels.GetBuffer(), executor)
               : job.plan.TabulateJacobian(pixels.GetBuffer(), executor),
       feedback);
  writer->Write(pixels);
  writer->Finish();
  writer.reset();
  file.Commit();
}

ChainForm
FormOf(const TransformOptions & options, const ChainJob & job)
{
  if (options.matrixForm)
  {
    return *options.matrixForm;
  }
  const std::string extension = ExtensionOf(options.output);
  if (extension == ".xfm")
  {
    Refuse("MINC's .xfm files are not written; end the name in .tfm, .mat, .h5 or .nii.gz.");
  }
  const bool isHdf5 = extension == ".h5" || extension == ".hdf5";
  const bool holdsOnlyMatrix = extension == ".tfm" || extension == ".txt" || extension == ".mat";
  if (options.jacobian && (isHdf5 || holdsOnlyMatrix))
  {
    Refuse("The Jacobian is an image; end its name in .nii.gz, or another format's extension.");
  }
  if (job.plan.GetTransform().IsAffine() && (isHdf5 || holdsOnlyMatrix))
  {
    return ChainForm::Matrix;
  }
  if (holdsOnlyMatrix)
  {
    Refuse("The transform is a warp, which is written as a field; end the output's name in .nii.gz or .h5.");
  }
  if (options.reference.empty())
  {
    Refuse(options.jacobian ? "The Jacobian" : "A field", " needs a grid; name an image with --reference.");
  }
  return options.jacobian ? ChainForm::Jacobian : ChainForm::Field;
}
} // namespace

void
WriteChain(const ChainJob & job, ChainForm form, ScalarType type, StagedFile & file, const Feedback & feedback)
{
  const unsigned int  dimension = job.plan.GetOutput().dimension;
  const std::string & path = file.GetDestination();
  const std::string   extension = ExtensionOf(path);
  if (extension == ".xfm" && dimension != 3)
  {
    Refuse("Cannot write ", Quote(path), ": MINC's transforms have three dimensions; use .h5.");
  }
  if (form == ChainForm::FslMatrix || form == ChainForm::RasMatrix)
  {
    WriteBareMatrix(job, form, file);
  }
  else if (form != ChainForm::Field && form != ChainForm::Jacobian)
  {
    WriteMatrix(job.plan.GetTransform(), form, dimension, file);
  }
  else if (extension == ".h5" || extension == ".hdf5")
  {
    WriteTransformRecords(file, { FieldRecordOf(job.plan, feedback) });
  }
  else if (extension == ".xfm")
  {
    // The field goes beside the file, under the name that ITK gives it.
    StagedFile volume(path.substr(0, path.size() - extension.size()) + "_grid_0.mnc");
    WriteImage(job, form, type, volume, feedback);
    file.CommitText(MincTextOfGrid(PathOf(volume.GetDestination()).filename().string()));
  }
  else
  {
    WriteImage(job, form, type, file, feedback);
  }
}

void
WriteTransformFile(const TransformOptions & options, const Feedback & feedback)
{
  UseThreads(options.threads);
  const ChainJob  job(options, std::nullopt, feedback);
  const ChainForm form = FormOf(options, job);
  StagedFile      file(options.output, job.sources);
  WriteChain(job, form, options.request.outputType.value_or(ScalarType::Float32), file, feedback);
}
} // namespace ginterp::cli
