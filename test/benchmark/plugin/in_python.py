"""in_python.py JOB [--plugin]: one registration from Python, of the subject in the parent folder.

It writes the seconds of the registration alone, and its result. The plug-in is switched on as in a notebook, after the
library has been used.
"""

import importlib
import os
import sys
import time
from pathlib import Path

import SimpleITK as sitk

SEED = int(os.environ["ANTS_RANDOM_SEED"])


def ants_syn():
    ants = importlib.import_module("ants")
    fixed, moving = ants.image_read("../template.nii"), ants.image_read("../subject.nii")
    return lambda: ants.registration(fixed, moving, "SyN", outprefix="out", random_seed=SEED)


def with_simpleitk(make_transform, iterations, shrink_factors):
    """The settings are those of SimpleITK's tutorials."""
    fixed, moving = sitk.ReadImage("../template.nii"), sitk.ReadImage("../subject.nii")
    method = sitk.ImageRegistrationMethod()
    method.SetMetricAsMattesMutualInformation(50)
    method.SetMetricSamplingStrategy(method.RANDOM)
    method.SetMetricSamplingPercentage(0.1, SEED)
    method.SetInterpolator(sitk.sitkLinear)
    method.SetOptimizerAsGradientDescent(1.0, iterations, convergenceMinimumValue=1e-6, convergenceWindowSize=10)
    method.SetOptimizerScalesFromPhysicalShift()
    method.SetShrinkFactorsPerLevel(shrink_factors)
    method.SetSmoothingSigmasPerLevel([factor // 2 for factor in shrink_factors])
    method.SetInitialTransform(make_transform(fixed, moving))
    return lambda: sitk.WriteTransform(method.Execute(fixed, moving), "outComposite.h5")


def simpleitk_rigid():
    return with_simpleitk(
        lambda *pair: sitk.CenteredTransformInitializer(*pair, sitk.Euler3DTransform()), 100, [4, 2, 1]
    )


def simpleitk_bspline():
    return with_simpleitk(lambda fixed, _: sitk.BSplineTransformInitializer(fixed, [5, 6, 5]), 30, [2, 1])


if __name__ == "__main__":
    register = globals()[sys.argv[1]]()
    if "--plugin" in sys.argv:
        ginterp = importlib.import_module("ginterp")
        ginterp.plugin.enable()
    start = time.process_time()
    register()
    Path("seconds").write_text(str(time.process_time() - start))
