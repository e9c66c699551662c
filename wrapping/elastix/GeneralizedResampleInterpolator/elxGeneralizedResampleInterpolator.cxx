#include "elxGeneralizedResampleInterpolator.h"

elxInstallMacro(GeneralizedResampleInterpolator);
