#ifndef ginterp_cli_InlinePng_h
#define ginterp_cli_InlinePng_h

#include "base/StagedFile.h"

#include <array>
#include <cstdint>
#include <functional>
#include <string>

namespace ginterp::cli
{
using Colour = std::array<std::uint8_t, 3>;

/** Returns a data URL with a PNG picture. ITK writes PNG to files only, so one is staged beside `page` meanwhile. */
std::string
InlinePng(std::int64_t                                                  width,
          std::int64_t                                                  height,
          const std::function<Colour(std::int64_t x, std::int64_t y)> & at,
          const StagedFile &                                            page);
} // namespace ginterp::cli

#endif
