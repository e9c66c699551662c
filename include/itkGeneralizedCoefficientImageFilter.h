#ifndef itkGeneralizedCoefficientImageFilter_h
#define itkGeneralizedCoefficientImageFilter_h

#include "ginterp/detail/itk/ImageViews.h"
#include "ginterp/detail/itk/Macros.h"
#include "ginterp/detail/itk/Requests.h"

#include "itkImageToImageFilter.h"

namespace itk
{
/** \class GeneralizedCoefficientImageFilter
 * \brief The prefilter: the coefficients c for which sum_k c[k] phi(x - k) passes through the samples.
 *
 * It is BSplineDecompositionImageFilter for any ginterp::Kernel and boundary rule, threaded, and it streams. The
 * interpolators and resampling filters run the prefilter themselves: give them samples, never this filter's output.
 *
 * The output's components are float or double. An axis with one sample is left as it is. A sample that is not finite
 * gets NaN as its coefficient, and spoils no other.
 *
 * \ingroup ImageFilters Streamed MultiThreaded
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TOutputImage = Image<float, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT GeneralizedCoefficientImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedCoefficientImageFilter);

  using Self = GeneralizedCoefficientImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedCoefficientImageFilter, ImageToImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(TOutputImage::ImageDimension == ImageDimension, "Input and output have the same dimension.");
  static_assert(std::is_floating_point_v<detail::ComponentOf<TOutputImage>>, "Coefficients are float or double.");

  itkGeneralizedModelMacro(ImageDimension);

protected:
  GeneralizedCoefficientImageFilter() = default;
  ~GeneralizedCoefficientImageFilter() override = default;

  /** The output's region, and the margin beyond which a sample no longer matters. */
  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  LightObject::Pointer
  InternalClone() const override;

private:
  ginterp::detail::Plan
  MakePlan() const;

  itkGeneralizedModelMemberMacro();
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedCoefficientImageFilter.hxx"
#endif

#endif
