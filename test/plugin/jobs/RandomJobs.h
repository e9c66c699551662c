#ifndef ginterp_test_RandomJobs_h
#define ginterp_test_RandomJobs_h

#include <set>
#include <string>

/** Runs each of ITK's filters that the words name, with random settings, and prints its numbers. A word that is a
 * number is the seed. */
void
RunRandomJobs(const std::set<std::string> & words);

#endif
