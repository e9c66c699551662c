#include "StockWeightings.h"

namespace itk::detail::plugin
{
namespace
{
using ginterp::detail::ItkWeighting;

/** A class template's name without its namespace, and its arguments. */
struct TemplateName
{
  std::string              name;
  std::vector<std::string> arguments;
};

/** Splits a type's name. The result has no name unless it is a template of ITK's. */
TemplateName
Parse(const std::string & type)
{
  const auto open = type.find('<');
  const auto colon = type.rfind("::", open);
  if (open == std::string::npos || colon == std::string::npos || type.find("itk::") > colon)
  {
    return {};
  }
  TemplateName parsed{ type.substr(colon + 2, open - colon - 2), { "" } };
  int          depth = 1;
  for (const char letter : type.substr(open + 1))
  {
    depth += int{ letter == '<' } - int{ letter == '>' };
    if (depth == 0)
    {
      break;
    }
    if (depth == 1 && letter == ',')
    {
      parsed.arguments.emplace_back();
    }
    else
    {
      parsed.arguments.back() += letter;
    }
  }
  return parsed;
}

/** The arguments are the image, the radius, the window, the boundary condition and the coordinates' type. */
std::optional<ItkWeighting>
WindowedSincOf(const std::vector<std::string> & arguments)
{
  constexpr std::pair<const char *, ItkWeighting::Kind> windows[]{
    { "BlackmanWindowFunction", ItkWeighting::Kind::Blackman },
    { "CosineWindowFunction", ItkWeighting::Kind::Cosine },
    { "HammingWindowFunction", ItkWeighting::Kind::Hamming },
    { "LanczosWindowFunction", ItkWeighting::Kind::Lanczos },
    { "WelchWindowFunction", ItkWeighting::Kind::Welch }
  };
  const TemplateName window = Parse(arguments.at(2));
  const std::string  boundary = Parse(arguments.at(3)).name;
  ItkWeighting       weighting;
  weighting.radius = std::stoi(arguments.at(1));
  weighting.padsWithZeros = boundary == "ConstantBoundaryCondition";
  for (const auto & [name, kind] : windows)
  {
    if (window.name == name && std::stoi(window.arguments.front()) == weighting.radius &&
        (weighting.padsWithZeros || boundary == "ZeroFluxNeumannBoundaryCondition"))
    {
      weighting.kind = kind;
      return weighting;
    }
  }
  return std::nullopt;
}
} // namespace

std::optional<ItkWeighting>
WeightingOfType(const std::type_info & interpolator)
{
  const TemplateName type = Parse(ReadableName(interpolator.name()));
  if (type.name == "WindowedSincInterpolateImageFunction")
  {
    return WindowedSincOf(type.arguments);
  }
  if (type.name == "LabelImageGenericInterpolateImageFunction" &&
      type.arguments.at(1).find("itk::LinearInterpolateImageFunction") != std::string::npos)
  {
    ItkWeighting weighting;
    weighting.votes = true;
    return weighting;
  }
  return std::nullopt;
}
} // namespace itk::detail::plugin
