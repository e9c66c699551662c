#ifndef ginterp_test_PlainInterpolator_h
#define ginterp_test_PlainInterpolator_h

#include "support/Volume.h"

#include <complex>
#include <map>

namespace ginterp::test
{
/** The definition of generalized interpolation, sharing no method with the engine:
 * f(x) = sum_k s[k] eta(x - k) over the extended samples, with the cardinal function eta = sum_n q[n] phi(x - n),
 * and q from an inverse discrete Fourier transform of 1 / B. */
class PlainInterpolator
{
public:
  template <typename T>
  PlainInterpolator(const Volume<T> & samples, const Model & model)
    : m_Samples(samples.box, 0, samples.channels)
    , m_Model(model)
  {
    std::copy(samples.values.begin(), samples.values.end(), m_Samples.values.begin());
  }

  /** The value, or its derivative of the given order along each axis. */
  double operator()(const Vector & x, std::int64_t channel = 0, const std::array<int, 4> & orders = {}) const
  {
    const Box &         box = m_Samples.box;
    std::vector<double> weights[MaximumDimension];
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      weights[axis] = SampleWeights(m_Model.kernels[axis], x[axis] - box.start[axis], box.size[axis], orders[axis]);
    }
    double         sum = 0;
    const double * sample = &m_Samples.values[channel];
    ForEachRow({ {}, box.size }, [&](const Index & i) {
      for (const double weight : weights[0])
      {
        sum += *sample * weight * weights[1][i[1]] * weights[2][i[2]] * weights[3][i[3]];
        sample += m_Samples.channels;
      }
    });
    return sum;
  }

private:
  static constexpr int Reach = 127; // every pole in the tests has decayed to 1e-13 by then

  static const std::vector<double> &
  InverseOfSamples(const Kernel & kernel)
  {
    static std::map<Kernel::Pieces, std::vector<double>> cache;
    std::vector<double> &                                q = cache[kernel.GetPieces()];
    constexpr int                                        length = 2 * Reach + 1;
    if (q.empty())
    {
      q.resize(length);
      for (int j = 0; j < length; ++j)
      {
        const double         omega = 2 * std::acos(-1.0) * j / length;
        std::complex<double> b;
        for (int k = -kernel.GetSupport(); k <= kernel.GetSupport(); ++k)
        {
          b += kernel.Evaluate(k) * std::polar(1.0, -omega * k);
        }
        for (int n = -Reach; n <= Reach; ++n)
        {
          q[n + Reach] += (std::polar(1.0, omega * n) / b).real() / length;
        }
      }
    }
    return q;
  }

  std::int64_t
  Extend(std::int64_t k, std::int64_t size) const
  {
    while (k < 0 || k >= size)
    {
      switch (m_Model.boundary)
      {
        case Boundary::Mirror:
          k = k < 0 ? -k : 2 * size - 2 - k;
          break;
        case Boundary::Reflect:
          k = k < 0 ? -1 - k : 2 * size - 1 - k;
          break;
        case Boundary::Clamp:
          k = k < 0 ? 0 : size - 1;
          break;
        case Boundary::Periodic:
          k += k < 0 ? size : -size;
      }
    }
    return k;
  }

  std::vector<double>
  SampleWeights(const Kernel & kernel, double x, std::int64_t size, int order) const
  {
    if (size == 1)
    {
      return { order == 0 ? 1.0 : 0.0 };
    }
    std::vector<double> weights(size);
    const auto &        q = InverseOfSamples(kernel);
    const int           side = kernel.GetSupport() / 2 + 1;
    const auto          centre = static_cast<std::int64_t>(std::floor(x));
    std::vector<double> extended(2 * (side + Reach) + 1);
    for (int k = -side; k <= side; ++k)
    {
      const double phi = kernel.Evaluate(x - static_cast<double>(centre + k), order);
      double *     at = &extended[side + Reach + k];
      for (int n = -Reach; n <= Reach && phi != 0; ++n)
      {
        at[-n] += phi * q.data()[n + Reach];
      }
    }
    for (int k = -side - Reach; k <= side + Reach; ++k)
    {
      if (const double weight = extended[side + Reach + k]; std::abs(weight) > 1e-15)
      {
        weights[Extend(centre + k, size)] += weight;
      }
    }
    return weights;
  }

  Volume<double> m_Samples;
  Model          m_Model;
};
} // namespace ginterp::test

#endif
