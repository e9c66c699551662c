#ifndef ginterp_test_Checks_h
#define ginterp_test_Checks_h

#include "ginterp/Error.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <string>

namespace ginterp::test
{
/** The larger of two errors, or NaN if either is one. std::max would drop a NaN, and so pass a test. */
inline double
Worse(double a, double b)
{
  return std::isnan(a) || a > b ? a : b;
}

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

} // namespace ginterp::test

#define EXPECT_REFUSED(statement, words) EXPECT_TRUE(ginterp::test::IsRefused([&] { statement; }, words))

#endif
