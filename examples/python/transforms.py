"""Moves a scan and a point with the files of a registration, which it makes up and writes to the current folder."""

import numpy as np
import SimpleITK as sitk

import ginterp

scan = template = sitk.Image([20, 20, 20], sitk.sitkFloat32) + 1
sitk.WriteImage(sitk.Compose(*[scan * 0.5] * 3), "1Warp.nii.gz")
sitk.WriteTransform(sitk.AffineTransform(np.ravel(1.1 * np.eye(3)), (1, 2, 0)), "0GenericAffine.mat")

chain = ginterp.Transform("1Warp.nii.gz", "0GenericAffine.mat")  # or ANTsPy's result["fwdtransforms"]
moved = ginterp.resample(scan, chain, reference=template, modulate=True)
seeds = ginterp.move_points([[10, 12, 9]], chain)  # from the scan to the template, like the picture
back = ginterp.resample(template, chain.inverse(), reference=scan)
print(moved.GetSize(), seeds, back.GetSize())
