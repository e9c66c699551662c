#ifndef ginterp_Error_h
#define ginterp_Error_h

#include "ginterp/Export.h"

#include <stdexcept>

namespace ginterp
{
/** Bad input. The message is one line that names the cause and, where there is one, the cure. */
class GINTERP_EXCEPTION Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace ginterp

#endif
