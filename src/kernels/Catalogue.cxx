#include "base/Text.h"
#include "ginterp/KernelFamilies.h"
#include "ginterp/OptimizedKernel.h"
#include "kernels/KernelData.h"
#include "kernels/design/Choice.h"
#include "kernels/families/ClassEquations.h"

#include <algorithm>
#include <deque>
#include <functional>
#include <mutex>

namespace ginterp
{
namespace
{
/** Madani's design for sinc, with the published integer samples and order 1. */
Kernel
MakeMadani()
{
  OptimizedKernelOptions options;
  options.samples = { 0.235, 0.484, 0.235 };
  return OptimizeForSinc(options);
}

/** The named kernels. Each is derived when it is first asked for. */
class Catalogue
{
public:
  Catalogue()
  {
    constexpr int highestDegree = 11;
    Add("nearest", [] { return detail::MakeNearestKernel(); });
    Add("linear", [] { return MakeBSpline(1); });
    AddFamily("bspline", MakeBSpline, 0, highestDegree);
    AddFamily("omoms", MakeOMOMS, 0, highestDegree);
    AddFamily("somoms", MakeSOMOMS, 0, highestDegree);
    AddFamily("imoms", MakeIMOMS, 0, highestDegree);
    // DesignKernel finds these for a flat spectrum up to 0.8 pi and 0.9 pi. They are stored so that they never change.
    AddDesign(
      "wideband4", { 5, 4, 1, 2 }, { 0.295934692743484, -0.342169190445918, 0.390720575698829, -0.125648823388906 });
    AddDesign("wideband6",
              { 5, 6, 1, 4 },
              { 0.0687378625729894, 0.299817786064894, 0.0691562441230573, 0.0622881072390596, 0.00943457595568584 });
    // The least bias in registration. LowBiasKernelTest.cxx has the criterion, and derives these again.
    AddDesign(
      "lowbias4",
      { 7, 4, 1, 2 },
      { 0.912235879182484, -4.365912797455, 9.04307642605886, -7.50534963671447, 1.84801014753083, 0.291378318307423 });
    Add("keys", [] { return MakeKeys(); });
    AddInterpolator("keys6", { 3, 6, 1, 4 });
    AddInterpolator("german", { 4, 6, 1, 5 });
    AddInterpolator("dodgson", { 2, 3, 0, 2 });
    Add("schaum", [] { return MakeIMOMS(3); });
    AddInterpolator("meijering5", { 5, 6, 3, 3 });
    AddInterpolator("meijering7", { 7, 8, 5, 3 });
    Add("madani", MakeMadani);
    AddFamily("lanczos", MakeLanczos, 2, 5);
    AddFamily("www", MakeWWW, 3, highestDegree);
    m_SingleCount = m_Entries.size();
    Add("auto", [] { return detail::MakeAutomatic(4); });
    Add("auto6", [] { return detail::MakeAutomatic(6); });
  }

  std::vector<std::string>
  GetNames(bool withAutomatic = true) const
  {
    std::vector<std::string> names;
    for (const Entry & entry : m_Entries)
    {
      names.push_back(entry.name);
    }
    names.resize(withAutomatic ? names.size() : m_SingleCount);
    return names;
  }

  Kernel
  Find(const std::string & name)
  {
    const std::string lower = ToLower(name);
    for (Entry & entry : m_Entries)
    {
      if (entry.name == lower)
      {
        const std::lock_guard lock(entry.mutex);
        if (!entry.kernel)
        {
          entry.kernel = detail::Renamed(entry.make(), entry.name);
        }
        return *entry.kernel;
      }
    }
    throw Error("Unknown kernel " + Quote(name) + ". Did you mean '" + Suggest(lower) +
                "'? `ginterp kernel` lists them all.");
  }

private:
  struct Entry
  {
    std::string             name;
    std::function<Kernel()> make;
    std::mutex              mutex;
    std::optional<Kernel>   kernel;
  };

  /** The nearest name. A family without a degree, or another program's word, gets the usual member. */
  std::string
  Suggest(const std::string & word) const
  {
    const std::pair<const char *, const char *> usual[] = {
      { "bspline", "bspline3" }, { "spline", "bspline3" },    { "cubic", "bspline3" },
      { "quintic", "bspline5" }, { "omoms", "omoms3" },       { "moms", "omoms3" },
      { "somoms", "somoms4" },   { "imoms", "imoms3" },       { "sinc", "lanczos3" },
      { "lanczos", "lanczos3" }, { "bicubic", "keys" },       { "catmullrom", "keys" },
      { "nn", "nearest" },       { "wideband", "wideband4" }, { "nearestneighbor", "nearest" }
    };
    for (const auto & [other, ours] : usual)
    {
      if (word == other)
      {
        return ours;
      }
    }
    return NearestWord(word, GetNames());
  }

  void
  Add(std::string name, std::function<Kernel()> make)
  {
    Entry & entry = m_Entries.emplace_back();
    entry.name = std::move(name);
    entry.make = std::move(make);
  }

  void
  AddFamily(const std::string & family, Kernel (*make)(int), int first, int last)
  {
    for (int member = first; member <= last; ++member)
    {
      Add(family + std::to_string(member), [=] { return make(member); });
    }
  }

  void
  AddInterpolator(const char * name, const KernelClass & kernelClass)
  {
    Add(name, [=] { return detail::MakeOnlyInterpolator(kernelClass, name); });
  }

  void
  AddDesign(const char * name, const KernelClass & kernelClass, const std::vector<double> & coefficients)
  {
    Add(name, [=] { return KernelBasis(kernelClass, Symmetry::Symmetric).Combine(coefficients); });
  }

  std::deque<Entry> m_Entries;
  std::size_t       m_SingleCount{};
};

Catalogue &
TheCatalogue()
{
  // It is never destroyed, because a host's threads may still be at work when the program exits.
  static auto * catalogue = new Catalogue;
  return *catalogue;
}

const Kernel &
DefaultKernel()
{
  static const auto * kernel = new Kernel(MakeOMOMS(3));
  return *kernel;
}
} // namespace

Kernel::Kernel()
  : Kernel(DefaultKernel())
{}

Kernel
Kernel::FromName(const std::string & name)
{
  return TheCatalogue().Find(name);
}

std::vector<std::string>
Kernel::GetNames()
{
  return TheCatalogue().GetNames(false);
}

bool
detail::IsKernelName(const std::string & name)
{
  const auto names = TheCatalogue().GetNames();
  return std::find(names.begin(), names.end(), ToLower(name)) != names.end();
}
} // namespace ginterp
