#include "vtkGeneralizedImageInterpolator.h"

#include "base/Text.h"
#include "ginterp/KernelFile.h"
#include "vtk/Provenance.h"
#include "vtk/ResampledPiece.h"
#include "vtk/RowReader.h"
#include "vtk/Views.h"

#include <vtkDataObject.h>
#include <vtkObjectFactory.h>

#include <algorithm>
#include <atomic>
#include <utility>

using namespace ginterp::detail;
using ginterp::vtk::ResampledPiece;
using ginterp::vtk::RowReader;

struct vtkGeneralizedImageInterpolator::State
{
  /** Null after an error, which makes every value zero. */
  std::shared_ptr<const Reader> reader;
  std::uint64_t                 serial{};

  /** What it was made from. The pointer is only compared; no two changes in VTK have the same time. */
  Model                model;
  bool                 bounded{};
  const vtkDataArray * scalars{};
  vtkMTimeType         time{};

  /** Owned by the scalars, if those are coefficients. */
  ginterp::vtk::Provenance * provenance{};

  /** VTK selects a component by moving its pointer to the scalars. */
  const std::byte * firstScalar{};
  std::int64_t      scalarSize{ 1 };

  std::int64_t
  FirstChannelOf(const vtkInterpolationInfo & info) const
  {
    const auto offset = static_cast<const std::byte *>(info.Pointer) - firstScalar;
    return offset == 0 ? 0 : offset / scalarSize;
  }

  static void
  Evaluate(Info * info, const double point[3], double * values)
  {
    const auto & state = *static_cast<const State *>(info->ExtraInfo);
    if (!state.reader)
    {
      std::fill_n(values, info->NumberOfComponents, 0.0);
      return;
    }
    const Vector index{ point[0] - info->Extent[0], point[1] - info->Extent[2], point[2] - info->Extent[4], 0 };
    if (info->NumberOfComponents > RowReader::MostChannels)
    {
      state.reader->Read(index.data(), state.FirstChannelOf(*info), info->NumberOfComponents, values);
      return;
    }
    thread_local RowReader row;
    row.Read(*state.reader, { state.serial, state.FirstChannelOf(*info), info->NumberOfComponents }, index, values);
  }

  static void
  EvaluateAsFloat(Info * info, const float point[3], float * values)
  {
    const double         precise[3]{ point[0], point[1], point[2] };
    vtkInterpolationInfo one = *info;
    one.NumberOfComponents = 1;
    for (int i = 0; i < info->NumberOfComponents; ++i)
    {
      double value = 0;
      Evaluate(&one, precise, &value);
      values[i] = static_cast<float>(value);
      one.Pointer = static_cast<const std::byte *>(one.Pointer) + static_cast<State *>(one.ExtraInfo)->scalarSize;
    }
  }
};

namespace
{
/** The part of `extent` that the axis-aligned `matrix` sends within `bounds`. */
void
ClipExtent(const double matrix[16], const int extent[6], const double bounds[6], int clipped[6])
{
  bool empty = false;
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto inside = [&](int i) {
      bool within = true;
      for (int row = 0; row < 3; ++row)
      {
        const double * m = matrix + 4 * row;
        const double   x = m[3] + i * m[axis];
        within = within && (m[axis] == 0 || (x >= bounds[2 * row] && x <= bounds[2 * row + 1]));
      }
      return within;
    };
    int & first = clipped[2 * axis] = extent[2 * axis];
    int & last = clipped[2 * axis + 1] = extent[2 * axis + 1];
    while (first <= last && !inside(first))
    {
      ++first;
    }
    while (first <= last && !inside(last))
    {
      --last;
    }
    empty = empty || first > last;
  }
  if (!empty)
  {
    return;
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    clipped[2 * axis] = extent[2 * axis];
    clipped[2 * axis + 1] = extent[2 * axis] - 1;
  }
}
} // namespace

vtkStandardNewMacro(vtkGeneralizedImageInterpolator);

vtkGeneralizedImageInterpolator::vtkGeneralizedImageInterpolator()
  : Current(std::make_unique<State>())
{}

vtkGeneralizedImageInterpolator::~vtkGeneralizedImageInterpolator() = default;

void
vtkGeneralizedImageInterpolator::PrintSelf(ostream & os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Kernel: " << this->Kernel << '\n';
  if (const auto & reader = this->Current->reader)
  {
    os << indent << "ChosenKernel: " << reader->GetKernel() << '\n';
  }
  os << indent << "Boundary: " << this->Boundary << '\n';
  os << indent << "Antialiasing: " << (this->Antialiasing ? "On\n" : "Off\n");
  os << indent << "Bounded: " << (this->Bounded ? "On\n" : "Off\n");
}

void
vtkGeneralizedImageInterpolator::SetKernel(const ginterp::Kernel & kernel)
{
  if (std::exchange(this->Kernel, kernel) != kernel)
  {
    this->Modified();
  }
}

void
vtkGeneralizedImageInterpolator::SetKernel(const char * nameOrFile)
{
  ginterp::vtk::SetByName(
    *this, nameOrFile, [this](auto name) { this->SetKernel(ginterp::KernelFromNameOrFile(name)); });
}

void
vtkGeneralizedImageInterpolator::SetBoundary(const char * name)
{
  ginterp::vtk::SetByName(*this, name, [this](auto text) { this->SetBoundary(ginterp::BoundaryFromName(text)); });
}

std::string
vtkGeneralizedImageInterpolator::GetKernelName() const
{
  return this->Kernel.GetName();
}

std::string
vtkGeneralizedImageInterpolator::GetBoundaryName() const
{
  return ginterp::Concatenate(this->Boundary);
}

void
vtkGeneralizedImageInterpolator::SetBoundary(ginterp::Boundary boundary)
{
  if (std::exchange(this->Boundary, boundary) != boundary)
  {
    this->Modified();
  }
}

ginterp::Boundary
vtkGeneralizedImageInterpolator::GetEffectiveBoundary() const
{
  if (this->BorderMode == VTK_IMAGE_BORDER_CLAMP)
  {
    return this->Tolerance > 1 ? ginterp::Boundary::Clamp : this->Boundary;
  }
  return this->BorderMode == VTK_IMAGE_BORDER_REPEAT ? ginterp::Boundary::Periodic : ginterp::Boundary::Mirror;
}

void
vtkGeneralizedImageInterpolator::Initialize(vtkDataObject * data)
{
  // Those who change pixels in place often mark the image as modified, and not its array.
  this->DataTime = data != nullptr ? data->GetMTime() : 0;
  this->Superclass::Initialize(data);
}

void
vtkGeneralizedImageInterpolator::DeepCopy(vtkAbstractImageInterpolator * source)
{
  this->Superclass::DeepCopy(source);
  this->InternalDeepCopy(source);
  this->Update();
}

void
vtkGeneralizedImageInterpolator::InternalDeepCopy(vtkAbstractImageInterpolator * source)
{
  if (const auto * other = SafeDownCast(source))
  {
    this->SetKernel(other->Kernel);
    this->SetBoundary(other->Boundary);
    this->SetAntialiasing(other->Antialiasing);
    this->SetBounded(other->Bounded);
    this->DataTime = other->DataTime;
    *this->Current = *other->Current;
  }
}

void
vtkGeneralizedImageInterpolator::ComputeSupportSize(const double[16], int support[3])
{
  constexpr int everything = 1 << 28;
  const Model   model = ginterp::vtk::ModelOf(this->Kernel, this->GetEffectiveBoundary());
  int           size = everything;
  try
  {
    Options options;
    options.antialias = this->Antialiasing;
    options.bounded = this->Bounded;
    if (!NeedsWholeInput(model, options))
    {
      const Index reach = RadiusOf(model, ScalarType::Float64, 3, false);
      size = 2 * static_cast<int>(std::max({ reach[0], reach[1], reach[2] }));
    }
  }
  catch (const ginterp::Error &)
  {
    size = 2; // the kernel has no prefilter, which InternalUpdate reports
  }
  std::fill_n(support, 3, size);
}

void
vtkGeneralizedImageInterpolator::InternalUpdate()
{
  State & state = *this->Current;
  this->InterpolationInfo->ExtraInfo = &state;
  state.firstScalar = static_cast<const std::byte *>(this->Scalars->GetVoidPointer(0));
  state.scalarSize = std::max(this->Scalars->GetDataTypeSize(), 1);

  const Model        model = ginterp::vtk::ModelOf(this->Kernel, this->GetEffectiveBoundary());
  const Box          box = ginterp::vtk::BoxOf(this->Extent);
  const vtkMTimeType time = std::max(this->DataTime, this->Scalars->GetMTime());
  const bool         hasCoefficients = state.reader && state.scalars == this->Scalars && state.time == time &&
                               state.reader->GetSource().samples.box == box && state.model == model;
  if (hasCoefficients && state.bounded == this->Bounded)
  {
    return;
  }
  const std::shared_ptr<const Reader> prepared = hasCoefficients ? state.reader : nullptr;
  static std::atomic<std::uint64_t>   readers;
  state.reader.reset();
  state.serial = ++readers;
  state.bounded = this->Bounded;
  state.scalars = this->Scalars;
  state.time = time;
  state.model = model;
  try
  {
    state.provenance = ginterp::vtk::Provenance::Of(*this->Scalars, box);
    if (state.provenance != nullptr && state.provenance->GetModel() == model)
    {
      state.reader = state.provenance->Share(this->Bounded);
      return;
    }
    if (state.provenance != nullptr && state.provenance->GetModel().kernels != model.kernels)
    {
      vtkWarningMacro(<< "The input holds coefficients for " << state.provenance->GetModel().kernels[0]
                      << ", so its samples are prefiltered anew for " << this->Kernel << ". Give both one kernel.");
    }
    vtkDataArray & samples = state.provenance != nullptr ? state.provenance->GetSamples() : *this->Scalars;
    state.reader =
      ginterp::vtk::MakeReader(ginterp::vtk::BufferOf(samples, box).ReadOnly(), model, this->Bounded, prepared);
  }
  catch (const std::exception & error)
  {
    vtkErrorMacro(<< error.what());
  }
}

void
vtkGeneralizedImageInterpolator::PrecomputeWeightsForExtent(const double               matrix[16],
                                                            const int                  extent[6],
                                                            int                        checkExtent[6],
                                                            vtkInterpolationWeights *& weights)
{
  const State & state = *this->Current;
  const bool    ready = this->Scalars != nullptr && state.reader;
  auto *        piece =
    new ResampledPiece(*this->InterpolationInfo, extent, ready ? state.FirstChannelOf(*this->InterpolationInfo) : 0);
  weights = piece;
  ClipExtent(matrix, extent, this->StructuredBoundsDouble, checkExtent);
  if (!ready)
  {
    return;
  }
  Affine map;
  for (int row = 0; row < 3; ++row)
  {
    std::copy_n(matrix + 4 * row, 3, map.matrix[row].begin());
    map.offset[row] = matrix[4 * row + 3] - this->Extent[2 * row];
  }
  try
  {
    vtkDataArray & samples = state.provenance != nullptr ? state.provenance->GetSamples() : *this->Scalars;
    const auto     buffer = ginterp::vtk::BufferOf(samples, state.reader->GetSource().samples.box);
    piece->Compute(buffer.ReadOnly(), state.reader, map, this->Antialiasing, state.bounded);
  }
  catch (const std::exception & error)
  {
    vtkErrorMacro(<< error.what());
  }
}

void
vtkGeneralizedImageInterpolator::PrecomputeWeightsForExtent(const float                matrix[16],
                                                            const int                  extent[6],
                                                            int                        checkExtent[6],
                                                            vtkInterpolationWeights *& weights)
{
  double precise[16];
  std::copy_n(matrix, 16, precise);
  this->PrecomputeWeightsForExtent(precise, extent, checkExtent, weights);
}

void
vtkGeneralizedImageInterpolator::FreePrecomputedWeights(vtkInterpolationWeights *& weights)
{
  delete static_cast<ResampledPiece *>(std::exchange(weights, nullptr));
}

void
vtkGeneralizedImageInterpolator::GetInterpolationFunc(PointFunction<double> * function)
{
  *function = &State::Evaluate;
}

void
vtkGeneralizedImageInterpolator::GetInterpolationFunc(PointFunction<float> * function)
{
  *function = &State::EvaluateAsFloat;
}

void
vtkGeneralizedImageInterpolator::GetRowInterpolationFunc(RowFunction<double> * function)
{
  *function = &ResampledPiece::CopyRow<double>;
}

void
vtkGeneralizedImageInterpolator::GetRowInterpolationFunc(RowFunction<float> * function)
{
  *function = &ResampledPiece::CopyRow<float>;
}

void
vtkGeneralizedImageInterpolator::GetSlidingWindowFunc(RowFunction<double> * function)
{
  this->GetRowInterpolationFunc(function);
}

void
vtkGeneralizedImageInterpolator::GetSlidingWindowFunc(RowFunction<float> * function)
{
  this->GetRowInterpolationFunc(function);
}
