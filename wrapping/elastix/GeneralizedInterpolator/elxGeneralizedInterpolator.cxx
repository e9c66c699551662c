#include "elxGeneralizedInterpolator.h"

elxInstallMacro(GeneralizedInterpolator);
