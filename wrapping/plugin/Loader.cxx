// The library that ITK finds in ITK_AUTOLOAD_PATH. It links no ITK, so it can never bring a second one into the host.
//
// It has no itkLoad, since that function cannot decline: ITK uses its result as a factory of ITK's own version. The
// work happens as ITK opens this library, which it then closes. The factory's library stays open for good, because
// objects may outlive ITK's list of factories.
#include "itkConfigure.h"

#include <dlfcn.h>

#include <cstdio>
#include <string>

#define GINTERP_QUOTE(word) #word
#define GINTERP_TEXT_OF(macro) GINTERP_QUOTE(macro)

namespace
{
void
Decline(const std::string & reason)
{
  static_cast<void>(std::fprintf(stderr, "ginterp plug-in: not loaded: %s\n", reason.c_str()));
}

/** Empty if `library` has no ITK in reach. */
std::string
ItkVersionIn(void * library)
{
  // The symbol of itk::Version::GetITKVersion(). Slicer renames the namespace with a macro.
  const std::string space = GINTERP_TEXT_OF(itk);
  void *            function =
    dlsym(library, ("_ZN" + std::to_string(space.size()) + space + "7Version13GetITKVersionEv").c_str());
  return function != nullptr ? reinterpret_cast<const char * (*)()>(function)() : "";
}

[[gnu::constructor]] void
LoadFactory()
{
  void *            common = dlopen(GINTERP_ITK_LIBRARY, RTLD_LAZY | RTLD_NOLOAD);
  const std::string version = ItkVersionIn(common != nullptr ? common : RTLD_DEFAULT);
  if (common == nullptr || version != GINTERP_ITK_VERSION)
  {
    const bool other = !version.empty() && version != GINTERP_ITK_VERSION;
    Decline("it was built for the shared libraries of ITK " GINTERP_ITK_VERSION ", and this program " +
            (other ? "has ITK " + version + "; build it against that one." : "does not use them."));
    return;
  }
  Dl_info self{};
  dladdr(reinterpret_cast<void *>(&LoadFactory), &self);
  const std::string path = self.dli_fname;
  void * factory = dlopen((path.substr(0, path.rfind('/') + 1) + GINTERP_FACTORY).c_str(), RTLD_NOW | RTLD_LOCAL);
  void * entry = factory != nullptr ? dlsym(factory, "ginterpRegisterFactory") : nullptr;
  if (entry == nullptr)
  {
    Decline(dlerror());
    return;
  }
  reinterpret_cast<void (*)()>(entry)();
}
} // namespace
