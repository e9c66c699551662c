#ifndef ginterp_engine_fit_DataBatch_h
#define ginterp_engine_fit_DataBatch_h

#include "engine/walk/Domain.h"
#include "ginterp/detail/fit/SplineFit.h"

namespace ginterp::detail
{
constexpr int MostSplineChannels = 4;

/** A few consecutive values of SplineData, in double. */
struct DataBatch
{
  /** In pixels. */
  PointBatch points;
  double     weights[PointBatch::Capacity]{};
  double     values[MostSplineChannels][PointBatch::Capacity]{};
};

/** Reads SplineData in numbered batches. */
class DataReader
{
public:
  explicit DataReader(const SplineData & data, unsigned int dimension);

  const Tiling &
  GetBatches() const
  {
    return m_Domain.GetBatches();
  }

  /** Points that lie on pixels but for the round-off of their type get whole coordinates. */
  void
  ReadPoints(const Box & batch, PointBatch & points) const;

  /** Reads the points too. */
  void
  Read(const Box & batch, DataBatch & read) const;

private:
  void
  ApplyRulesOfImage(const Box & batch, DataBatch & read) const;

  const SplineData & m_Data;
  unsigned int       m_Dimension;
  Domain             m_Domain;
  Mapping            m_ToPixels;
};
} // namespace ginterp::detail

#endif
