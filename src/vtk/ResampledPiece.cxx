#include "vtk/ResampledPiece.h"

#include "vtk/Views.h"
#include "engine/image/Copy.h"
#include "engine/prefilter/Coefficients.h"

#include <algorithm>

namespace ginterp::vtk
{
namespace
{
using namespace detail;

OutputBuffer
Allocate(std::unique_ptr<std::byte[]> & storage, ScalarType type, const Box & box, std::int64_t channels)
{
  // One pixel more, because vtkImageResize copies whole pixels from the component offset on.
  storage = std::make_unique<std::byte[]>((box.Count() + 1) * channels * SizeOf(type));
  return OutputBuffer::Dense(storage.get(), type, box, channels);
}

} // namespace

ResampledPiece::ResampledPiece(const vtkInterpolationInfo & info, const int extent[6], std::int64_t firstChannel)
  : vtkInterpolationWeights(info)
  , m_Box(BoxOf(extent))
  , m_FirstChannel(firstChannel)
  , m_Zeros(2 * std::max<vtkIdType>(info.Increments[0], 1))
{
  std::copy_n(extent, 6, this->WeightExtent);
  this->WeightType = VTK_DOUBLE;
  m_Box.start = { extent[0], extent[2], extent[4], 0 };
  m_Real = { m_Zeros.data(), detail::ScalarType::Float64, m_Box };
  PointTablesAt(m_Real);
}

void
ResampledPiece::Compute(const InputBuffer &                   samples,
                        const std::shared_ptr<const Reader> & reader,
                        const Affine &                        map,
                        bool                                  antialias,
                        bool                                  bounded)
{
  const OutputBuffer real = Allocate(m_RealStorage, reader->GetCoefficients()->GetType(), m_Box, samples.channels);
  const detail::ScalarType inputType = vtk::ScalarTypeOf(this->ScalarType);

  Request request = RequestFor(Product::Image, samples, reader->GetReading().model);
  request.prepared = reader;
  request.exactGrid = { request.input.dimension, { m_Box } };
  request.transforms = { { Mapping(map), request.input.dimension } };
  request.outputType = real.type;
  request.roundsLater = IsInteger(inputType);
  request.antialias = antialias;
  request.bounded = bounded;
  request.extend = true; // VTK itself fills the pixels outside
  Resolve(request).Run(samples, std::nullopt, real, Executor());

  OutputBuffer typed = real;
  if (inputType != real.type)
  {
    typed = Allocate(m_TypedStorage, inputType, m_Box, samples.channels);
    CopyPixels(real.ReadOnly(), typed);
  }
  m_Real = real;
  PointTablesAt(typed);
}

void
ResampledPiece::PointTablesAt(const OutputBuffer & typed)
{
  this->Pointer = typed.At(m_Box.start, m_FirstChannel);
  for (int axis = 0; axis < 3; ++axis)
  {
    m_Weights[axis].assign(m_Box.size[axis], 1.0);
    m_Positions[axis].resize(m_Box.size[axis]);
    for (std::int64_t i = 0; i < m_Box.size[axis]; ++i)
    {
      m_Positions[axis][i] = i * typed.stride[axis];
    }
    // VTK indexes the tables by the extent's own indices.
    this->KernelSize[axis] = 1;
    this->Positions[axis] = m_Positions[axis].data() - m_Box.start[axis];
    this->Weights[axis] = m_Weights[axis].data() - m_Box.start[axis];
  }
}

template <typename TReal>
void
ResampledPiece::CopyRow(vtkInterpolationWeights * weights, int x, int y, int z, TReal * values, int count)
{
  const auto & piece = *static_cast<const ResampledPiece *>(weights);
  const auto   copy = [&, channels = piece.NumberOfComponents, stride = piece.m_Real.stride[0]](const auto * row) {
    for (int channel = 0; channel < channels; ++channel)
    {
      for (std::int64_t i = 0; i < count; ++i)
      {
        values[i * channels + channel] = static_cast<TReal>(row[i * stride + channel]);
      }
    }
  };
  const void * row = piece.m_Real.At({ x, y, z, 0 }, piece.m_FirstChannel);
  if (piece.m_Real.type == detail::ScalarType::Float32)
  {
    copy(static_cast<const float *>(row));
  }
  else
  {
    copy(static_cast<const double *>(row));
  }
}

template void
ResampledPiece::CopyRow(vtkInterpolationWeights *, int, int, int, float *, int);
template void
ResampledPiece::CopyRow(vtkInterpolationWeights *, int, int, int, double *, int);
} // namespace ginterp::vtk
