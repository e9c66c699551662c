"""The README's script: it turns and shrinks brain.nii.gz in the current folder."""

import SimpleITK as sitk

import ginterp

brain = sitk.ReadImage("brain.nii.gz")
turned = ginterp.resample(brain, sitk.Euler3DTransform((0, 0, 0), 0.1, 0.15, 0.2), kernel="auto")
sitk.WriteImage(ginterp.resize(turned, spacing=2.5), "coarse.nii.gz")
print("Wrote coarse.nii.gz")
