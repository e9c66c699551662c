#include "ginterp/KernelFile.h"

#include "base/Path.h"
#include "base/StagedFile.h"
#include "base/Text.h"
#include "base/TextFile.h"
#include "kernels/KernelData.h"
#include "kernels/file/KernelFormat.h"


namespace ginterp
{
namespace
{
constexpr std::size_t LargestFile = 1 << 20;

Error
FileError(const char * verb, const std::string & path, const std::string & reason)
{
  return Error{ std::string("Cannot ") + verb + " the kernel file " + Quote(path) + ": " + reason };
}

detail::AnyKernel
Read(const std::string & path)
{
  try
  {
    return detail::ParseKernel(detail::ReadSmallFile(path, LargestFile));
  }
  catch (const Error & error)
  {
    throw FileError("read", path, error.what());
  }
}

void
Write(const detail::AnyKernel & kernel, const std::string & path)
{
  std::string text;
  try
  {
    text = detail::FormatKernel(kernel);
  }
  catch (const Error & error)
  {
    throw FileError("write", path, error.what());
  }
  StagedFile(path).CommitText(text);
}
} // namespace

Kernel
ReadKernelFile(const std::string & path)
{
  const detail::AnyKernel kernel = Read(path);
  if (!std::holds_alternative<Kernel>(kernel))
  {
    throw FileError("use",
                    path,
                    "field 'type' is 'non-separable', which only `ginterp resample` and "
                    "NonSeparableInterpolateImageFunction take, as their one kernel.");
  }
  return std::get<Kernel>(kernel);
}

NonSeparableKernel
ReadNonSeparableKernelFile(const std::string & path)
{
  const detail::AnyKernel kernel = Read(path);
  if (!std::holds_alternative<NonSeparableKernel>(kernel))
  {
    throw FileError("use", path, "field 'type' is not 'non-separable'; read it with ReadKernelFile.");
  }
  return std::get<NonSeparableKernel>(kernel);
}

void
WriteKernelFile(const Kernel & kernel, const std::string & path)
{
  Write(kernel, path);
}

void
WriteKernelFile(const NonSeparableKernel & kernel, const std::string & path)
{
  Write(kernel, path);
}

Kernel
KernelFromNameOrFile(const std::string & nameOrPath)
{
  std::error_code ignored;
  const bool      isFile =
    !detail::IsKernelName(nameOrPath) && (nameOrPath.find_first_of("./\\") != std::string::npos ||
                                          std::filesystem::is_regular_file(PathOf(nameOrPath), ignored));
  return isFile ? ReadKernelFile(nameOrPath) : Kernel::FromName(nameOrPath);
}

bool
IsNonSeparableKernelFile(const std::string & nameOrPath)
{
  std::error_code ignored;
  return !detail::IsKernelName(nameOrPath) && std::filesystem::is_regular_file(PathOf(nameOrPath), ignored) &&
         std::holds_alternative<NonSeparableKernel>(Read(nameOrPath));
}
} // namespace ginterp
