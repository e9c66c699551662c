#include "jobs/StockJobs.h"

int
main(int argc, char ** argv)
{
  return RunStockJob({ argv + 1, argv + argc });
}
