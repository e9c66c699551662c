#include "numerics/Fourier.h"

#include <algorithm>

// The core depends on no toolkit, and the Eigen that ITK bundles lacks the FFT module.
namespace ginterp::detail
{
namespace
{
/** Cooley and Tukey's transform of sequences of `count` elements, each element being `run` neighbouring numbers. */
void
TransformRuns(std::vector<Complex> & values, int count, int run)
{
  std::vector<Complex> twiddles(count / 2);
  for (int k = 0; k < count / 2; ++k)
  {
    twiddles[k] = std::polar(1.0, -2 * Pi * k / count);
  }
  for (Complex * data = values.data(); data != values.data() + values.size(); data += count * run)
  {
    for (int i = 1, reversed = 0; i < count; ++i)
    {
      int bit = count / 2;
      for (; (reversed & bit) != 0; bit /= 2)
      {
        reversed ^= bit;
      }
      reversed ^= bit;
      if (i < reversed)
      {
        std::swap_ranges(data + i * run, data + (i + 1) * run, data + reversed * run);
      }
    }
    for (int half = 1, stride = count / 2; half < count; half *= 2, stride /= 2)
    {
      for (int i = 0; i < count; i = (i + half + 1) & ~half) // each index without the bit `half`
      {
        const Complex w = twiddles[(i & (half - 1)) * stride];
        for (Complex *a = data + i * run, *b = a + half * run, *end = a + run; a != end; ++a, ++b)
        {
          const Complex turned(w.real() * b->real() - w.imag() * b->imag(),
                               w.real() * b->imag() + w.imag() * b->real());
          *b = *a - turned;
          *a += turned;
        }
      }
    }
  }
}
} // namespace

void
FourierGrid::Transform()
{
  TransformRuns(m_Values, m_Width, 1);
  TransformColumns();
}

void
FourierGrid::TransformColumns()
{
  TransformRuns(m_Values, m_Height, m_Width);
}

void
FourierGrid::InverseTransform()
{
  for (Complex & value : m_Values)
  {
    value = std::conj(value);
  }
  Transform();
  for (Complex & value : m_Values)
  {
    value = std::conj(value) / static_cast<double>(m_Values.size());
  }
}

std::vector<double>
HannWindow(int length)
{
  std::vector<double> window(length);
  for (int i = 0; i < length; ++i)
  {
    window[i] = std::pow(std::sin(Pi * (i + 0.5) / length), 2);
  }
  return window;
}

int
NextPowerOfTwo(int atLeast)
{
  int power = 1;
  while (power < atLeast)
  {
    power *= 2;
  }
  return power;
}
} // namespace ginterp::detail
