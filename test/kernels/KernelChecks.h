#ifndef ginterp_test_KernelChecks_h
#define ginterp_test_KernelChecks_h

#include "ginterp/Kernel.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <string>

namespace ginterp::test
{
/** Whether the action throws a one-line Error that contains `words`. */
inline testing::AssertionResult
IsRefused(const std::function<void()> & action, const std::string & words)
{
  try
  {
    action();
  }
  catch (const Error & error)
  {
    const std::string message = error.what();
    if (message.find(words) != std::string::npos && message.find('\n') == std::string::npos)
    {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "expected \"" << words << "\" in one line, got: " << message;
  }
  return testing::AssertionFailure() << "no Error, expected \"" << words << '"';
}

/** The largest difference between two kernels, on a grid that avoids their knots. */
inline double
Distance(const Kernel & a, const Kernel & b)
{
  double largest = 0;
  for (int i = -64; i < 64; ++i)
  {
    largest = std::fmax(largest, std::abs(a.Evaluate((i + 0.3) / 8) - b.Evaluate((i + 0.3) / 8)));
  }
  return largest;
}
} // namespace ginterp::test

#define EXPECT_REFUSED(statement, words) EXPECT_TRUE(ginterp::test::IsRefused([&] { statement; }, words))

#endif
