#ifndef itkGeneralizedProjectionImageSource_h
#define itkGeneralizedProjectionImageSource_h

#include "ginterp/detail/resize/FunctionProjection.h"
#include "ginterp/detail/itk/ImageViews.h"
#include "ginterp/detail/itk/Macros.h"

#include "itkGenerateImageSource.h"

namespace itk
{
/** \class GeneralizedProjectionImageSource
 * \brief The image whose interpolant is closest, in the least-squares sense, to a function given in code.
 *
 * Where sampling a function aliases, this takes its inner products with the kernel's shifts, and inverts the kernel's
 * autocorrelation (Blu, Thevenaz and Unser, 1998). Interpolate the output with the same kernel and boundary rule to
 * get the fit. The grid is set as in GenerateImageSource; the function is called only within its extent.
 *
 * The pixels are scalars. The whole image is made at once, and the number of threads does not change one bit of it.
 *
 * \ingroup DataSources MultiThreaded
 * \ingroup GeneralizedInterpolation
 */
template <typename TOutputImage>
class ITK_TEMPLATE_EXPORT GeneralizedProjectionImageSource : public GenerateImageSource<TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedProjectionImageSource);

  using Self = GeneralizedProjectionImageSource;
  using Superclass = GenerateImageSource<TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedProjectionImageSource, GenerateImageSource);

  static constexpr unsigned int ImageDimension = TOutputImage::ImageDimension;
  static_assert(std::is_arithmetic_v<typename TOutputImage::PixelType>, "The pixels are scalars.");

  using PointType = typename TOutputImage::PointType;
  using FunctionType = std::function<double(const PointType &)>;

  /** A finite function of the physical point. Several threads call it at once. */
  void
  SetFunction(FunctionType function)
  {
    m_Function = std::move(function);
    this->Modified();
  }

  /** The nodes of Gauss's rule for each polynomial piece of the kernel, along each axis; at most 64. The default, 0,
   * means the kernel's degree plus 2. A function with jumps, or with detail much finer than a pixel, needs more. */
  itkSetMacro(NumberOfNodes, unsigned int);
  itkGetConstMacro(NumberOfNodes, unsigned int);

  itkGeneralizedModelMacro(ImageDimension);

protected:
  GeneralizedProjectionImageSource() = default;
  ~GeneralizedProjectionImageSource() override = default;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  itkGeneralizedModelMemberMacro();

  FunctionType m_Function;
  unsigned int m_NumberOfNodes{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedProjectionImageSource.hxx"
#endif

#endif
