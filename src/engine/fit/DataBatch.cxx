#include "engine/fit/DataBatch.h"

#include <limits>

namespace ginterp::detail
{
DataReader::DataReader(const SplineData & data, unsigned int dimension)
  : m_Data(data)
  , m_Dimension(dimension)
  , m_Domain({ data.values.box }, data.points)
  , m_ToPixels(data.points ? data.pointsToPixels : Affine{})
{}

void
DataReader::ReadPoints(const Box & batch, PointBatch & points) const
{
  m_Domain.Map(m_ToPixels, batch, points);
  if (!m_Data.points)
  {
    return;
  }
  const double epsilon = m_Data.points->type == ScalarType::Float32 ? std::numeric_limits<float>::epsilon()
                                                                    : std::numeric_limits<double>::epsilon();
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    // A point was rounded in its own space, whose zero may lie far from the first pixel.
    const double toZero = std::abs(m_Data.pointsToPixels.offset[axis]);
    double *     x = points.coordinate[axis];
    for (int i = 0; i < points.count; ++i)
    {
      const double whole = (x[i] + IntegerMagic) - IntegerMagic;
      x[i] = std::abs(x[i] - whole) <= epsilon * (toZero + std::abs(whole)) ? whole : x[i];
    }
  }
}

void
DataReader::Read(const Box & batch, DataBatch & read) const
{
  ReadPoints(batch, read.points);
  const auto load = [&](const InputBuffer & buffer, std::int64_t channel, double * values) {
    SelectRowConverters<double>(buffer.type)
      .load(buffer.At(batch.start, channel), buffer.stride[0], batch.size[0], values);
  };
  for (std::int64_t channel = 0; channel < m_Data.values.channels; ++channel)
  {
    load(m_Data.values, channel, read.values[channel]);
  }
  if (m_Data.weights)
  {
    load(*m_Data.weights, 0, read.weights);
  }
  else
  {
    std::fill_n(read.weights, batch.size[0], 1.0);
  }
  if (!m_Data.points)
  {
    ApplyRulesOfImage(batch, read);
  }
}

void
DataReader::ApplyRulesOfImage(const Box & batch, DataBatch & read) const
{
  const auto setToZero = [&](std::int64_t i, double weight) {
    read.weights[i] = weight;
    for (auto & values : read.values)
    {
      values[i] = 0;
    }
  };
  const std::int64_t count = batch.size[0];
  for (std::int64_t i = 0; m_Data.weights && i < count; ++i)
  {
    if (read.weights[i] <= 0)
    {
      setToZero(i, 0);
    }
  }
  if (!m_Data.borderWeight)
  {
    return;
  }

  const Index & size = m_Data.values.box.size;
  bool          isOnFace = false;
  for (unsigned int axis = 1; axis < m_Dimension; ++axis)
  {
    isOnFace = isOnFace || batch.start[axis] == 0 || batch.start[axis] == size[axis] - 1;
  }
  for (std::int64_t i = 0; isOnFace && i < count; ++i)
  {
    setToZero(i, *m_Data.borderWeight);
  }
  if (batch.start[0] == 0)
  {
    setToZero(0, *m_Data.borderWeight);
  }
  if (batch.start[0] + count == size[0])
  {
    setToZero(count - 1, *m_Data.borderWeight);
  }
}
} // namespace ginterp::detail
