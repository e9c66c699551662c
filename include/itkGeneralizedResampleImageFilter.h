#ifndef itkGeneralizedResampleImageFilter_h
#define itkGeneralizedResampleImageFilter_h

#include "itkGeneralizedInterpolateImageFunction.h"
#include "ginterp/detail/itk/Requests.h"
#include "ginterp/detail/itk/TransformMapping.h"

#include "itkDataObjectDecorator.h"
#include "itkDefaultConvertPixelTraits.h"
#include "itkExtrapolateImageFunction.h"
#include "itkIdentityTransform.h"
#include "itkImageToImageFilter.h"
#include "itkLinearInterpolateImageFunction.h"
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
 * GeneralizedInterpolateImageFunction; set them here or there. Given ITK's nearest, linear or B-spline interpolator
 * instead, the filter computes that function on the vector path, with its edges and with ITK's rim. With any other
 * interpolator, or with an extrapolator, a ResampleImageFilter does the work at its own speed, and a warning says so.
 *
 * From its second update on, the filter keeps the coefficients for as long as the input's pixels stay the same.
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

  /** The other names that ResampleImageFilter has. */
  static constexpr unsigned int ImageDimension = OutputImageDimension;
  using TransformPointerType = typename TransformType::ConstPointer;
  using DecoratedTransformType = DataObjectDecorator<TransformType>;
  using DecoratedTransformPointer = typename DecoratedTransformType::Pointer;
  using InterpolatorPointerType = typename InterpolatorType::Pointer;
  using InterpolatorOutputType = typename InterpolatorType::OutputType;
  using InterpolatorConvertType = DefaultConvertPixelTraits<InterpolatorOutputType>;
  using ComponentType = typename InterpolatorConvertType::ComponentType;
  using LinearInterpolatorType = LinearInterpolateImageFunction<TInputImage, TInterpolatorPrecisionType>;
  using LinearInterpolatorPointerType = typename LinearInterpolatorType::Pointer;
  using ExtrapolatorPointerType = typename ExtrapolatorType::Pointer;
  using InputPointType = typename InterpolatorType::PointType;
  using OutputPointType = typename TOutputImage::PointType;
  using InputPixelType = typename TInputImage::PixelType;
  using PixelConvertType = DefaultConvertPixelTraits<PixelType>;
  using PixelComponentType = typename PixelConvertType::ComponentType;
  using ContinuousInputIndexType = ContinuousIndex<TInterpolatorPrecisionType, InputImageDimension>;
  using InputImagePointer = typename TInputImage::Pointer;
  using InputImageConstPointer = typename TInputImage::ConstPointer;
  using OutputImagePointer = typename TOutputImage::Pointer;
  using InputImageRegionType = typename TInputImage::RegionType;
  using OutputImageRegionType = typename TOutputImage::RegionType;

private:
  /** A series of volumes also takes the transform or the reference of one volume, and the reverse. */
  static constexpr unsigned int OtherDimension = InputImageDimension == 4 ? 3 : 4;
  using OtherTransformType = Transform<TTransformPrecisionType, OtherDimension, OtherDimension>;

  template <typename TPointer, typename TOther>
  using IfPointsTo =
    std::enable_if_t<InputImageDimension == OutputImageDimension && InputImageDimension >= 3 &&
                     std::is_convertible_v<TPointer, const TOther *> && !std::is_convertible_v<TPointer, const Self *>>;

public:
  /** From output points to input points. The default is the identity, if the dimensions are equal. */
  itkSetGetDecoratedObjectInputMacro(Transform, TransformType);

  /** A 3-D transform for each frame of a 4-D series, or for a volume a linear 4-D one that leaves time alone.
   * GetTransform then returns an identity. */
  template <typename TPointer, typename = IfPointsTo<TPointer, OtherTransformType>>
  void
  SetTransform(const TPointer & pointer)
  {
    const OtherTransformType * transform = pointer;
    const auto                 identity = IdentityTransform<TTransformPrecisionType, InputImageDimension>::New();
    m_OtherTransform = { transform, identity.GetPointer(), [transform] { return detail::MappingOf(*transform); } };
    this->SetTransform(identity.GetPointer());
  }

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
  virtual const ReferenceImageBaseType *
  GetReferenceImage() const
  {
    return dynamic_cast<const ReferenceImageBaseType *>(this->ProcessObject::GetInput("ReferenceImage"));
  }

  /** A 3-D reference for a 4-D series, which keeps its frames, or a series as the reference of a volume.
   * GetReferenceImage then returns null. */
  template <typename TPointer, typename = IfPointsTo<TPointer, ImageBase<OtherDimension>>>
  void
  SetReferenceImage(const TPointer & pointer)
  {
    const ImageBase<OtherDimension> * image = pointer;
    this->ProcessObject::SetInput("ReferenceImage", const_cast<ImageBase<OtherDimension> *>(image));
  }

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

  /** Hold each value within the range of the samples at the corners of its cell, so that nothing overshoots. It implies
   * ClampToInputRange, but streams. It also bounds ITK's B-spline interpolator. A generalized interpolator that is
   * bounded itself has the same effect. Off by default. */
  itkGeneralizedSwitchMacro(Bounded, bounded);

  /** Multiply by the Jacobian determinant of the transform, so that the integral over the image survives. Off by
   * default. */
  itkGeneralizedSwitchMacro(Modulate, modulate);

  /** Beyond the input, follow the boundary rule instead of writing the default pixel value. Off by default. */
  itkGeneralizedSwitchMacro(Extend, extend);

  /** Treat the input as a label map: each pixel takes the nearby label whose indicator function interpolates highest.
   * A kernel that needs a prefilter is replaced by keys. Off by default. */
  itkGeneralizedSwitchMacro(Labels, labels);

  /** Turn vectors and symmetric tensors, whose components are physical, by the transform's local Jacobian. Vectors keep
   * their length, and tensors stay positive definite. Off by default. */
  itkGeneralizedSwitchMacro(Reorient, reorient);

  /** Where the output samples the input more coarsely, remove the detail that would alias; labels take the majority.
   * Off by default, but until it is set either way, a much coarser output gets a warning. */
  itkGeneralizedSwitchMacro(Antialias, antialias);

  /** An optional mask on the input's grid. Samples where it is zero affect nothing, and output pixels that are nearest
   * to such a sample get the default value. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** Frees the coefficients that the filter keeps. */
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

  /** Sets the two pointers below. A program that never sets an interpolator or an extrapolator thus compiles neither
   * ResampleImageFilter nor ITK's interpolators. */
  void
  EnableStockClasses();

  typename ImageSource<TOutputImage>::Pointer
  MakeStockFilter();

  /** The model of the interpolator in use. Nothing, if ResampleImageFilter must do the work; throws if that cannot. */
  std::optional<ginterp::detail::Model>
  GetEngineModel() const;

  bool
  UsesOtherTransform() const
  {
    return m_OtherTransform.transform && m_OtherTransform.placeholder == this->GetTransform();
  }

  /** The filter's own mask, or else its interpolator's. */
  const MaskImageType *
  GetMaskInUse() const;

  ginterp::detail::Plan
  MakePlan(const ginterp::detail::Model & model) const;

  void
  RunStockFilter();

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
  typename ImageSource<TOutputImage>::Pointer (Self::*m_MakeStockFilter)(){};
  std::optional<ginterp::detail::Model> (*m_ModelOfStockInterpolator)(const InterpolatorType &){};

  struct
  {
    Object::ConstPointer                      transform;
    TransformPointerType                      placeholder;
    std::function<ginterp::detail::Mapping()> getMapping;
  } m_OtherTransform;

  ginterp::detail::Options          m_Options;
  ginterp::detail::CoefficientCache m_Cache;
  detail::WarningLog                m_Warnings;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedResampleImageFilter.hxx"
#endif

#endif
