#ifndef ginterp_test_StockJobs_h
#define ginterp_test_StockJobs_h

#include <set>
#include <string>

/** Runs the job that the words describe, with ITK's classes alone, and prints its numbers. Returns the exit status. */
int
RunStockJob(std::set<std::string> words);

#endif
