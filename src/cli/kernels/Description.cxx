#include "cli/kernels/Description.h"

#include "base/Text.h"
#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/KernelData.h"
#include "kernels/file/KernelFormat.h"
#include "numerics/Numerics.h"

#include <cmath>
#include <iomanip>

namespace ginterp::cli
{
namespace
{
Fact
Text(const std::string & key, const std::string & label, const std::string & text)
{
  return { key, detail::ToJson(text), label, Printable(text) };
}

Fact
Integer(const std::string & key, const std::string & label, int value, const std::string & note = "")
{
  return { key, std::to_string(value), label, std::to_string(value) + note };
}

Fact
Number(const std::string & key, const std::string & label, double value, const std::string & note = "")
{
  return { key, detail::ToJson(value), label, ToText(value) + note };
}

Fact
YesOrNo(const std::string & key, const std::string & label, bool value)
{
  return { key, value ? "true" : "false", label, value ? "yes" : "no" };
}

Fact
List(const std::string & key, const std::string & label, const Facts & entries)
{
  std::vector<std::string> json;
  std::vector<std::string> text;
  for (const Fact & entry : entries)
  {
    json.push_back(entry.json);
    text.push_back(entry.text);
  }
  return { key, "[" + Join(json, ", ") + "]", label, entries.empty() ? "none" : Join(text, ", ") };
}

Fact
Numbers(const std::string & key, const std::string & label, const std::vector<double> & values)
{
  Facts entries;
  for (const double value : values)
  {
    entries.push_back({ "", detail::ToJson(value), "", ToText(value, 12) });
  }
  return List(key, label, entries);
}

/** In JSON, a real pole is a number and a complex one a pair. */
Fact
Poles(const Kernel & kernel)
{
  Facts poles;
  for (const auto & pole : kernel.GetPoles())
  {
    Fact & fact = poles.emplace_back(Number("", "", pole.real()));
    if (pole.imag() != 0)
    {
      fact.json = Numbers("", "", { pole.real(), pole.imag() }).json;
      fact.text += (pole.imag() > 0 ? "+" : "") + ToText(pole.imag()) + "j";
    }
  }
  return List("poles", "Poles", poles);
}

/** What depends on the prefilter. Without one, each is null. */
Facts
PrefilterFacts(const Kernel & kernel)
{
  const std::string & instability = detail::KernelAccess::Data(kernel).instability;
  const auto          measure = [&](double (*function)(const Kernel &)) {
    return instability.empty() ? function(kernel) : std::nan("");
  };
  const auto sincSnr = [](const Kernel & k) { return -10 * std::log10(PredictedError(k, Spectrum::FromBand(1))); };
  return {
    instability.empty() ? Poles(kernel) : Fact{ "poles", "null", "Poles", instability },
    Number("C_L", "C_L", LeastSquaresConstant(kernel), " (least squares)"),
    Number("C_int", "C_int", measure(InterpolationConstant), " (interpolation)"),
    Number("sinc_snr_db", "SNR against sinc", measure(sincSnr), " dB"),
    Number("peak_gain", "Peak gain", measure(PeakGain)),
    Number("noise_gain", "Noise gain", measure(NoiseGain), " (mean over offsets)"),
    Number("prefilter_noise_gain", "Prefilter noise gain", measure(PrefilterNoiseGain)),
  };
}

Facts
SeparableFacts(const Kernel & kernel, const std::vector<double> & positions)
{
  Facts facts{
    Text("name", "Name", kernel.GetName()),
    Integer("degree", "Degree", kernel.GetDegree()),
    Integer("support", "Support", kernel.GetSupport(), " (taps per axis)"),
    Integer("regularity",
            "Regularity",
            kernel.GetRegularity(),
            kernel.GetRegularity() < 0 ? " (it jumps)" : " (continuous derivatives)"),
    Integer("order", "Order", kernel.GetOrder(), kernel.GetOrder() == 0 ? " (a constant comes out rippled)" : ""),
    YesOrNo("symmetric", "Symmetric", kernel.IsSymmetric()),
    YesOrNo("interpolating", "Interpolating", kernel.IsInterpolating()),
  };
  const Facts more = PrefilterFacts(kernel);
  facts.insert(facts.end(), more.begin(), more.end());
  facts.push_back(Number("sampling_gain",
                         "Sampling gain",
                         kernel.GetOrder() > 0 ? SamplingGain(kernel) : std::nan(""),
                         " (over the B-spline of its order)"));
  if (kernel.GetOrder() == kernel.GetSupport() && kernel.GetOrder() == kernel.GetDegree() + 1)
  {
    facts.push_back(Numbers("lambda", "MOMS lambda", GetMOMSLambda(kernel)));
  }
  std::vector<double> values;
  values.reserve(positions.size());
  for (const double x : positions)
  {
    values.push_back(kernel.Evaluate(x));
  }
  if (!values.empty())
  {
    facts.push_back(Numbers("values", "Values", values));
  }
  return facts;
}

Facts
NonSeparableFacts(const NonSeparableKernel & kernel, const std::vector<double> & positions)
{
  Facts facts{
    Text("name", "Name", kernel.GetName()),
    Text("type", "Type", "non-separable"),
    Integer("degree", "Degree", kernel.GetDegree()),
    Integer("support", "Support", kernel.GetSupport(), " (taps per axis)"),
    Integer("prefilter_reach", "Prefilter reach", kernel.GetPrefilterReach(), " pixels"),
  };
  if (positions.size() % 2 != 0)
  {
    throw Error("A non-separable kernel is 2-D; give --at pairs of numbers, X,Y,X,Y and so on.");
  }
  std::vector<double> values;
  for (std::size_t i = 0; i < positions.size(); i += 2)
  {
    values.push_back(kernel.Evaluate(positions[i], positions[i + 1]));
  }
  if (!values.empty())
  {
    facts.push_back(Numbers("values", "Values", values));
  }
  return facts;
}

/** The dimension of the interpolating kernels, as null if there are none. */
Fact
InterpolatorFreedom(const KernelClass & kernelClass, Symmetry symmetry)
{
  try
  {
    const int freedom = static_cast<int>(FindInterpolators(kernelClass, symmetry).directions.size());
    return { "interpolator_freedom",
             std::to_string(freedom),
             "Interpolating kernels",
             freedom == 0 ? "exactly one" : Concatenate("a family of dimension ", freedom) };
  }
  catch (const Error &)
  {
    return { "interpolator_freedom", "null", "Interpolating kernels", "none" };
  }
}
} // namespace

Facts
FactsOf(const detail::AnyKernel & kernel, const std::vector<double> & positions)
{
  const auto * separable = std::get_if<Kernel>(&kernel);
  return separable != nullptr ? SeparableFacts(*separable, positions)
                              : NonSeparableFacts(std::get<NonSeparableKernel>(kernel), positions);
}

Facts
ResponseOf(const Kernel & kernel, const std::vector<double> & frequencies)
{
  const auto tabulate = [&](const char * key, const char * label, double (*function)(const Kernel &, double)) {
    Facts entries;
    for (const double frequency : frequencies)
    {
      entries.push_back(Number("", "", function(kernel, frequency * detail::Pi)));
    }
    return List(key, label, entries);
  };
  return { tabulate(
             "gain", "Gain", [](const Kernel & k, double omega) { return std::abs(CardinalResponse(k, omega)); }),
           tabulate("E_int", "E_int", InterpolationError),
           tabulate("E_min", "E_min", LeastSquaresError) };
}

Facts
FactsOf(const KernelClass & kernelClass, Symmetry symmetry)
{
  const KernelBasis basis(kernelClass, symmetry);
  Facts             names;
  for (const Kernel & function : basis.GetFunctions())
  {
    names.push_back(Text("", "", function.GetName()));
  }
  const auto [n, w, r, l] = kernelClass;
  return {
    { "class", Concatenate("[", n, ", ", w, ", ", r, ", ", l, "]"), "Class {N,W,R,L}", Concatenate(kernelClass) },
    Integer("parameters", "Parameters", static_cast<int>(names.size())),
    List("basis", symmetry == Symmetry::Symmetric ? "Symmetric basis" : "Basis", names),
    InterpolatorFreedom(kernelClass, symmetry)
  };
}

Fact
CoefficientsOf(const Kernel & kernel, const KernelClass & kernelClass, Symmetry symmetry)
{
  return Numbers("coefficients", "Coefficients", KernelBasis(kernelClass, symmetry).Decompose(kernel));
}

std::string
FormatFacts(const Facts & facts)
{
  std::string text;
  for (const Fact & fact : facts)
  {
    const bool undefined = fact.text.rfind("nan", 0) == 0 && fact.json == "null";
    text += undefined ? "" : Concatenate(std::left, std::setw(23), fact.label, fact.text, '\n');
  }
  return text;
}

std::string
FormatFactsAsJson(const Facts & facts)
{
  std::vector<std::string> fields;
  for (const Fact & fact : facts)
  {
    fields.push_back(detail::ToJson(fact.key) + ": " + fact.json);
  }
  return "{" + Join(fields, ", ") + "}";
}

std::string
FormatCatalogue()
{
  std::string table = "Name        Taps  Degree  Regularity  Order  Prefilter  SNR up to 0.8 Nyquist\n";
  for (const std::string & name : Kernel::GetNames())
  {
    const Kernel kernel = Kernel::FromName(name);
    const double snr = -10 * std::log10(PredictedError(kernel, Spectrum::FromBand(0.8)));
    table += Concatenate(std::left,
                         std::setw(12),
                         name,
                         std::right,
                         std::setw(4),
                         kernel.GetSupport(),
                         std::setw(8),
                         kernel.GetDegree(),
                         std::setw(12),
                         kernel.GetRegularity(),
                         std::setw(7),
                         kernel.GetOrder(),
                         std::setw(11),
                         kernel.IsInterpolating() ? "no" : "yes",
                         std::setw(20),
                         FormatFixed(snr, 1),
                         " dB\n");
  }
  return table + "\nThe default is omoms3. auto and auto6 choose a kernel of 4 or 6 taps for each\n"
                 "axis of an image. 'ginterp kernel NAME' describes a kernel, and 'ginterp compare\n"
                 "IMAGE' tries them on your data.\n";
}

std::vector<detail::AnyKernel>
FunctionsOf(const detail::AnyKernel & kernel)
{
  const auto * line = std::get_if<Kernel>(&kernel);
  if (line != nullptr && detail::KindOf(*line) == detail::KernelKind::ByAxis)
  {
    const auto & members = detail::KernelAccess::Data(*line).members;
    return { members.begin(), members.end() };
  }
  if (line != nullptr)
  {
    detail::SingleDataOf(*line);
  }
  return { kernel };
}

KernelClass
ToKernelClass(const std::vector<int> & numbers)
{
  if (numbers.size() != 4)
  {
    throw Error("--class takes four numbers: degree, support, regularity and order, such as 3,4,1,3");
  }
  return { numbers[0], numbers[1], numbers[2], numbers[3] };
}
} // namespace ginterp::cli
