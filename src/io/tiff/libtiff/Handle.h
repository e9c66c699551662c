#ifndef ginterp_io_tiff_libtiff_Handle_h
#define ginterp_io_tiff_libtiff_Handle_h

#include "base/Path.h"

#include <cstdio>
#include <iostream>
#include <stdexcept>
#include <tiffio.h>

namespace ginterp::io::tiff
{
/** An open file of libtiff, for use within CallLibrary. While it lives, libtiff's warnings go to std::cerr. */
class Handle
{
public:
  Handle(const std::string & path, const char * mode)
#ifdef _WIN32
    : m_Tiff(TIFFOpenW(PathOf(path).c_str(), mode))
#else
    : m_Tiff(TIFFOpen(path.c_str(), mode))
#endif
  {}
  Handle(const Handle &) = delete;
  Handle &
  operator=(const Handle &) = delete;
  ~Handle()
  {
    if (m_Tiff != nullptr)
    {
      TIFFClose(m_Tiff);
    }
    TIFFSetErrorHandler(m_OnError);
    TIFFSetWarningHandler(m_OnWarning);
  }

  TIFF *
  Get() const
  {
    Require(m_Tiff != nullptr);
    return m_Tiff;
  }

  /** Throws libtiff's last error unless a call has succeeded. */
  static void
  Require(bool succeeded)
  {
    if (!succeeded)
    {
      throw std::runtime_error(lastError);
    }
  }

private:
  static std::string
  TextOf(const char * format, va_list arguments)
  {
    char text[256]{};
    std::vsnprintf(text, sizeof text, format, arguments);
    return text;
  }

  inline static thread_local std::string lastError;

  TIFFErrorHandler m_OnError{ TIFFSetErrorHandler(
    [](const char *, const char * format, va_list arguments) { lastError = TextOf(format, arguments); }) };
  TIFFErrorHandler m_OnWarning{ TIFFSetWarningHandler(
    [](const char *, const char * format, va_list arguments) { std::cerr << TextOf(format, arguments) << '\n'; }) };
  TIFF *           m_Tiff;
};
} // namespace ginterp::io::tiff

#endif
