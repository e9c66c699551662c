// The entry to the module that Loader.cxx opens. The module has its own copy of all that it calls.

#include "io/LibraryFormats.h"

extern "C" const ginterp::io::LibraryFormats *
GinterpLibraryFormats()
{
  return &ginterp::io::GetLibraryFormats();
}
