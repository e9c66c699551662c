"""Turns a brain, shrinks it, and does the like with a plain array."""

import SimpleITK as sitk

import ginterp
from ginterp import ndimage  # in the place of: from scipy import ndimage

brain = sitk.ReadImage("/usr/share/mricron/templates/ch2.nii.gz")
turned = ginterp.resample(brain, sitk.Euler3DTransform((0, 0, 0), 0.1, 0.15, 0.2))
coarse = ginterp.resize(turned, spacing=2.5)
zoomed = ndimage.zoom(sitk.GetArrayViewFromImage(coarse), 2, kernel="omoms3")
print(coarse.GetSize(), zoomed.shape)
