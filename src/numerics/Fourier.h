#ifndef ginterp_numerics_Fourier_h
#define ginterp_numerics_Fourier_h

#include "numerics/Numerics.h"

namespace ginterp::detail
{
/** A complex image whose width and height are powers of two, and its discrete Fourier transform. */
class FourierGrid
{
public:
  FourierGrid(int width, int height)
    : m_Width(width)
    , m_Height(height)
    , m_Values(static_cast<std::size_t>(width) * height)
  {}

  /** The indices wrap around. */
  Complex &
  operator()(int x, int y)
  {
    return m_Values[(y & (m_Height - 1)) * m_Width + (x & (m_Width - 1))];
  }

  std::vector<Complex> &
  GetValues()
  {
    return m_Values;
  }

  const std::vector<Complex> &
  GetValues() const
  {
    return m_Values;
  }

  void
  Transform();

  /** Along y alone. */
  void
  TransformColumns();

  void
  InverseTransform();

private:
  int                  m_Width;
  int                  m_Height;
  std::vector<Complex> m_Values;
};

/** The window's mean is 1/2, and its mean square 3/8. */
std::vector<double>
HannWindow(int length);

int
NextPowerOfTwo(int atLeast);
} // namespace ginterp::detail

#endif
