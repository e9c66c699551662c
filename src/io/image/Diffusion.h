#ifndef ginterp_io_image_Diffusion_h
#define ginterp_io_image_Diffusion_h

#include "ginterp/detail/job/ImageInfo.h"

namespace ginterp::io
{
/** What the name of a series, and the files beside it, tell of its directions, by the habits of FSL and BIDS. */
detail::Directions
DirectionsBeside(const std::string & path, std::int64_t frames);
} // namespace ginterp::io

#endif
