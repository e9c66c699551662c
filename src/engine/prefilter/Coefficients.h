#ifndef ginterp_engine_prefilter_Coefficients_h
#define ginterp_engine_prefilter_Coefficients_h

#include "engine/prefilter/Holes.h"
#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/prefilter/Model.h"

#include <memory>
#include <optional>

namespace ginterp::detail
{


/** The axes of the input along which the model does not simply take the nearest sample. */
AxisSet
InterpolatedAxes(const Model & model);

/** Whether it mixes the box's samples along an axis. Otherwise it takes the nearest, or the only one. */
bool
Interpolates(const Model & model, const Box & box, unsigned int axis);

/** Whether the model interpolates along no axis of the box. */
bool
PicksNearestSamples(const Model & model, const Box & box);

/** The factor by which the prefilter amplifies white noise. Float loses about 2e-8 of the range for each unit of it. */
double
NoiseGainOf(const Index & size, const Model & model);

/** Float32 for float and integers of up to 16 bits, unless the kernels' gain would cost it 1e-5 of the range. */
GINTERP_EXPORT ScalarType
CoefficientTypeOf(ScalarType sampleType, const Index & size, const Model & model);

/** How the model fills the holes in an image of this size. */
HoleFilling
HoleFillingOf(const Model & model, const Index & size, ScalarType coefficientType);

/** How far along each axis a sample still matters to a value: the kernel's reach, the prefilter's and the holes'. */
GINTERP_EXPORT Index
ReachOf(const Model & model, const Index & size, ScalarType coefficientType, bool withHoles);

/** \class Coefficients
 * An image's prefiltered samples, with the kernels and boundary rule they belong to. A Reader evaluates them. They are
 * immutable, so threads and consumers may share them. */
class Coefficients
{
public:
  /** Prefilters `samples`, which need not outlive this object. Samples where the uint8 `mask` is zero are ignored.
   * The model has a single function for each axis. */
  GINTERP_EXPORT
  Coefficients(const InputBuffer &                samples,
               const Model &                      model,
               const Executor &                   executor,
               const std::optional<InputBuffer> & mask = std::nullopt);

  /** Those of a CoefficientWindow, which fills `array` as it moves. Only a BatchSampler can read them. */
  Coefficients(const Box & box, const Model & model, ScalarType type, std::shared_ptr<const void> array);

  /** The memory that the coefficients of such samples take. Reads no pixel. */
  GINTERP_EXPORT static std::int64_t
  BytesFor(const InputBuffer & samples, const Model & model);

  const Model &
  GetModel() const
  {
    return m_Model;
  }

  const Box &
  GetBox() const
  {
    return m_Box;
  }

  /** Float32 or Float64. */
  ScalarType
  GetType() const
  {
    return m_Type;
  }

  /** Whether some known samples were not finite. */
  bool
  MetNotFinite() const
  {
    return m_MetNotFinite;
  }

  /** Whether some coefficients are not finite, for that reason. */
  bool
  IsSpoiled() const
  {
    return m_MetNotFinite && m_Model.spoilsSupport;
  }

  /** A CoefficientArray of GetType(). */
  const void *
  GetArray() const
  {
    return m_Array.get();
  }

private:
  template <typename TReal>
  bool
  Compute(const InputBuffer & samples, const Executor & executor, const std::optional<InputBuffer> & mask);


  Model      m_Model;
  Box        m_Box;
  ScalarType m_Type{};

  bool                        m_MetNotFinite{};
  std::shared_ptr<const void> m_Array;
};
} // namespace ginterp::detail

#endif
