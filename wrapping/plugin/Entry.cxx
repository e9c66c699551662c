#include "NiftiWriter.h"
#include "itkGeneralizedInterpolationFactory.h"

/** What Loader.cxx calls, once it knows that the host's ITK is this one. */
extern "C" ITK_ABI_EXPORT void
ginterpRegisterFactory()
{
  itk::GeneralizedInterpolationFactory::RegisterOneFactory();
#ifdef GINTERP_WRITES_NIFTI
  itk::detail::plugin::RegisterNiftiWriter();
#endif
}
