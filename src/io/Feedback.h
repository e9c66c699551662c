#ifndef ginterp_io_Feedback_h
#define ginterp_io_Feedback_h

#include <functional>
#include <string>

namespace ginterp::io
{
/** Where a job reports to. Calls may come from any thread, but one at a time. */
struct Feedback
{
  /** The fraction done so far, from 0 to 1. It may throw to abort the job. */
  std::function<void(double)> progress = [](double) {};

  /** One line about a result that may not be what the user expects. */
  std::function<void(const std::string &)> warning = [](const std::string &) {};

  /** Whether the job stands in for a program of ITK's, and so reads and writes each file as ITK does. */
  bool followsItk{};

  /** Whether the image is opened as labels or as a mask. A TIFF's palette then leaves its values alone. */
  bool wantsLabels{};
};
} // namespace ginterp::io

#endif
