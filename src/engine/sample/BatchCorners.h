#ifndef ginterp_engine_sample_BatchCorners_h
#define ginterp_engine_sample_BatchCorners_h

#include "engine/image/Convert.h"
#include "engine/sample/Corners.h"
#include "engine/sample/routines/CornerRoutines.h"

namespace ginterp::detail
{
/** RangeOfCorners for a batch of points within the image, in vector code, for one thread. TReal holds every sample. */
template <typename TReal>
class BatchCorners
{
public:
  /** Both stay alive. It is quicker if the known samples are known to be finite. */
  BatchCorners(const Reading & reading, const Source & source, bool isFinite);

  /** Prepares the first `count` points, which stay alive, for all channels. */
  void
  Locate(const PointBatch & points, int count);

  /** The same for the points of a line, if each lies well inside a cell whose corners all count. Returns false if not.
   */
  bool
  TryToLocate(const PointLine & line, int count);

  /** A hint: later points will lie this far from the present ones. */
  void
  LookAhead(const Vector & distance);

  /** Finds the bounds of one channel. Returns the points whose bounds leave a choice; no other needs its taps. */
  PointSet
  FindRanges(std::int64_t channel);

  /** Holds an aligned array of PointBatch::Capacity within those bounds. */
  void
  Hold(TReal * values) const
  {
    m_Routines.hold(m_Low, m_High, m_Count, values);
  }

  const TReal *
  GetLow() const
  {
    return m_Low;
  }

  const TReal *
  GetHigh() const
  {
    return m_High;
  }

private:
  /** The cells of the samples, or of their mask. */
  struct Cells
  {
    Cells(const Model & model, const InputBuffer & pixels);

    alignas(CacheLine) std::int64_t offsets[PointBatch::Capacity];
    InputBuffer      buffer;
    CellGrid         grid;
    RowLoader<TReal> load;

    /** From the first corner to the second of a pair, and to each pair. */
    std::int64_t toSecond{};
    std::int64_t toPair[MostCorners / 2]{};
    int          pairCount{ 1 };

    /** Gathering also fetches into the cache what lies this many scalars beyond some of the cells. */
    std::int64_t ahead{};
  };

  /** Drops the corners that get no weight because a point hits a sample, or lies in the rim around the samples. */
  void
  DropWeightlessCorners();

  /** Fills m_Values. */
  void
  Gather(const Cells & cells, std::int64_t channel);

  CornerValues<TReal>  m_Values{};
  CornerValues<double> m_Unconverted; // has room for any type
  alignas(CacheLine) TReal m_Low[PointBatch::Capacity];
  alignas(CacheLine) TReal m_High[PointBatch::Capacity];
  Cells                m_Samples;
  std::optional<Cells> m_Known;

  const Reading &             m_Reading;
  const Source &              m_Source;
  const CornerRoutines<TReal> m_Routines{ SelectCornerRoutines<TReal>() };
  const PointBatch *          m_Points{};
  int                         m_Count{};
  bool                        m_IsFinite;
  unsigned int                m_Turn{};

  /** By corner, the points for which it counts. It is set unless all count for all. */
  std::optional<std::array<PointSet, MostCorners>> m_Counted;

  /** The points whose cells wrap around a periodic image. They are taken one by one. */
  PointSet m_Wrapping{};
};
} // namespace ginterp::detail

#endif
