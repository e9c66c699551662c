#ifndef ginterp_test_Requests_h
#define ginterp_test_Requests_h

#include "ginterp/detail/job/Plan.h"
#include "support/Volume.h"

namespace ginterp::test
{
/** The request that does nothing to a volume. */
template <typename T>
Request
RequestFor(const Volume<T> & input, unsigned int dimension = 3)
{
  Request request;
  request.input = { dimension, { input.box }, ScalarTypeOf<T>(), PixelKind::Scalar, input.channels };
  return request;
}

template <typename TOutput, typename TInput>
Volume<TOutput>
ResultOf(Request                            request,
         const Volume<TInput> &             input,
         const std::optional<InputBuffer> & mask = std::nullopt,
         const Executor &                   executor = Executor())
{
  request.outputType = ScalarTypeOf<TOutput>();
  if (mask)
  {
    request.mask = { request.input.dimension, { mask->box }, mask->type };
  }
  const Plan      plan = Resolve(request);
  Volume<TOutput> output(plan.GetOutput().grid.box, TOutput{ 77 }, input.channels);
  plan.Run(input.In(), mask, output.Out(), executor);
  return output;
}

template <typename T>
std::shared_ptr<const Reader>
ReaderFor(Request request, const Volume<T> & input)
{
  request.product = Product::Function;
  request.outputType = ScalarType::Float64;
  return Resolve(request).MakeReader(input.In(), std::nullopt, Executor());
}
} // namespace ginterp::test

#endif
