#include "io/MachineMemory.h"

#include "itksys/SystemInformation.hxx"

#include <algorithm>
#include <fstream>
#include <limits>

namespace ginterp::io
{
double
MachineMemory()
{
  const auto kibibytes = itksys::SystemInformation().GetProcMemoryAvailable();
  double     bytes = kibibytes > 0 ? 1024 * static_cast<double>(kibibytes) : std::numeric_limits<double>::infinity();
  // A container's limit, under either version of Linux's control groups.
  for (const char * path : { "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes" })
  {
    if (double limit = 0; std::ifstream(path) >> limit)
    {
      bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}
} // namespace ginterp::io
