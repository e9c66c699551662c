#ifndef itkMOMSInterpolateImageFunction_h
#define itkMOMSInterpolateImageFunction_h

#include "itkGeneralizedInterpolateImageFunction.h"

namespace itk
{
/** \class MOMSInterpolateImageFunctionEnums
 * \brief The enumerations of MOMSInterpolateImageFunction.
 * \ingroup GeneralizedInterpolation
 */
class MOMSInterpolateImageFunctionEnums
{
public:
  /** \class Family
   * \ingroup GeneralizedInterpolation */
  enum class Family : std::uint8_t
  {
    BSpline, ///< the smoothest
    OMOMS,   ///< the least asymptotic error
    SOMOMS,  ///< the least asymptotic error with a continuous derivative
    IMOMS    ///< no prefilter: Lagrange interpolation
  };
};

/** Writes the family as kernel names spell it. */
inline std::ostream &
operator<<(std::ostream & os, MOMSInterpolateImageFunctionEnums::Family family)
{
  constexpr std::array names{ "bspline", "omoms", "somoms", "imoms" };
  return os << names.at(static_cast<std::size_t>(family));
}

/** \class MOMSInterpolateImageFunction
 * \brief Interpolates with a kernel of maximal order and minimal support, chosen by family and degree.
 *
 * A MOMS of degree n has n + 1 taps per axis and reproduces polynomials up to degree n. The default is the cubic
 * O-MOMS, which has the taps of the cubic B-spline and less error.
 *
 * \ingroup ImageFunctions ImageInterpolators
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TCoordinate = double>
class ITK_TEMPLATE_EXPORT MOMSInterpolateImageFunction
  : public GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(MOMSInterpolateImageFunction);

  using Self = MOMSInterpolateImageFunction;
  using Superclass = GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using FamilyEnum = MOMSInterpolateImageFunctionEnums::Family;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(MOMSInterpolateImageFunction, GeneralizedInterpolateImageFunction);

  /** Either setter replaces the kernel of every axis. */
  void
  SetFamily(FamilyEnum family)
  {
    this->Select(family, m_Degree);
  }
  itkGetConstMacro(Family, FamilyEnum);

  /** From 0 to 11. */
  void
  SetDegree(unsigned int degree)
  {
    this->Select(m_Family, degree);
  }
  itkGetConstMacro(Degree, unsigned int);

protected:
  MOMSInterpolateImageFunction() = default;
  ~MOMSInterpolateImageFunction() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Family: " << m_Family << '\n' << indent << "Degree: " << m_Degree << '\n';
  }

  LightObject::Pointer
  InternalClone() const override
  {
    LightObject::Pointer another = Superclass::InternalClone();
    auto &               clone = dynamic_cast<Self &>(*another);
    clone.m_Family = m_Family;
    clone.m_Degree = m_Degree;
    return another;
  }

private:
  void
  Select(FamilyEnum family, unsigned int degree)
  {
    std::ostringstream name;
    name << family << degree;
    this->SetKernel(
      detail::WithItkExceptions(this->GetNameOfClass(), [&] { return ginterp::Kernel::FromName(name.str()); }));
    m_Family = family;
    m_Degree = degree;
  }

  FamilyEnum   m_Family{ FamilyEnum::OMOMS };
  unsigned int m_Degree{ 3 };
};
} // namespace itk

#endif
