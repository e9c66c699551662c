#ifndef itkGeneralizedResampleImageFilter_h
#define itkGeneralizedResampleImageFilter_h

#include "ginterp/detail/Resample.h"
#include "itkGeneralizedInterpolateImageFunction.h"

#include "itkResampleImageFilter.h"

namespace itk
{
/** \class GeneralizedResampleImageFilter
 * \brief ResampleImageFilter on the vector path, with any ginterp::Kernel, by default omoms3.
 *
 * The transform, the output grid and the default pixel value are set as in the superclass. The filter differs thus:
 * - Integers are rounded to nearest, not truncated, and saturated. An identity, a flip or a shift by whole pixels
 *   returns the samples exactly.
 * - The rim of the image, half a pixel beyond its outer samples, is inside at both ends of an axis.
 * - It requests only the input that it needs, with the prefilter's margin, so it streams without seams.
 * - A singular or non-finite linear transform is refused, and an output that misses the input gets a warning.
 *
 * The kernels, the boundary rule and the clamp are those of the filter's interpolator, a
 * GeneralizedInterpolateImageFunction; set them here or there. With any other interpolator, or with an extrapolator,
 * the superclass does the work at its own speed.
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
class ITK_TEMPLATE_EXPORT GeneralizedResampleImageFilter
  : public ResampleImageFilter<TInputImage, TOutputImage, TInterpolatorPrecisionType, TTransformPrecisionType>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedResampleImageFilter);

  using Self = GeneralizedResampleImageFilter;
  using Superclass =
    ResampleImageFilter<TInputImage, TOutputImage, TInterpolatorPrecisionType, TTransformPrecisionType>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedResampleImageFilter, ResampleImageFilter);

  static constexpr unsigned int InputImageDimension = TInputImage::ImageDimension;
  static_assert(TOutputImage::ImageDimension <= ginterp::detail::MaximumDimension, "Images have 1 to 4 axes.");

  using GeneralizedInterpolatorType = GeneralizedInterpolateImageFunction<TInputImage, TInterpolatorPrecisionType>;
  using MaskImageType = typename GeneralizedInterpolatorType::MaskImageType;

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

protected:
  GeneralizedResampleImageFilter();
  ~GeneralizedResampleImageFilter() override = default;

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

  /** False if the superclass must do the work. Throws if it cannot. */
  bool
  RunsOnEngine() const;

  /** The job, without its mask, which may have no pixels yet. */
  ginterp::detail::ResampleJob
  MakeJob() const;

  void
  WarnOfSurprises(const ginterp::detail::ResampleJob & job, const ginterp::detail::ResampleReport & report) const;

  typename GeneralizedInterpolatorType::Pointer m_OwnInterpolator{ GeneralizedInterpolatorType::New() };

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
