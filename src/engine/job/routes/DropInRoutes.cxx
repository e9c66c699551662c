// The routes of the plug-in's resampler and of nnU-Net's labels. Both read the whole input.
#include "engine/job/routes/Route.h"
#include "engine/labels/LinearVote.h"
#include "engine/warp/ItkWarp.h"

namespace ginterp::detail
{
namespace
{
class ItkRoute final : public Route
{
public:
  ItkRoute(const Request & request, const Job & job)
    : Route(job)
    , m_Prepared(request.prepared)
    , m_Fallback(request.itkFallback)
  {}

  std::int64_t
  Bytes(const InputBuffer & samples, const Box &, unsigned int) const override
  {
    const Reading & reading = GetJob().reading;
    return reading.method == ReadingMethod::Coefficients && !m_Prepared ? Coefficients::BytesFor(samples, reading.model)
                                                                        : 0;
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    const Reader reader(GetJob().reading, source, executor.Part(0), m_Prepared.get());
    WarpAsItk(GetJob().mapping, reader, m_Fallback, output, executor);
  }

private:
  std::shared_ptr<const Reader> m_Prepared;
  ItkFallback                   m_Fallback;
};

class LinearVoteRoute final : public Route
{
public:
  LinearVoteRoute(const Job & job, const LinearVoting & voting)
    : Route(job)
    , m_Voting(voting)
  {}

  std::int64_t
  Bytes(const InputBuffer &, const Box &, unsigned int) const override
  {
    return 0;
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    ResizeByLinearVote(source.samples, output, m_Voting, executor);
  }

private:
  LinearVoting m_Voting;
};
} // namespace

RoutePointer
MakeItkRoute(const Request & request, const Job & job)
{
  return std::make_shared<ItkRoute>(request, job);
}

RoutePointer
MakeLinearVoteRoute(const Job & job, const LinearVoting & voting)
{
  return std::make_shared<LinearVoteRoute>(job, voting);
}
} // namespace ginterp::detail
