#ifndef itkGeneralizedResampleImageFilter_h
#define itkGeneralizedResampleImageFilter_h

#include "ginterp/detail/Resample.h"
#include "itkGeneralizedInterpolateImageFunction.h"

#include "itkDataObjectDecorator.h"
#include "itkExtrapolateImageFunction.h"
#include "itkImageToImageFilter.h"
#include "itkTransform.h"

namespace itk
{
/** \class GeneralizedResampleImageFilter
 * \brief A drop-in for ResampleImageFilter on the vector path, with any ginterp::Kernel, by default omoms3.
 *
 * The transform, the output grid and the default pixel value are set as in ResampleImageFilter. The differences:
 * - Integers are rounded to nearest, not truncated, and saturated. An identity, a flip or a shift by whole pixels
 *   returns the samples exactly.
 * - The rim of the image, half a pixel beyond its outer samples, is inside at both ends of an axis.
 * - It requests only the input that it needs, with the prefilter's margin, so it streams without seams.
 * - A singular or non-finite linear transform is refused, and an output that misses the input gets a warning.
 *
 * The kernels, the boundary rule and the clamp are those of the filter's interpolator, a
 * GeneralizedInterpolateImageFunction; set them here or there. With any other interpolator, or with an extrapolator,
 * a ResampleImageFilter does the work, at its own speed and by its own rules.
 *
 * The coefficients are kept from one update to the next, so a new transform costs no second prefilter.
 * The number of threads does not change one bit of the result.
 *
 * \ingroup GeometricTransform Streamed MultiThreaded
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage,
          typename TOutputImage = TInputImage,
          typename TInterpolatorPrecisionType = double,
          typename TTransformPrecisionType = TInterpolatorPrecisionType>
class ITK_TEMPLATE_EXPORT GeneralizedResampleImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedResampleImageFilter);

  using Self = GeneralizedResampleImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedResampleImageFilter, ImageToImageFilter);

  static constexpr unsigned int InputImageDimension = TInputImage::ImageDimension;
  static constexpr unsigned int OutputImageDimension = TOutputImage::ImageDimension;
  static_assert(OutputImageDimension <= ginterp::detail::MaximumDimension, "Images have 1 to 4 axes.");

  using InputImageType = TInputImage;
  using OutputImageType = TOutputImage;
  using PixelType = typename TOutputImage::PixelType;
  using SizeType = typename TOutputImage::SizeType;
  using IndexType = typename TOutputImage::IndexType;
  using SpacingType = typename TOutputImage::SpacingType;
  using OriginPointType = typename TOutputImage::PointType;
  using DirectionType = typename TOutputImage::DirectionType;
  using ImageBaseType = ImageBase<OutputImageDimension>;
  using ReferenceImageBaseType = ImageBaseType;
  using TransformType = Transform<TTransformPrecisionType, OutputImageDimension, InputImageDimension>;
  using InterpolatorType = InterpolateImageFunction<TInputImage, TInterpolatorPrecisionType>;
  using ExtrapolatorType = ExtrapolateImageFunction<TInputImage, TInterpolatorPrecisionType>;
  using GeneralizedInterpolatorType = GeneralizedInterpolateImageFunction<TInputImage, TInterpolatorPrecisionType>;
  using MaskImageType = typename GeneralizedInterpolatorType::MaskImageType;

  /** From output points to input points. The default is the identity, if the dimensions are equal. */
  itkSetGetDecoratedObjectInputMacro(Transform, TransformType);

  /** The output grid. */
  itkSetMacro(Size, SizeType);
  itkGetConstReferenceMacro(Size, SizeType);
  itkSetMacro(OutputStartIndex, IndexType);
  itkGetConstReferenceMacro(OutputStartIndex, IndexType);
  itkSetMacro(OutputSpacing, SpacingType);
  itkGetConstReferenceMacro(OutputSpacing, SpacingType);
  itkSetMacro(OutputOrigin, OriginPointType);
  itkGetConstReferenceMacro(OutputOrigin, OriginPointType);
  itkSetMacro(OutputDirection, DirectionType);
  itkGetConstReferenceMacro(OutputDirection, DirectionType);
  void
  SetOutputSpacing(const double * spacing)
  {
    this->SetOutputSpacing(SpacingType(spacing));
  }
  void
  SetOutputOrigin(const double * origin)
  {
    this->SetOutputOrigin(OriginPointType(origin));
  }

  /** Copies the image's present grid into the five settings above. */
  void
  SetOutputParametersFromImage(const ImageBaseType * image);

  /** While UseReferenceImage is on, the output has this image's grid instead. */
  itkSetInputMacro(ReferenceImage, ReferenceImageBaseType);
  itkGetInputMacro(ReferenceImage, ReferenceImageBaseType);
  itkSetMacro(UseReferenceImage, bool);
  itkGetConstMacro(UseReferenceImage, bool);
  itkBooleanMacro(UseReferenceImage);

  /** The value outside the input. The default is zero. */
  itkSetMacro(DefaultPixelValue, PixelType);
  itkGetConstReferenceMacro(DefaultPixelValue, PixelType);

  void
  SetInterpolator(InterpolatorType * interpolator);
  itkGetModifiableObjectMacro(Interpolator, InterpolatorType);

  void
  SetExtrapolator(ExtrapolatorType * extrapolator);
  itkGetModifiableObjectMacro(Extrapolator, ExtrapolatorType);

  /** These setters put a generalized interpolator back in the place of any other. */
  itkGeneralizedModelMacro(InputImageDimension);

  /** Hold each component within the range of the input's finite values. Needs the whole input. Off by default. */
  void
  SetClampToInputRange(bool on)
  {
    this->UseGeneralizedInterpolator().SetClampToInputRange(on);
  }
  bool
  GetClampToInputRange() const
  {
    return this->GetGeneralizedInterpolator().GetClampToInputRange();
  }
  itkBooleanMacro(ClampToInputRange);

  /** Beyond the input, follow the boundary rule instead of writing the default pixel value. Off by default. */
  itkSetMacro(Extend, bool);
  itkGetConstMacro(Extend, bool);
  itkBooleanMacro(Extend);

  /** Treat the input as a label map: each pixel takes the nearby label whose indicator function interpolates highest.
   * A kernel that needs a prefilter is replaced by keys. Off by default. */
  itkSetMacro(Labels, bool);
  itkGetConstMacro(Labels, bool);
  itkBooleanMacro(Labels);

  /** Where the output samples the input more coarsely, remove the detail that would alias. Off by default. */
  itkSetMacro(Antialias, bool);
  itkGetConstMacro(Antialias, bool);
  itkBooleanMacro(Antialias);

  /** An optional mask on the input's grid. Samples where it is zero affect nothing, and output pixels that are nearest
   * to such a sample get the default value. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** Frees the coefficients that the last update kept. */
  void
  ReleaseCoefficients()
  {
    m_Cache = {};
  }

  /** Includes the interpolator's and the extrapolator's. */
  ModifiedTimeType
  GetMTime() const override;

protected:
  GeneralizedResampleImageFilter();
  ~GeneralizedResampleImageFilter() override = default;

  /** The inputs need not share a grid. */
  void
  VerifyInputInformation() const override
  {}

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The clone has the same settings and transform, and its own interpolator, but no input image. */
  LightObject::Pointer
  InternalClone() const override;

private:
  /** The interpolator in use if it is a generalized one, else the one that the filter started with. */
  const GeneralizedInterpolatorType &
  GetGeneralizedInterpolator() const;

  /** The same, put to use. */
  GeneralizedInterpolatorType &
  UseGeneralizedInterpolator();

  const ginterp::detail::Model &
  GetModel() const
  {
    return this->GetGeneralizedInterpolator().GetModel();
  }
  void
  SetModel(const ginterp::detail::Model & model)
  {
    this->UseGeneralizedInterpolator().SetModel(model);
  }

  /** Lets RunStockFilter be called. Programs that never need ResampleImageFilter thus do not compile it. */
  void
  EnableStockFilter();

  void
  RunStockFilter();

  /** False if ResampleImageFilter must do the work. Throws if it cannot. */
  bool
  RunsOnEngine() const;

  /** The job, without its mask, which may have no pixels yet. */
  ginterp::detail::ResampleJob
  MakeJob() const;

  void
  WarnOfSurprises(const ginterp::detail::ResampleJob & job, const ginterp::detail::ResampleReport & report) const;

  SizeType        m_Size{};
  IndexType       m_OutputStartIndex{};
  SpacingType     m_OutputSpacing;
  OriginPointType m_OutputOrigin;
  DirectionType   m_OutputDirection;
  bool            m_UseReferenceImage{ false };
  PixelType       m_DefaultPixelValue{};

  typename GeneralizedInterpolatorType::Pointer m_OwnInterpolator{ GeneralizedInterpolatorType::New() };
  typename InterpolatorType::Pointer            m_Interpolator{ m_OwnInterpolator.GetPointer() };
  typename ExtrapolatorType::Pointer            m_Extrapolator;
  void (Self::*m_RunStockFilter)(){};

  bool                       m_Extend{ false };
  bool                       m_Labels{ false };
  bool                       m_Antialias{ false };
  detail::CachedCoefficients m_Cache;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedResampleImageFilter.hxx"
#endif

#endif
