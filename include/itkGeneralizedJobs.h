#ifndef itkGeneralizedJobs_h
#define itkGeneralizedJobs_h

#include "ginterp/detail/CheckedJob.h"
#include "itkGeneralizedImageViews.h"

#include "itkOutputWindow.h"

#include <set>
#include <sstream>
#include <utility>

/** What the filters that resample have in common: how they word a request, and how they report on it. */

namespace itk::detail
{
/** The request to resample `input` into a TOutputImage with this model, and with nothing else asked. */
template <typename TOutputImage, typename TInputImage>
ginterp::detail::Request
RequestFor(const TInputImage & input, const ginterp::detail::Model & model)
{
  ginterp::detail::Request request;
  request.conventions.referenceSetsTime = true;
  ginterp::detail::Spellings & spellings = request.conventions.spellings;
  spellings.spacing = "OutputSpacing";
  spellings.factor = "A scale factor";
  spellings.fill = "DefaultPixelValue";
  spellings.antialiasOn = "AntialiasOn()";
  spellings.antialiasOff = "AntialiasOff()";

  request.input = InfoOf(input);
  request.outputType = ScalarTypeOfImage<TOutputImage>;
  request.kernels.assign(model.kernels.begin(), model.kernels.begin() + TInputImage::ImageDimension);
  request.boundary = model.boundary;
  request.doublePrecision = model.doublePrecision;
  return request;
}

/** For the filters that derive the output's grid from the input's. */
template <typename TInputImage>
void
RequireRegularGrid()
{
  if constexpr (HasSpecialCoordinates<TInputImage>)
  {
    throw ginterp::Error(
      "The input has special coordinates, and so no spacing to change; use GeneralizedResampleImageFilter.");
  }
}

/** Shows each of a filter's warnings once, for as long as its cause lasts: not for each piece, nor for each update. */
class WarningLog
{
public:
  /** Calls `findWarnings` unless nothing has changed, in the filter or upstream, since the last time. */
  template <typename TFind>
  void
  Report(const Object & filter, const DataObject & output, const TFind & findWarnings)
  {
    if (std::exchange(m_Time, output.GetPipelineMTime()) == output.GetPipelineMTime())
    {
      return;
    }
    const std::set<std::string> shown = std::exchange(m_Codes, {});
    for (const ginterp::detail::Warning & warning : findWarnings())
    {
      if (m_Codes.insert(warning.code).second && shown.count(warning.code) == 0 && Object::GetGlobalWarningDisplay())
      {
        std::ostringstream text;
        text << "WARNING: " << filter.GetNameOfClass() << " (" << &filter << "): " << warning.GetText() << "\n\n";
        OutputWindowDisplayWarningText(text.str().c_str());
      }
    }
  }

private:
  std::optional<ModifiedTimeType> m_Time;
  std::set<std::string>           m_Codes;
};
} // namespace itk::detail

#endif
