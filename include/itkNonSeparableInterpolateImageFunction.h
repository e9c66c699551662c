#ifndef itkNonSeparableInterpolateImageFunction_h
#define itkNonSeparableInterpolateImageFunction_h

#include "ginterp/detail/itk/ImageViews.h"
#include "ginterp/detail/itk/Macros.h"
#include "ginterp/detail/itk/Requests.h"

#include "itkInterpolateImageFunction.h"

namespace itk
{
/** \class NonSeparableInterpolateImageFunction
 * \brief Interpolates a scalar 2-D image with a ginterp::NonSeparableKernel.
 *
 * Such a kernel can follow the directions in an image (Madani, Ayremlou, Amini and Marvasti, "Optimized
 * compact-support interpolation kernels"). There is no default: set one from ginterp::OptimizeNonSeparable or
 * ginterp::ReadNonSeparableKernelFile.
 *
 * The 2-D prefilter runs once for each change of image, kernel or boundary rule, whatever the order of the setters.
 * It needs the whole image, and keeps two double copies of it. Evaluation is thread-safe and allocates nothing, but
 * costs many times that of a separable kernel.
 *
 * \sa OptimizedKernelInterpolateImageFunction
 * \ingroup ImageFunctions ImageInterpolators
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TCoordinate = double>
class ITK_TEMPLATE_EXPORT NonSeparableInterpolateImageFunction
  : public InterpolateImageFunction<TInputImage, TCoordinate>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(NonSeparableInterpolateImageFunction);

  using Self = NonSeparableInterpolateImageFunction;
  using Superclass = InterpolateImageFunction<TInputImage, TCoordinate>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(NonSeparableInterpolateImageFunction, InterpolateImageFunction);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  using InputImageType = TInputImage;
  using OutputType = typename Superclass::OutputType;
  using SizeType = typename Superclass::SizeType;
  using ContinuousIndexType = typename Superclass::ContinuousIndexType;

  static_assert(ImageDimension == 2 && std::is_arithmetic_v<OutputType>, "The image must be scalar and 2-D.");

  void
  SetKernel(const ginterp::NonSeparableKernel & kernel);

  /** Throws if none has been set. */
  const ginterp::NonSeparableKernel &
  GetKernel() const;

  /** How the image continues beyond its edges. The default is Mirror. */
  void
  SetBoundary(ginterp::Boundary boundary);
  itkGetConstMacro(Boundary, ginterp::Boundary);

  /** Round values to whole numbers. Off by default. Turn it on for integer output from ResampleImageFilter, which
   * truncates. */
  itkSetMacro(RoundOutput, bool);
  itkGetConstMacro(RoundOutput, bool);
  itkBooleanMacro(RoundOutput);

  /** Hold values within the range of the image's finite ones, so that no filter wraps an integer. Off by default. */
  virtual void
  SetClampToInputRange(const bool on)
  {
    if (std::exchange(m_ClampToInputRange, on) != on)
    {
      this->Modified();
      this->Refresh();
    }
  }
  itkGetConstMacro(ClampToInputRange, bool);
  itkBooleanMacro(ClampToInputRange);

  /** Hold each value within the range of the samples at the corners of its cell, as
   * GeneralizedInterpolateImageFunction::SetBounded does. Off by default. */
  virtual void
  SetBounded(const bool on)
  {
    if (std::exchange(m_Bounded, on) != on)
    {
      this->Modified();
      this->Refresh();
    }
  }
  itkGetConstMacro(Bounded, bool);
  itkBooleanMacro(Bounded);

  void
  SetInputImage(const InputImageType * image) override;

  OutputType
  EvaluateAtContinuousIndex(const ContinuousIndexType & index) const override;

  /** The size of the image, so that a filter that streams still supplies all of it. */
  SizeType
  GetRadius() const override;

protected:
  NonSeparableInterpolateImageFunction() = default;
  ~NonSeparableInterpolateImageFunction() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The clone has the same settings and image, and shares the coefficients. */
  LightObject::Pointer
  InternalClone() const override;

private:
  /** Brings the coefficients up to date, if there are a kernel and pixels yet. */
  void
  Refresh();

  std::optional<ginterp::NonSeparableKernel> m_Kernel;
  ginterp::Boundary                          m_Boundary{ ginterp::Boundary::Mirror };
  bool                                       m_RoundOutput{ false };
  bool                                       m_ClampToInputRange{ false };
  bool                                       m_Bounded{ false };

  detail::ImageStamp m_Source;

  std::shared_ptr<const ginterp::detail::Reader> m_Reader;
  bool                                           m_Ready{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkNonSeparableInterpolateImageFunction.hxx"
#endif

#endif
