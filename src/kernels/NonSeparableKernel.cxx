#include "ginterp/NonSeparableKernel.h"

#include "base/Text.h"
#include "kernels/KernelData.h"
#include "kernels/NonSeparablePrefilter.h"

#include <algorithm>

namespace ginterp
{
struct NonSeparableKernel::Data
{
  int                 support{};
  int                 degree{};
  std::vector<double> coefficients;
  std::string         name;
  int                 reach{};
};

namespace detail
{
FourierGrid
PrefilterResponse(const NonSeparableKernel & kernel, int width, int height)
{
  FourierGrid response(width, height);
  const int   radius = kernel.GetSupport() / 2;
  for (int y = -radius; y < radius; ++y)
  {
    for (int x = -radius; x < radius; ++x)
    {
      response(x, y) += kernel.Evaluate(x, y);
    }
  }
  response.Transform();
  for (Complex & value : response.GetValues())
  {
    value = std::conj(value) / std::norm(value);
  }
  return response;
}

namespace
{
/** Inverts the samples on ever larger periodic grids, until the impulse response dies out within one. */
int
MeasureReach(const NonSeparableKernel & kernel)
{
  for (int size = 64; size <= 1024; size *= 4)
  {
    FourierGrid impulse = PrefilterResponse(kernel, size, size);
    impulse.InverseTransform();
    double peak = 0;
    for (const Complex & value : impulse.GetValues())
    {
      peak = std::isfinite(value.real()) ? std::max(peak, std::abs(value.real())) : HUGE_VAL;
    }
    if (!std::isfinite(peak))
    {
      break;
    }
    constexpr double negligible = 1e-13;
    int              reach = 0;
    for (int y = -size / 2; y < size / 2; ++y)
    {
      for (int x = -size / 2; x < size / 2; ++x)
      {
        if (std::abs(impulse(x, y).real()) > negligible * peak)
        {
          reach = std::max({ reach, std::abs(x), std::abs(y) });
        }
      }
    }
    if (reach < size / 2 - kernel.GetSupport())
    {
      return reach;
    }
  }
  throw Error("The 2-D prefilter is unstable, or rings for over 500 pixels: the integer samples all but erase some "
              "frequency. Choose other integer samples.");
}
} // namespace
} // namespace detail

NonSeparableKernel::NonSeparableKernel(int support, int degree, std::vector<double> coefficients, std::string name)
{
  RequireRange("The support of a non-separable kernel", support, 2, MaximumSupport);
  RequireRange("The degree of a non-separable kernel", degree, 0, MaximumDegree);
  if (support % 2 != 0)
  {
    throw Error("The support of a non-separable kernel must be even, not " + std::to_string(support) + ".");
  }
  const std::size_t side = support * (degree + 1);
  if (coefficients.size() != side * side)
  {
    throw Error("A non-separable kernel of this support and degree has " + std::to_string(side * side) +
                " coefficients, not " + std::to_string(coefficients.size()) + ".");
  }
  for (const double coefficient : coefficients)
  {
    RequireRange(
      "A coefficient of a kernel's pieces", coefficient, -detail::LargestCoefficient, detail::LargestCoefficient);
  }
  const auto data = std::make_shared<Data>(Data{ support, degree, std::move(coefficients), std::move(name) });
  m_Data = data;
  data->reach = detail::MeasureReach(*this);
}

const std::string &
NonSeparableKernel::GetName() const
{
  return m_Data->name;
}

int
NonSeparableKernel::GetSupport() const
{
  return m_Data->support;
}

int
NonSeparableKernel::GetDegree() const
{
  return m_Data->degree;
}

const std::vector<double> &
NonSeparableKernel::GetCoefficients() const
{
  return m_Data->coefficients;
}

int
NonSeparableKernel::GetPrefilterReach() const
{
  return m_Data->reach;
}

double
NonSeparableKernel::Evaluate(double x, double y) const
{
  const int    support = m_Data->support;
  const int    terms = m_Data->degree + 1;
  const double u = x + support / 2.0;
  const double v = y + support / 2.0;
  if (!(u >= 0 && u < support && v >= 0 && v < support))
  {
    return std::isnan(x) || std::isnan(y) ? x + y : 0;
  }
  const int      i = static_cast<int>(u);
  const int      j = static_cast<int>(v);
  const double * piece = &m_Data->coefficients[(j * support + i) * terms * terms];
  double         value = 0;
  for (int q = terms - 1; q >= 0; --q)
  {
    double row = 0;
    for (int p = terms - 1; p >= 0; --p)
    {
      row = row * (u - i) + piece[q * terms + p];
    }
    value = value * (v - j) + row;
  }
  return value;
}

bool
NonSeparableKernel::operator==(const NonSeparableKernel & other) const
{
  return GetSupport() == other.GetSupport() && GetCoefficients() == other.GetCoefficients();
}
} // namespace ginterp
