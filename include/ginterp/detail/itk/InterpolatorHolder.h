#ifndef ginterp_detail_itk_InterpolatorHolder_h
#define ginterp_detail_itk_InterpolatorHolder_h

#include "itkGeneralizedInterpolateImageFunction.h"

/** What the image functions that pass their work on to a GeneralizedInterpolateImageFunction have in common. */
namespace itk::detail
{
/** Sets `member`, and gives it the holder's image if there is one. */
template <typename THolder, typename TInterpolator>
void
ReplaceInterpolator(THolder & holder, SmartPointer<TInterpolator> & member, TInterpolator * interpolator)
{
  if (interpolator == nullptr)
  {
    itkGenericExceptionMacro(<< "The interpolator is null; make one with GeneralizedInterpolateImageFunction::New().");
  }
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
