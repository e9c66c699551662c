#ifndef itkGeneralizedResizeImageFilter_h
#define itkGeneralizedResizeImageFilter_h

#include "ginterp/detail/itk/Requests.h"
#include "ginterp/detail/itk/Macros.h"

#include "itkImageToImageFilter.h"

namespace itk
{
/** \class GeneralizedResizeImageFilter
 * \brief Changes an image's spacing or size by any ratio, without aliasing or shift.
 *
 * The output has the input's centre and direction, and its indices start at 0. An axis with one sample stays as it
 * is. Set the grid by spacing, by size or by factor; of the three, the one that was set last counts. One number stands
 * for all axes of space, so it leaves the frames of a 4-D series alone.
 *
 * By default the axes that shrink are projected: the output is the image whose interpolant is closest, in the
 * least-squares sense, to the input's. The others are interpolated. The kernel `nearest` always picks samples.
 * Integers are rounded to nearest and saturated.
 *
 * The filter requests only the input that it needs, with the margin of its recursions, so it streams without seams.
 * The number of threads does not change one bit of the result.
 *
 * \ingroup GeometricTransform Streamed MultiThreaded
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT GeneralizedResizeImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedResizeImageFilter);

  using Self = GeneralizedResizeImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedResizeImageFilter, ImageToImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(TOutputImage::ImageDimension == ImageDimension, "Both images have the same axes.");

  using SizeType = typename TOutputImage::SizeType;
  using SpacingType = typename TOutputImage::SpacingType;
  using ScaleFactorsType = FixedArray<double, ImageDimension>;

  /** The output has this spacing. Its size is the input's extent over the spacing, rounded, and at least 1.
   * A spacing of 0 keeps that axis. */
  void
  SetOutputSpacing(const SpacingType & spacing)
  {
    this->SetGridBy(GridBy::Spacing, m_OutputSpacing, spacing);
  }
  void
  SetOutputSpacing(double spacing)
  {
    this->SetGridBy(
      GridBy::Spacing, m_OutputSpacing, SpacingType(ScaleFactorsType::Filled(spacing).GetDataPointer()), 1);
  }
  itkGetConstReferenceMacro(OutputSpacing, SpacingType);

  /** The output has this size, and the input's extent. */
  void
  SetSize(const SizeType & size)
  {
    this->SetGridBy(GridBy::Size, m_Size, size);
  }
  itkGetConstReferenceMacro(Size, SizeType);

  /** The output's spacing is the input's over these factors: 2 doubles the size and 0.5 halves it. The default is 1. */
  void
  SetScaleFactors(const ScaleFactorsType & factors)
  {
    this->SetGridBy(GridBy::Factors, m_ScaleFactors, factors);
  }
  void
  SetScaleFactors(double factor)
  {
    this->SetGridBy(GridBy::Factors, m_ScaleFactors, ScaleFactorsType::Filled(factor), 1);
  }
  itkGetConstReferenceMacro(ScaleFactors, ScaleFactorsType);

  /** The default is Automatic. */
  itkSetMacro(Method, ginterp::ResizeMethod);
  itkGetConstMacro(Method, ginterp::ResizeMethod);

  itkGeneralizedModelMacro(ImageDimension);

  /** Hold each component within the range of the input's finite values. Needs the whole input. Off by default. */
  itkGeneralizedSwitchMacro(ClampToInputRange, clamp);

  /** Hold each value within the range of the samples around it, or under it where the image shrinks, so that nothing
   * overshoots. It implies ClampToInputRange, but streams. Off by default. */
  itkGeneralizedSwitchMacro(Bounded, bounded);

  /** Treat the input as a label map, as GeneralizedResampleImageFilter does. With Area, LeastSquares or Oblique,
   * shrinking takes the majority. Off by default. */
  itkGeneralizedSwitchMacro(Labels, labels);

protected:
  GeneralizedResizeImageFilter() = default;
  ~GeneralizedResizeImageFilter() override = default;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The clone has the same settings, but no input. */
  LightObject::Pointer
  InternalClone() const override;

private:
  enum class GridBy : std::uint8_t
  {
    Factors,
    Spacing,
    Size
  };

  template <typename TSetting>
  void
  SetGridBy(GridBy by, TSetting & setting, const TSetting & value, unsigned int valueCount = ImageDimension)
  {
    if (by != m_GridBy || valueCount != m_ValueCount || setting != value)
    {
      m_GridBy = by;
      m_ValueCount = valueCount;
      setting = value;
      this->Modified();
    }
  }

  itkGeneralizedModelMemberMacro();

  ginterp::detail::Plan
  MakePlan() const;

  GridBy           m_GridBy{ GridBy::Factors };
  unsigned int     m_ValueCount{ 1 };
  ScaleFactorsType m_ScaleFactors{ ScaleFactorsType::Filled(1) };
  SpacingType      m_OutputSpacing{ m_ScaleFactors.GetDataPointer() };
  SizeType         m_Size{};

  ginterp::ResizeMethod    m_Method{ ginterp::ResizeMethod::Automatic };
  ginterp::detail::Options m_Options;
  detail::WarningLog       m_Warnings;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedResizeImageFilter.hxx"
#endif

#endif
