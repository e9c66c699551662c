#ifndef itkOptimizedKernelInterpolateImageFunction_h
#define itkOptimizedKernelInterpolateImageFunction_h

#include "ginterp/OptimizedKernel.h"
#include "itkGeneralizedInterpolateImageFunction.h"

namespace itk
{
/** \class OptimizedKernelInterpolateImageFunction
 * \brief Interpolates with a kernel that is designed for a target filter or a training image.
 *
 * The design is that of Madani, Ayremlou, Amini and Marvasti, "Optimized compact-support interpolation kernels". By
 * default it imitates sinc with 4 taps and keeps a constant constant. That suits one enlargement; its gain of up to
 * 9% compounds over repeated resampling.
 *
 * Each setter designs the kernel again, for every axis. If it throws, nothing has changed.
 *
 * \sa NonSeparableInterpolateImageFunction
 * \ingroup ImageFunctions ImageInterpolators
 * \ingroup GeneralizedInterpolation
 */
template <typename TInputImage, typename TCoordinate = double>
class ITK_TEMPLATE_EXPORT OptimizedKernelInterpolateImageFunction
  : public GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(OptimizedKernelInterpolateImageFunction);

  using Self = OptimizedKernelInterpolateImageFunction;
  using Superclass = GeneralizedInterpolateImageFunction<TInputImage, TCoordinate>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using InputImageType = TInputImage;
  using TargetFilterType = std::function<double(double)>;

  itkNewMacro(Self);
  itkGeneralizedTypeMacro(OptimizedKernelInterpolateImageFunction, GeneralizedInterpolateImageFunction);

  /** Imitate this impulse response, which is 1 at 0 and 0 at the other integers. Null stands for sinc. It replaces
   * any training image. */
  void
  SetTargetFilter(const TargetFilterType & target);

  /** Suit images like this one, but `factor` times coarser. The pixels (of several components, the first) are copied
   * now. It replaces any target filter; null returns to sinc. */
  void
  SetTrainingImage(const InputImageType * image, double factor = 2);

  /** The taps per axis: even, from 2 to 12. The default is 4. A new value discards any integer samples. */
  void
  SetSupport(int support);
  int
  GetSupport() const
  {
    return m_Design.options.support;
  }

  /** Polynomials of lower degree are reproduced. The default is 1; with 0, a constant image comes out rippled. */
  void
  SetOrder(int order);
  int
  GetOrder() const
  {
    return m_Design.options.order;
  }

  /** Fixes the kernel's integer samples, and its support at one more than their number. With none, the default, the
   * best are searched for. */
  void
  SetIntegerSamples(const std::vector<double> & samples);
  const std::vector<double> &
  GetIntegerSamples() const
  {
    return m_Design.options.samples;
  }

protected:
  OptimizedKernelInterpolateImageFunction();
  ~OptimizedKernelInterpolateImageFunction() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  LightObject::Pointer
  InternalClone() const override;

private:
  struct Design
  {
    ginterp::OptimizedKernelOptions              options;
    TargetFilterType                             target;
    std::shared_ptr<const ginterp::TrainingData> training;
    double                                       factor{ 2 };
  };

  void
  Apply(const Design & design);

  Design m_Design;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkOptimizedKernelInterpolateImageFunction.hxx"
#endif

#endif
