#include "jobs/StockJobs.h"
#include "itkGeneralizedInterpolationFactory.h"

int
main(int argc, char ** argv)
{
  itk::GeneralizedInterpolationFactory::RegisterOneFactory();
  return RunStockJob({ argv + 1, argv + argc });
}
