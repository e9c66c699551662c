# Copy this file into Modules/Remote of ITK's source tree, and configure ITK with
#   -DModule_GeneralizedInterpolation=ON
#   -DModule_GeneralizedInterpolation_GIT_REPOSITORY=<URL or path of this repository>
#   -DModule_GeneralizedInterpolation_GIT_TAG=<commit hash>
# The project has no public address yet, so neither has a default.
#
# Compliance level 3: tested beta code. Level 4 allows no library beyond ITK's own, and this module needs
# Highway and nlohmann/json.
if(Module_GeneralizedInterpolation AND NOT EXISTS "${CMAKE_CURRENT_LIST_DIR}/GeneralizedInterpolation"
   AND NOT (Module_GeneralizedInterpolation_GIT_REPOSITORY AND Module_GeneralizedInterpolation_GIT_TAG))
  message(FATAL_ERROR "Set Module_GeneralizedInterpolation_GIT_REPOSITORY to the URL or path of the module's "
    "repository, and Module_GeneralizedInterpolation_GIT_TAG to a commit in it.")
endif()

itk_fetch_module(GeneralizedInterpolation
  "Interpolators and vectorised resampling filters with MOMS and other piecewise-polynomial kernels."
  MODULE_COMPLIANCE_LEVEL 3
  GIT_REPOSITORY "${Module_GeneralizedInterpolation_GIT_REPOSITORY}"
  GIT_TAG "${Module_GeneralizedInterpolation_GIT_TAG}"
)
