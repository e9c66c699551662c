// With this definition in the program, the linker leaves out the one in ginterp-io, and all the libraries behind it.

#include "base/Text.h"
#include "io/LibraryFormats.h"

#include <dlfcn.h>

namespace ginterp::io
{
const LibraryFormats &
GetLibraryFormats()
{
  static const LibraryFormats * const formats = [] {
    void * const module = dlopen(GINTERP_FORMATS_MODULE, RTLD_LAZY);
    void * const entry = module != nullptr ? dlsym(module, "GinterpLibraryFormats") : nullptr;
    if (entry == nullptr)
    {
      Refuse("Cannot load the code for this file format (", dlerror(), "); install ginterp with cmake --install.");
    }
    const LibraryFormats * loaded = reinterpret_cast<const LibraryFormats * (*)()>(entry)();
    loaded->setCrashGuard(GetCrashGuard());
    loaded->getStaging() = StagedFile::GetStaging();
    return loaded;
  }();
  return *formats;
}
} // namespace ginterp::io
