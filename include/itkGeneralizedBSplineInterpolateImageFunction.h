#ifndef itkGeneralizedBSplineInterpolateImageFunction_h
#define itkGeneralizedBSplineInterpolateImageFunction_h

#include "ginterp/detail/itk/InterpolatorHolder.h"

#include "itkBSplineInterpolateImageFunction.h"

namespace itk
{
/** \class GeneralizedBSplineInterpolateImageFunction
 * \brief A GeneralizedInterpolateImageFunction with any kernel, in the guise of a BSplineInterpolateImageFunction.
 *
 * The v3 metrics, and those of elastix, take exact derivatives only from that class. Every value and derivative comes
 * from the interpolator, and the base class computes no coefficients. The kernel takes the place of the spline order,
 * and the interpolator chooses the coefficients' precision: TCoefficient only selects the base class.
 *
 * \sa UseMovingInterpolator, which sets one up.
 * \ingroup ImageFunctions ImageInterpolators
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TCoordinate = double, typename TCoefficient = double>
class ITK_TEMPLATE_EXPORT GeneralizedBSplineInterpolateImageFunction
  : public BSplineInterpolateImageFunction<TInputImage, TCoordinate, TCoefficient>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedBSplineInterpolateImageFunction);

  using Self = GeneralizedBSplineInterpolateImageFunction;
  using Superclass = BSplineInterpolateImageFunction<TInputImage, TCoordinate, TCoefficient>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedBSplineInterpolateImageFunction, BSplineInterpolateImageFunction);

  using InputImageType = TInputImage;
  using OutputType = typename Superclass::OutputType;
  using IndexType = typename Superclass::IndexType;
  using SizeType = typename Superclass::SizeType;
  using PointType = typename Superclass::PointType;
  using ContinuousIndexType = typename Superclass::ContinuousIndexType;
  using CovariantVectorType = typename Superclass::CovariantVectorType;
  using InterpolatorType = GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>;

  /** The function that does the work. The default is a new one, with omoms3. A bounded one is refused. */
  void
  SetInterpolator(InterpolatorType * interpolator)
  {
    detail::ReplaceInterpolator(*this, m_Interpolator, interpolator);
  }
  itkGetModifiableObjectMacro(Interpolator, InterpolatorType);

  void
  SetInputImage(const InputImageType * image) override
  {
    if (image != nullptr)
    {
      detail::RequireUnbounded(*m_Interpolator);
    }
    if (image != nullptr && this->m_SplineOrder != 3) // SetSplineOrder is not virtual
    {
      itkWarningMacro(<< "The spline order has no effect; set the kernel of GetModifiableInterpolator() instead.");
    }
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the parent would run its own prefilter
    InterpolateImageFunction<TInputImage, TCoordinate>::SetInputImage(image);
    m_Interpolator->SetInputImage(image);
  }

  OutputType
  Evaluate(const PointType & point) const override
  {
    return m_Interpolator->Evaluate(point);
  }
  OutputType
  Evaluate(const PointType & point, ThreadIdType) const override
  {
    return m_Interpolator->Evaluate(point);
  }
  OutputType
  EvaluateAtContinuousIndex(const ContinuousIndexType & index) const override
  {
    return m_Interpolator->EvaluateAtContinuousIndex(index);
  }
  OutputType
  EvaluateAtContinuousIndex(const ContinuousIndexType & index, ThreadIdType) const override
  {
    return m_Interpolator->EvaluateAtContinuousIndex(index);
  }

  bool
  IsInsideBuffer(const IndexType & index) const override
  {
    return m_Interpolator->IsInsideBuffer(index);
  }
  bool
  IsInsideBuffer(const ContinuousIndexType & index) const override
  {
    return m_Interpolator->IsInsideBuffer(index);
  }
  bool
  IsInsideBuffer(const PointType & point) const override
  {
    return m_Interpolator->IsInsideBuffer(point);
  }

  SizeType
  GetRadius() const override
  {
    return m_Interpolator->GetRadius();
  }

  ModifiedTimeType
  GetMTime() const override
  {
    return std::max(Superclass::GetMTime(), m_Interpolator->GetMTime());
  }

protected:
  GeneralizedBSplineInterpolateImageFunction() = default;
  ~GeneralizedBSplineInterpolateImageFunction() override = default;

  // The base class's public derivatives are not virtual, but they all end here.
  void
  EvaluateValueAndDerivativeAtContinuousIndexInternal(const ContinuousIndexType & index,
                                                      OutputType &                value,
                                                      CovariantVectorType &       gradient,
                                                      vnl_matrix<long> &,
                                                      vnl_matrix<double> &,
                                                      vnl_matrix<double> &) const override
  {
    m_Interpolator->EvaluateValueAndDerivativeAtContinuousIndex(index, value, gradient);
    if (!this->GetUseImageDirection())
    {
      gradient = this->GetInputImage()->TransformPhysicalVectorToLocalVector(gradient);
    }
  }
  CovariantVectorType
  EvaluateDerivativeAtContinuousIndexInternal(const ContinuousIndexType & index,
                                              vnl_matrix<long> &          taps,
                                              vnl_matrix<double> &        weights,
                                              vnl_matrix<double> &        slopes) const override
  {
    OutputType          value{};
    CovariantVectorType gradient;
    Self::EvaluateValueAndDerivativeAtContinuousIndexInternal(index, value, gradient, taps, weights, slopes);
    return gradient;
  }
  OutputType
  EvaluateAtContinuousIndexInternal(const ContinuousIndexType & index,
                                    vnl_matrix<long> &,
                                    vnl_matrix<double> &) const override
  {
    return m_Interpolator->EvaluateAtContinuousIndex(index);
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    itkPrintSelfObjectMacro(Interpolator);
  }

  /** The clone has a clone of the interpolator. */
  LightObject::Pointer
  InternalClone() const override
  {
    const Pointer clone = detail::CloneWithInterpolator(*this);
    clone->SetUseImageDirection(this->GetUseImageDirection());
    clone->SetNumberOfWorkUnits(this->GetNumberOfWorkUnits());
    return clone.GetPointer();
  }

private:
  typename InterpolatorType::Pointer m_Interpolator{ InterpolatorType::New() };
};
} // namespace itk

#endif
