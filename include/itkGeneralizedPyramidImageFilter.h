#ifndef itkGeneralizedPyramidImageFilter_h
#define itkGeneralizedPyramidImageFilter_h

#include "ginterp/detail/itk/Requests.h"
#include "ginterp/detail/itk/Macros.h"

#include "itkMultiResolutionPyramidImageFilter.h"

namespace itk
{
/** \class GeneralizedPyramidImageFilter
 * \brief A MultiResolutionPyramidImageFilter whose levels are least-squares projections of the input.
 *
 * The schedule and the levels' grids are those of the base class, so it serves wherever that does. Each level is the
 * image on its grid whose interpolant is closest to the input's. It is sharper than a Gaussian's, and a level with
 * factors of 1 is the input itself. MaximumError and UseShrinkImageFilter have no effect.
 *
 * \ingroup PyramidImageFilter Streamed MultiThreaded
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT GeneralizedPyramidImageFilter
  : public MultiResolutionPyramidImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedPyramidImageFilter);

  using Self = GeneralizedPyramidImageFilter;
  using Superclass = MultiResolutionPyramidImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedPyramidImageFilter, MultiResolutionPyramidImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  itkGeneralizedModelMacro(ImageDimension);

  void
  GenerateInputRequestedRegion() override;

protected:
  GeneralizedPyramidImageFilter() = default;
  ~GeneralizedPyramidImageFilter() override = default;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  itkGeneralizedModelMemberMacro();

  ginterp::detail::Plan
  MakePlan(const TOutputImage & level) const;

  detail::WarningLog m_Warnings;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedPyramidImageFilter.hxx"
#endif

#endif
