#ifndef itkGeneralizedGradientImageFunction_h
#define itkGeneralizedGradientImageFunction_h

#include "ginterp/detail/itk/InterpolatorHolder.h"

namespace itk
{
/** \class GeneralizedGradientImageFunction
 * \brief The exact gradient of a GeneralizedInterpolateImageFunction, as the gradient calculator of a v4 metric.
 *
 * It has no coefficients of its own: SetInputImage passes the image on to the interpolator. Pixels are scalars.
 *
 * \sa UseMovingInterpolator, which sets one up.
 * \ingroup ImageFunctions
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TCoordinate = double>
class ITK_TEMPLATE_EXPORT GeneralizedGradientImageFunction
  : public ImageFunction<TInputImage, CovariantVector<double, TInputImage::ImageDimension>, TCoordinate>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedGradientImageFunction);

  using Self = GeneralizedGradientImageFunction;
  using Superclass = ImageFunction<TInputImage, CovariantVector<double, TInputImage::ImageDimension>, TCoordinate>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedGradientImageFunction, ImageFunction);

  using InputImageType = TInputImage;
  using OutputType = typename Superclass::OutputType;
  using IndexType = typename Superclass::IndexType;
  using PointType = typename Superclass::PointType;
  using ContinuousIndexType = typename Superclass::ContinuousIndexType;
  using InterpolatorType = GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>;

  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The pixels must be scalars.");

  /** The function to differentiate. The default is a new one, with omoms3. A bounded one is refused. */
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
    Superclass::SetInputImage(image);
    m_Interpolator->SetInputImage(image);
  }

  OutputType
  Evaluate(const PointType & point) const override
  {
    return m_Interpolator->EvaluateDerivative(point);
  }
  OutputType
  EvaluateAtContinuousIndex(const ContinuousIndexType & index) const override
  {
    return m_Interpolator->EvaluateDerivativeAtContinuousIndex(index);
  }
  OutputType
  EvaluateAtIndex(const IndexType & index) const override
  {
    return m_Interpolator->EvaluateDerivativeAtContinuousIndex(ContinuousIndexType(index));
  }

  ModifiedTimeType
  GetMTime() const override
  {
    return std::max(Superclass::GetMTime(), m_Interpolator->GetMTime());
  }

protected:
  GeneralizedGradientImageFunction() = default;
  ~GeneralizedGradientImageFunction() override = default;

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
    return detail::CloneWithInterpolator(*this).GetPointer();
  }

private:
  typename InterpolatorType::Pointer m_Interpolator{ InterpolatorType::New() };
};
} // namespace itk

#endif
