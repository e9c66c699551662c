#ifndef ginterp_detail_itk_Requests_h
#define ginterp_detail_itk_Requests_h

#include "ginterp/detail/job/Plan.h"
#include "ginterp/detail/itk/ImageViews.h"

#include "itkOutputWindow.h"

#include <set>
#include <sstream>
#include <utility>
#include <locale>

/** What the ITK classes have in common: how they word a request, and how they report on it. */

namespace itk::detail
{
/** The request to resample `input` into a TOutputImage with this model and these other options. */
template <typename TOutputImage, typename TInputImage>
ginterp::detail::Request
RequestFor(const TInputImage &              input,
           const ginterp::detail::Model &   model,
           const ginterp::detail::Options & options = {})
{
  ginterp::detail::Request request;
  static_cast<ginterp::detail::Options &>(request) = options;
  request.conventions.referenceSetsTime = true;
  ginterp::detail::Spellings & spellings = request.conventions.spellings;
  spellings.spacing = "OutputSpacing";
  spellings.factor = "A scale factor";
  spellings.fill = "DefaultPixelValue";
  spellings.reorient = "ReorientOn";
  spellings.bounded = "BoundedOn()";
  spellings.antialiasOn = "AntialiasOn()";
  spellings.antialiasOff = "AntialiasOff()";

  request.input = InfoOf(input);
  request.outputType = ScalarTypeOfImage<TOutputImage>;
  request.kernels.assign(model.kernels.begin(), model.kernels.begin() + TInputImage::ImageDimension);
  request.boundary = model.boundary;
  request.doublePrecision = model.doublePrecision;
  return request;
}

/** The request to read the buffered region of `input` at points. */
template <typename TInputImage>
ginterp::detail::Request
FunctionRequestFor(const TInputImage &              input,
                   const ginterp::detail::Model &   model,
                   const ginterp::detail::Options & options = {})
{
  auto request = RequestFor<Image<double, TInputImage::ImageDimension>>(input, model, options);
  request.product = ginterp::detail::Product::Function;
  request.input.grid.box = BoxOf(input.GetBufferedRegion());
  return request;
}

/** Prints the options that are switched on. */
inline void
PrintSwitches(std::ostream & os, Indent indent, const ginterp::detail::Options & options)
{
  ForEachOption(options, [&](std::string name, [[maybe_unused]] const auto & value) {
    using Value = std::decay_t<decltype(value)>;
    if constexpr (std::is_same_v<Value, bool> || std::is_same_v<Value, std::optional<bool>>)
    {
      if (value == true)
      {
        name.front() = std::toupper(name.front(), std::locale::classic());
        os << indent << name << ": On\n";
      }
    }
  });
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
    m_EarlierCodes = std::exchange(m_Codes, {});
    Add(filter, findWarnings());
  }

  /** Also for those that only the work reveals. */
  void
  Add(const Object & filter, const ginterp::detail::Warnings & warnings)
  {
    for (const ginterp::detail::Warning & warning : warnings)
    {
      if (m_Codes.insert(warning.code).second && m_EarlierCodes.count(warning.code) == 0 &&
          Object::GetGlobalWarningDisplay())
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
  std::set<std::string>           m_EarlierCodes;
};
} // namespace itk::detail

#endif
