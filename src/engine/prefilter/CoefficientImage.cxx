#include "engine/prefilter/CoefficientImage.h"

#include "base/Memory.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"
#include "engine/prefilter/Prefilter.h"
#include "engine/prefilter/Coefficients.h"


namespace ginterp::detail
{
void
ComputeCoefficientImage(const InputBuffer &  samples,
                        const Model &        model,
                        const OutputBuffer & output,
                        const Executor &     executor)
{
  const Box &  box = samples.box;
  OutputBuffer planar = OutputBuffer::Dense(output.data, output.type, box);
  const bool   precise =
    output.type == ScalarType::Float64 || CoefficientTypeOf(samples.type, box.size, model) == ScalarType::Float32;
  if (precise && output.channels == 1 && output.box == box && output.stride == planar.stride)
  {
    PreferHugePages(output);
    if (Prefilter(samples, std::nullopt, model, output, {}, executor) == Prefiltered::Overflowed)
    {
      RefuseOverflow();
    }
    return;
  }

  const auto values = AllocateAligned<double>(box.Count());
  planar = OutputBuffer::Dense(values.get(), ScalarType::Float64, box);
  const auto store = SelectRowConverters<double>(output.type).store;
  for (std::int64_t channel = 0; channel < samples.channels; ++channel)
  {
    ComputeCoefficientImage(
      samples.Channel(channel), model, planar, executor.Part(1 / static_cast<double>(samples.channels)));
    ForEachRow(output.box, [&](const Index & index) {
      store(values.get() + planar.OffsetOf(index), output.box.size[0], output.At(index, channel), output.stride[0]);
    });
  }
}
} // namespace ginterp::detail
