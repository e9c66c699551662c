#ifndef ginterp_detail_itk_InterpolatorHolder_h
#define ginterp_detail_itk_InterpolatorHolder_h

#include "itkGeneralizedInterpolateImageFunction.h"

/** What the image functions that pass their work on to a GeneralizedInterpolateImageFunction have in common. */
namespace itk::detail
{
inline constexpr const char * BoundedMetricRefusal =
  "A metric cannot take a bounded interpolator, whose values can jump at the face of a cell; call BoundedOff(), and "
  "bound only the final resampling.";

/** The holders serve metrics. They check again when they get an image, since the setting may have changed by then. */
template <typename TInterpolator>
void
RequireUnbounded(const TInterpolator & interpolator)
{
  if (interpolator.GetBounded())
  {
    itkGenericExceptionMacro(<< BoundedMetricRefusal);
  }
}

/** Sets `member`, and gives it the holder's image if there is one. */
template <typename THolder, typename TInterpolator>
void
ReplaceInterpolator(THolder & holder, SmartPointer<TInterpolator> & member, TInterpolator * interpolator)
{
  if (interpolator == nullptr)
  {
    itkGenericExceptionMacro(<< "The interpolator is null; make one with GeneralizedInterpolateImageFunction::New().");
  }
  RequireUnbounded(*interpolator);
  if (member != interpolator)
  {
    member = interpolator;
    holder.Modified();
  }
  if (holder.GetInputImage() != nullptr)
  {
    interpolator->SetInputImage(holder.GetInputImage());
  }
}

template <typename THolder>
typename THolder::Pointer
CloneWithInterpolator(const THolder & holder)
{
  typename THolder::Pointer clone = dynamic_cast<THolder *>(holder.CreateAnother().GetPointer());
  clone->SetInterpolator(holder.GetInterpolator()->Clone());
  clone->SetInputImage(holder.GetInputImage());
  return clone;
}
} // namespace itk::detail

#endif
