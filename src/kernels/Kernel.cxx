#include "ginterp/Kernel.h"

#include "base/Text.h"
#include "kernels/KernelData.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <ostream>

namespace ginterp
{
namespace detail
{
namespace
{
/** Checks the pieces, and gives them all the length of the degree that they really have. */
void
MakeRectangular(Kernel::Pieces & pieces)
{
  RequireRange("A kernel's support (its number of pieces)", pieces.size(), 1, Kernel::MaximumSupport);
  std::size_t length = 0;
  double      largest = 0;
  for (const auto & piece : pieces)
  {
    for (std::size_t i = 0; i < piece.size(); ++i)
    {
      RequireRange("A coefficient of a kernel's pieces", piece[i], -LargestCoefficient, LargestCoefficient);
      if (piece[i] != 0)
      {
        length = std::max(length, i + 1);
      }
      largest = std::max(largest, std::abs(piece[i]));
    }
  }
  if (largest < 1e-12)
  {
    throw Error("A kernel's pieces must not all be zero; give one a coefficient of at least 1e-12.");
  }
  RequireRange("A kernel's degree", length - 1, 0, Kernel::MaximumDegree);
  for (auto & piece : pieces)
  {
    piece.resize(length);
  }
}

double
EvaluatePieces(const KernelData & data, double x, int derivative)
{
  const int    support = static_cast<int>(data.pieces.size());
  const double u = x + support / 2.0;
  if (!(u >= 0 && u <= support))
  {
    return std::isnan(x) ? x : 0;
  }
  const int    j = static_cast<int>(u);
  const double right = j < support ? EvaluatePolynomial(data.pieces[j], u - j, derivative) : 0;
  if (u > j || derivative <= data.regularity)
  {
    return right;
  }
  return (right + (j > 0 ? EvaluatePolynomial(data.pieces[j - 1], 1.0, derivative) : 0)) / 2;
}

/** Moves each piece by its round-off, so that Horner's rule gives exactly 0 or 1 at the sample in it. */
void
SnapToSamples(KernelData & data)
{
  const std::size_t support = data.pieces.size();
  if (support % 2 == 0 && data.regularity < 0)
  {
    return; // the samples lie on jumps
  }
  const double t = support % 2 == 0 ? 0 : 0.5;
  for (std::size_t j = 0; j < support; ++j)
  {
    auto & piece = data.pieces[j];
    if (EvaluatePolynomial(piece, t) != data.samples[j])
    {
      piece[0] = 0;
      piece[0] = data.samples[j] - EvaluatePolynomial(piece, t);
    }
  }
}

void
DerivePrefilter(KernelData & data)
{
  const int        reach = static_cast<int>(data.pieces.size()) / 2;
  constexpr double roundOff = 1e-13;
  data.interpolating = true;
  for (int k = -reach; k <= reach; ++k)
  {
    data.samples.push_back(EvaluatePieces(data, data.symmetric ? -std::abs(k) : k, 0));
    data.interpolating = data.interpolating && std::abs(data.samples.back() - (k == 0 ? 1 : 0)) < roundOff;
  }
  if (data.interpolating)
  {
    std::fill(data.samples.begin(), data.samples.end(), 0.0);
    data.samples[reach] = 1;
    SnapToSamples(data);
    return;
  }
  if (data.pieces.size() % 2 == 0 && data.regularity >= 0)
  {
    data.samples.front() = data.samples.back() = 0; // the ends of the support
  }
  try
  {
    data.prefilter = InvertSequence(data.samples, -reach);
  }
  catch (const Error & error)
  {
    data.instability = error.what();
  }
}
} // namespace

Kernel
Renamed(const Kernel & kernel, std::string name)
{
  KernelData data = KernelAccess::Data(kernel);
  data.name = std::move(name);
  return KernelAccess::Make(std::move(data));
}

Kernel
MakeComposite(KernelKind kind, std::vector<Kernel> members, std::string name)
{
  KernelData data = SingleDataOf(members.front());
  for (const Kernel & member : members)
  {
    const KernelData & other = SingleDataOf(member);
    data.pieces.assign(std::max(data.pieces.size(), other.pieces.size()),
                       std::vector<double>(std::max(data.pieces[0].size(), other.pieces[0].size())));
    data.regularity = std::min(data.regularity, other.regularity);
    data.order = std::min(data.order, other.order);
    data.symmetric = data.symmetric && other.symmetric;
    data.interpolating = data.interpolating && other.interpolating;
    data.picksNearestSample = data.picksNearestSample && other.picksNearestSample;
  }
  data.name = std::move(name);
  data.kind = kind;
  data.members = std::move(members);
  return KernelAccess::Make(std::move(data));
}

Kernel
MakeByAxis(const std::vector<Kernel> & kernels)
{
  if (std::equal(kernels.begin() + 1, kernels.end(), kernels.begin()))
  {
    return kernels.front();
  }
  std::vector<std::string> names(kernels.size());
  // The joined names must stay within a kernel file's limit on its name.
  constexpr std::size_t tooLong = 50;
  std::transform(kernels.begin(), kernels.end(), names.begin(), [](const Kernel & kernel) {
    return kernel.GetName().size() < tooLong ? kernel.GetName() : "custom";
  });
  return MakeComposite(KernelKind::ByAxis, kernels, Join(names, ","));
}

const KernelData &
SingleDataOf(const Kernel & kernel)
{
  const KernelData & data = KernelAccess::Data(kernel);
  if (data.kind != KernelKind::Single)
  {
    Refuse("Kernel ",
           Quote(data.name),
           data.kind == KernelKind::ByAxis ? " has another function for each axis, and here one is needed."
                                           : " has no function until it meets an image; `ginterp design --copy " +
                                               data.name + " --train IMAGE` saves its choice.");
  }
  return data;
}

Kernel
MakeNearestKernel(std::string name)
{
  KernelData data = KernelAccess::Data(Kernel::FromPieces({ { 1.0 } }, std::move(name)));
  data.picksNearestSample = true;
  return KernelAccess::Make(std::move(data));
}

const RecursiveFilter &
PrefilterOf(const Kernel & kernel)
{
  const KernelData & data = SingleDataOf(kernel);
  if (!data.instability.empty())
  {
    throw Error("Kernel " + Quote(data.name) + " cannot interpolate. " + data.instability);
  }
  return data.prefilter;
}

bool
PicksNearestSample(const Kernel & kernel)
{
  return KernelAccess::Data(kernel).picksNearestSample;
}
} // namespace detail

Kernel::Kernel(std::shared_ptr<const detail::KernelData> data)
  : m_Data(std::move(data))
{}

Kernel
Kernel::FromPieces(Pieces pieces, std::string name)
{
  detail::MakeRectangular(pieces);
  detail::KernelData data;
  data.name = std::move(name);
  data.regularity = detail::MeasureRegularity(pieces);
  data.order = detail::MeasureOrder(pieces);
  data.symmetric = detail::MeasureSymmetry(pieces);
  data.pieces = std::move(pieces);
  detail::DerivePrefilter(data);
  return detail::KernelAccess::Make(std::move(data));
}

const std::string &
Kernel::GetName() const
{
  return m_Data->name;
}

const Kernel::Pieces &
Kernel::GetPieces() const
{
  return detail::SingleDataOf(*this).pieces;
}

int
Kernel::GetDegree() const
{
  return static_cast<int>(m_Data->pieces[0].size()) - 1;
}

int
Kernel::GetSupport() const
{
  return static_cast<int>(m_Data->pieces.size());
}

int
Kernel::GetRegularity() const
{
  return m_Data->regularity;
}

int
Kernel::GetOrder() const
{
  return m_Data->order;
}

bool
Kernel::IsSymmetric() const
{
  return m_Data->symmetric;
}

bool
Kernel::IsInterpolating() const
{
  return m_Data->interpolating;
}

std::vector<std::complex<double>>
Kernel::GetPoles() const
{
  detail::RecursiveFilter filter = detail::PrefilterOf(*this);
  if (IsSymmetric())
  {
    filter.anticausal.clear();
  }
  auto poles = filter.Poles();
  std::stable_sort(
    poles.begin(), poles.end(), [](const auto & a, const auto & b) { return std::abs(a) > std::abs(b); });
  return poles;
}

double
Kernel::Evaluate(double x, int derivative) const
{
  if (derivative < 0)
  {
    throw Error("The order of a derivative must be 0 or more, not " + std::to_string(derivative) + ".");
  }
  return detail::EvaluatePieces(detail::SingleDataOf(*this), x, derivative);
}

bool
Kernel::operator==(const Kernel & other) const
{
  return m_Data == other.m_Data ||
         (m_Data->pieces == other.m_Data->pieces && m_Data->picksNearestSample == other.m_Data->picksNearestSample &&
          m_Data->kind == other.m_Data->kind && m_Data->members == other.m_Data->members);
}

std::ostream &
operator<<(std::ostream & stream, const Kernel & kernel)
{
  return stream << kernel.GetName();
}
} // namespace ginterp
