#ifndef itkOptimizedKernelInterpolateImageFunction_hxx
#define itkOptimizedKernelInterpolateImageFunction_hxx

#include "itkOptimizedKernelInterpolateImageFunction.h" // ITK 5.2's header test includes this file first

namespace itk
{
template <typename TInputImage, typename TCoordinate>
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::OptimizedKernelInterpolateImageFunction()
{
  static const ginterp::Kernel forSinc = ginterp::OptimizeForSinc();
  this->SetKernel(forSinc);
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::SetTargetFilter(const TargetFilterType & target)
{
  Design design = m_Design;
  design.target = target;
  design.training.reset();
  this->Apply(design);
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::SetTrainingImage(const InputImageType * image,
                                                                                    double                 factor)
{
  Design design = m_Design;
  design.target = nullptr;
  design.training.reset();
  design.factor = factor;
  if (image != nullptr)
  {
    const auto & region = image->GetBufferedRegion();
    if (region.GetNumberOfPixels() == 0 || image->GetBufferPointer() == nullptr)
    {
      itkGenericExceptionMacro(<< "The training image has no pixels; update it first.");
    }
    auto data = std::make_shared<ginterp::TrainingData>();
    data->size.assign(region.GetSize().begin(), region.GetSize().end());
    data->samples.resize(region.GetNumberOfPixels());
    const auto *       scalars = reinterpret_cast<const detail::ComponentOf<TInputImage> *>(image->GetBufferPointer());
    const unsigned int components = image->GetNumberOfComponentsPerPixel();
    for (std::size_t i = 0; i < data->samples.size(); ++i)
    {
      data->samples[i] = static_cast<double>(scalars[i * components]);
    }
    design.training = std::move(data);
  }
  this->Apply(design);
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::SetSupport(int support)
{
  if (support != this->GetSupport())
  {
    Design design = m_Design;
    design.options.support = support;
    design.options.samples.clear();
    this->Apply(design);
  }
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::SetOrder(int order)
{
  if (order != this->GetOrder())
  {
    Design design = m_Design;
    design.options.order = order;
    this->Apply(design);
  }
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::SetIntegerSamples(
  const std::vector<double> & samples)
{
  Design design = m_Design;
  design.options.samples = samples;
  design.options.support = samples.empty() ? this->GetSupport() : static_cast<int>(samples.size()) + 1;
  this->Apply(design);
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::Apply(const Design & design)
{
  this->SetKernel(detail::WithItkExceptions(this->GetNameOfClass(), [&] {
    if (design.training)
    {
      return ginterp::OptimizeForSignal(*design.training, design.factor, design.options);
    }
    return design.target ? ginterp::OptimizeForFilter(design.target, design.options)
                         : ginterp::OptimizeForSinc(design.options);
  }));
  m_Design = design;
}

template <typename TInputImage, typename TCoordinate>
LightObject::Pointer
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::InternalClone() const
{
  LightObject::Pointer another = Superclass::InternalClone();
  dynamic_cast<Self &>(*another).m_Design = m_Design;
  return another;
}

template <typename TInputImage, typename TCoordinate>
void
OptimizedKernelInterpolateImageFunction<TInputImage, TCoordinate>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Target: " << (m_Design.training ? "training image" : (m_Design.target ? "filter" : "sinc")) << '\n';
  os << indent << "TrainingFactor: " << m_Design.factor << '\n';
  os << indent << "Support: " << this->GetSupport() << '\n';
  os << indent << "Order: " << this->GetOrder() << '\n';
  os << indent << "IntegerSamples:" << (this->GetIntegerSamples().empty() ? " (searched)" : "");
  for (const double sample : this->GetIntegerSamples())
  {
    os << ' ' << sample;
  }
  os << '\n';
}
} // namespace itk

#endif
