#ifndef ginterp_io_host_FileHost_h
#define ginterp_io_host_FileHost_h

#include "io/transform/TransformHost.h"

namespace ginterp::io
{
/** Serves the parsers of transforms with our own readers of images, and with ITK's classes. `feedback` must outlive it.
 */
TransformHost
HostOfFiles(const Feedback & feedback);

/** TransformHost::instantiate. */
detail::TransformInfo
InstantiateWithItk(const std::string & path, TransformRecord record);
} // namespace ginterp::io

#endif
