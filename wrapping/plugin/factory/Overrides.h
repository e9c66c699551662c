#ifndef ginterp_plugin_Overrides_h
#define ginterp_plugin_Overrides_h

#include "ginterp/detail/itk/Macros.h"

#include "itkCreateObjectFunction.h"

#include <functional>
#include <optional>
#include <vector>

/** Each override is a subclass of the ITK class that it stands for, its `Stock`, and keeps that class's name. */
namespace itk::detail::plugin
{
struct Override
{
  const std::type_info &            stock;
  const std::type_info &            ours;
  CreateObjectFunctionBase::Pointer create;
};
using Overrides = std::vector<Override>;

template <typename... TOurs>
void
Add(Overrides & overrides)
{
  (overrides.push_back(
     { typeid(typename TOurs::Stock), typeid(TOurs), CreateObjectFunction<TOurs>::New().GetPointer() }),
   ...);
}

void
AddResamplers(Overrides & overrides);

void
AddFieldFilters(Overrides & overrides);

void
AddMetrics(Overrides & overrides);

void
AddSplineFilters(Overrides & overrides);

void
AddGaussians(Overrides & overrides);

void
AddHistograms(Overrides & overrides);

/** A type's name as it is written in C++, but for the compiler's own spacing and suffixes. */
std::string
ReadableName(const char * typeName);

/** Whether GINTERP_PLUGIN_LOG is set. */
bool
Logs();

/** If so, prints a line about the class with this type name, unless that line has been printed before. */
void
Log(const char * typeName, const std::string & text);

/** Logs that the engine did the work, or else the obstacle that left it to ITK. Returns whether there is none. */
bool
Decide(const std::type_info & stock, const std::string & obstacle);

/** Calls `run`, unless there is an obstacle. Returns false if ITK must do the work, also when the engine refuses it. */
bool
Replaces(const std::type_info & stock, const char * obstacle, const std::function<void()> & run);

/** The kernel that GINTERP_PLUGIN_KERNEL puts in the place of linear interpolation. */
const std::optional<ginterp::Kernel> &
UpgradeKernel();

/** Whether GINTERP_PLUGIN_BOUNDED is set. */
bool
BoundsResampling();

/** Says once, with or without the log, that a B-spline was not bounded after all. */
void
WarnOfUnboundedSpline();
} // namespace itk::detail::plugin

#endif
