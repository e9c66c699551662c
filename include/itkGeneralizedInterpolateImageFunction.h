#ifndef itkGeneralizedInterpolateImageFunction_h
#define itkGeneralizedInterpolateImageFunction_h

#include "ginterp/detail/itk/Macros.h"
#include "ginterp/detail/itk/Requests.h"

#include "itkCovariantVector.h"
#include "itkInterpolateImageFunction.h"
#include "itkMatrix.h"

#include <atomic>
#include <cmath>

namespace itk
{
namespace detail
{
/** A reader, and the image, the mask and the model that its coefficients were computed from. */
struct CachedReader
{
  std::array<ImageStamp, 2>                      source;
  ginterp::detail::Model                         model;
  std::shared_ptr<const ginterp::detail::Reader> reader;
};
} // namespace detail

/** \class GeneralizedInterpolateImageFunction
 * \brief Interpolates an image with any ginterp::Kernel, by default omoms3.
 *
 * The value at x is sum_k c[k] phi(x - k), where a prefilter chooses the coefficients c so that the function passes
 * through the samples (Blu, Thevenaz and Unser, "MOMS: maximal-order interpolation of minimal support", 2001).
 * Pixels may be scalars or have components, in 1 to 4 dimensions. The colours of an RGBAPixel are weighted by its
 * alpha.
 *
 * The prefilter runs in SetInputImage, and in any setter that changes its result, so their order does not matter.
 * It does not run again for the same, unmodified pixels; to tell, SetInputImage reads them. After changing pixels in
 * place, call SetInputImage again. The coefficients take about one float, or double, copy of the image.
 *
 * Evaluation is thread-safe, and allocates nothing but the result of a VectorImage. Beyond the image, the boundary
 * rule applies.
 *
 * Derivatives are those of the interpolated function itself, in physical space, and have the names that
 * BSplineInterpolateImageFunction gives them. Where one jumps, the result is the mean of both sides.
 *
 * \sa UseMovingInterpolator, which hands the values and derivatives to a registration metric.
 * \sa GeneralizedResampleImageFilter, which resamples several times faster than any filter that asks point by point.
 * \ingroup ImageFunctions ImageInterpolators
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TCoordinate = double>
class ITK_TEMPLATE_EXPORT GeneralizedInterpolateImageFunction
  : public InterpolateImageFunction<TInputImage, TCoordinate>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedInterpolateImageFunction);

  using Self = GeneralizedInterpolateImageFunction;
  using Superclass = InterpolateImageFunction<TInputImage, TCoordinate>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedInterpolateImageFunction, InterpolateImageFunction);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

  using InputImageType = TInputImage;
  using OutputType = typename Superclass::OutputType;
  using IndexType = typename Superclass::IndexType;
  using SizeType = typename Superclass::SizeType;
  using PointType = typename Superclass::PointType;
  using ContinuousIndexType = typename Superclass::ContinuousIndexType;
  using MaskImageType = Image<unsigned char, ImageDimension>;
  using CovariantVectorType = CovariantVector<double, ImageDimension>;
  using HessianType = Matrix<double, ImageDimension, ImageDimension>;

  itkGeneralizedModelMacro(ImageDimension);

  /** Use double coefficients even where float would hold 1e-5 of the range. Off by default. */
  void
  SetUseDoublePrecision(bool on);
  bool
  GetUseDoublePrecision() const
  {
    return m_Model.doublePrecision;
  }
  itkBooleanMacro(UseDoublePrecision);

  /** Hold each component within the range of the image's finite values. Off by default. */
  void
  SetClampToInputRange(bool on);
  virtual bool
  GetClampToInputRange() const
  {
    return m_Options.clamp;
  }
  itkBooleanMacro(ClampToInputRange);

  /** Hold each value within the range of the samples at the corners of its cell, so that nothing overshoots. It implies
   * ClampToInputRange, but needs no more of the image than the kernel does. The function can then jump at the face of a
   * cell, so it is not for metrics. Off by default. */
  void
  SetBounded(bool on);
  bool
  GetBounded() const
  {
    return m_Options.bounded;
  }
  itkBooleanMacro(Bounded);

  /** Round values to whole numbers. Off by default. Turn it on for integer output from ResampleImageFilter or
   * WarpImageFilter, which truncate: they store 99.9999 as 99. Turn Bounded or ClampToInputRange on too, or most
   * filters will store an overshoot of -1 as 255. */
  itkSetMacro(RoundOutput, bool);
  itkGetConstMacro(RoundOutput, bool);
  itkBooleanMacro(RoundOutput);

  /** An optional, up-to-date mask on the image's grid. Samples where it is zero affect no value, and count as outside
   * the buffer. */
  void
  SetMaskImage(const MaskImageType * mask);
  itkGetConstObjectMacro(MaskImage, MaskImageType);

  /** Keep the coefficients of the image before the present one too, for a caller that alternates between two images,
   * as SyN does. Off by default. */
  void
  SetKeepPreviousCoefficients(bool on);
  itkGetConstMacro(KeepPreviousCoefficients, bool);
  itkBooleanMacro(KeepPreviousCoefficients);

  void
  SetInputImage(const InputImageType * image) override;

  /** Detaches the image and frees the coefficients. SetInputImage(nullptr) keeps them for the image's return. */
  void
  ReleaseCoefficients();

  /** The kernels in use on the input image, as one. With `auto`, this is its choice, which a kernel file can hold. */
  ginterp::Kernel
  GetChosenKernel() const
  {
    return this->RequireReader(0).GetKernel();
  }

  OutputType
  Evaluate(const PointType & point) const override
  {
    return this->EvaluateAtContinuousIndex(this->IndexOf(point));
  }
  OutputType
  EvaluateAtContinuousIndex(const ContinuousIndexType & index) const override;

  /** The gradient of one component. It is zero where Bounded or ClampToInputRange changes the value, and ignores
   * RoundOutput. */
  CovariantVectorType
  EvaluateDerivative(const PointType & point, unsigned int component = 0) const
  {
    return this->EvaluateDerivativeAtContinuousIndex(this->IndexOf(point), component);
  }
  CovariantVectorType
  EvaluateDerivativeAtContinuousIndex(const ContinuousIndexType & index, unsigned int component = 0) const
  {
    double              value{};
    CovariantVectorType gradient;
    this->template EvaluateJet<false>(index, component, value, gradient, nullptr);
    return gradient;
  }

  /** The value and the gradient, for the price of the gradient. */
  void
  EvaluateValueAndDerivative(const PointType &     point,
                             double &              value,
                             CovariantVectorType & gradient,
                             unsigned int          component = 0) const
  {
    this->EvaluateValueAndDerivativeAtContinuousIndex(this->IndexOf(point), value, gradient, component);
  }
  void
  EvaluateValueAndDerivativeAtContinuousIndex(const ContinuousIndexType & index,
                                              double &                    value,
                                              CovariantVectorType &       gradient,
                                              unsigned int                component = 0) const
  {
    this->template EvaluateJet<false>(index, component, value, gradient, nullptr);
  }

  /** The second derivatives. They are continuous for kernels of regularity 2 or more, such as bspline3. */
  HessianType
  EvaluateHessian(const PointType & point, unsigned int component = 0) const
  {
    return this->EvaluateHessianAtContinuousIndex(this->IndexOf(point), component);
  }
  HessianType
  EvaluateHessianAtContinuousIndex(const ContinuousIndexType & index, unsigned int component = 0) const
  {
    double              value{};
    CovariantVectorType gradient;
    HessianType         hessian;
    this->template EvaluateJet<true>(index, component, value, gradient, &hessian);
    return hessian;
  }

  /** The same for a list of points, on the calling thread. The outputs are resized to fit. */
  void
  EvaluateAtPoints(const std::vector<PointType> & points,
                   std::vector<double> &          values,
                   unsigned int                   component = 0) const;
  void
  EvaluateAtPoints(const std::vector<PointType> &     points,
                   std::vector<double> &              values,
                   std::vector<CovariantVectorType> & gradients,
                   unsigned int                       component = 0) const;
  void
  EvaluateAtPoints(const std::vector<PointType> &     points,
                   std::vector<double> &              values,
                   std::vector<CovariantVectorType> & gradients,
                   std::vector<HessianType> &         hessians,
                   unsigned int                       component = 0) const;

  bool
  IsInsideBuffer(const IndexType & index) const override;
  bool
  IsInsideBuffer(const ContinuousIndexType & index) const override;
  bool
  IsInsideBuffer(const PointType & point) const override;

  /** How far a sample matters: the kernel's reach plus the prefilter's, so that streaming leaves no seams. */
  SizeType
  GetRadius() const override;

  /** \internal For this module's other classes. */
  const ginterp::detail::Model &
  GetModel() const
  {
    return m_Model;
  }
  void
  SetModel(const ginterp::detail::Model & model);
  /** \internal Null unless the image has pixels. */
  std::shared_ptr<const ginterp::detail::Reader>
  GetReader() const
  {
    return m_Current != nullptr ? m_Cache.reader : nullptr;
  }
  /** \internal Warns, once for each choice of kernels, if one of them jumps. */
  void
  CheckSmoothness() const;

protected:
  GeneralizedInterpolateImageFunction() = default;
  ~GeneralizedInterpolateImageFunction() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** The clone has the same settings and image, and shares the coefficients. */
  LightObject::Pointer
  InternalClone() const override;

private:
  /** Brings the reader up to date, if the image has pixels yet. */
  void
  Refresh();

  /** Throws if the image has not been set, had no pixels then, or lacks this component. */
  const ginterp::detail::Reader &
  RequireReader(unsigned int component) const;

  /** Kept apart, so that the checks above stay small enough to inline. */
  [[noreturn]] void
  RefuseToEvaluate(unsigned int component) const;

  ContinuousIndexType
  IndexOf(const PointType & point) const;

  template <bool VWithHessian>
  void
  EvaluateJet(const ContinuousIndexType & index,
              unsigned int                component,
              double &                    value,
              CovariantVectorType &       gradient,
              HessianType *               hessian) const;

  /** Applies RoundOutput. */
  double
  Rounded(double value) const
  {
    return m_RoundOutput ? std::nearbyint(value) : value;
  }

  ginterp::detail::Model               m_Model;
  ginterp::detail::Options             m_Options;
  bool                                 m_RoundOutput{ false };
  bool                                 m_KeepPreviousCoefficients{ false };
  typename MaskImageType::ConstPointer m_MaskImage;

  detail::Samples                 m_Samples;
  detail::CachedReader            m_Cache;
  detail::CachedReader            m_PreviousCache;
  const ginterp::detail::Reader * m_Current{}; // that in the cache, while it suits the image and settings
  unsigned int                    m_NumberOfComponents{};
  ginterp::detail::Matrix         m_IndexByPoint{}; // the Jacobian of IndexOf
  mutable std::atomic<bool>       m_SmoothnessChecked{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkGeneralizedInterpolateImageFunction.hxx"
#endif

#endif
