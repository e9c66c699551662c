"""The Python front ends beside the real nnU-Net, fMRIPrep, ANTsPy and PyTorch, and the lines in docs/switching.md."""

import subprocess
import sys

import ants
import nibabel as nib
import numpy as np
import pytest
import torch
import xarray
from scenes import bold_scene
from scipy import ndimage
from support import OBLIQUE, noise

import ginterp

SPACINGS = [(1, 1, 1), (5, 1, 1), (1, 1, 4), (4, 4, 1)]


@pytest.mark.parametrize("spacing", SPACINGS)
@pytest.mark.parametrize(("order", "order_z"), [(3, 0), (1, 0), (0, 0), (3, 1), (1, 3)])
def test_nnunet(spacing, order, order_z):
    from nnunetv2.preprocessing.resampling import default_resampling

    from ginterp.compat.nnunet import resample_data_or_seg_to_shape

    image = noise((2, 12, 15, 18))
    labels = np.digitize(ndimage.gaussian_filter(image[:1], 1), [0.45, 0.5, 0.55]).astype(np.int16) - 1
    for data, is_seg in ((image, False), (torch.from_numpy(image).half(), False), (labels, True)):
        arguments = data, (19, 11, 23), spacing, (1, 1, 1), is_seg, order, order_z, None
        ours, theirs = (
            resample_data_or_seg_to_shape(*arguments),
            default_resampling.resample_data_or_seg_to_shape(*arguments),
        )
        assert ours.dtype == theirs.dtype
        if is_seg:
            assert np.mean(ours != theirs) < 0.005  # ties
        else:
            np.testing.assert_allclose(ours, theirs, atol=1e-3 if ours.dtype == np.float16 else 1e-4)


@pytest.mark.parametrize("spacing", SPACINGS)
def test_nnunets_export(spacing):
    from nnunetv2.preprocessing.resampling.default_resampling import resample_data_or_seg_to_shape as stock

    logits, shape = torch.from_numpy(noise((9, 12, 15, 18))).half(), (19, 11, 23)
    current_spacing, new_spacing = spacing, (1, 1, 1)

    from ginterp.compat.nnunet import logits_to_labels

    labels = logits_to_labels(logits, shape, current_spacing, new_spacing)
    assert np.mean(labels != stock(logits, shape, spacing, new_spacing, False, 1, 0, None).argmax(0)) < 0.001


def test_nnunet_is_switched_in_new_processes():
    program = (
        "from nnunetv2.preprocessing.resampling.utils import recursive_find_resampling_fn_by_name as find;"
        "print(find('resample_data_or_seg_to_shape').__module__)"
    )
    for state, package in (("on", "ginterp"), ("off", "nnunetv2")):
        subprocess.run([sys.executable, "-m", "ginterp.compat.nnunet", state], check=True)
        found = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True)
        assert found.stdout.splitlines()[-1].startswith(package)


@pytest.mark.parametrize("mode", ["constant", "grid-constant"])
def test_fmriprep(mode, monkeypatch):
    import fmriprep.interfaces.resampling

    arguments = bold_scene((20, 22, 14), (25, 24, 23), 4)
    stock = fmriprep.interfaces.resampling.resample_series
    monkeypatch.setattr(fmriprep.interfaces.resampling, "resample_series", stock)  # restores it afterwards

    import fmriprep.interfaces.resampling

    import ginterp.compat.fmriprep

    fmriprep.interfaces.resampling.resample_series = ginterp.compat.fmriprep.resample_series
    ours = fmriprep.interfaces.resampling.resample_series(*arguments, mode=mode)
    np.testing.assert_allclose(ours, stock(*arguments, mode=mode), atol=2e-5)


def test_antspy():
    nib.save(nib.Nifti1Image(noise((10, 11, 12)), OBLIQUE), "moving.nii")
    nib.save(
        nib.Nifti1Image(noise((5, 6, 7)), OBLIQUE @ nib.affines.from_matvec(np.eye(3), [2.3, 1.6, 3.1])), "fixed.nii"
    )
    moving, fixed = ants.image_read("moving.nii"), ants.image_read("fixed.nii")
    result = ginterp.resample(moving, reference=fixed)  # was: ants.resample_image_to_target(moving, fixed)
    assert ants.image_physical_space_consistency(result, fixed)
    expected = ants.resample_image_to_target(moving, fixed, "bSpline")
    for reference in (fixed, nib.load("fixed.nii")):
        result = ginterp.resample(moving, reference=reference, kernel="bspline3")
        np.testing.assert_allclose(result.numpy(), expected.numpy(), atol=1e-5)
    vectors = ants.merge_channels([moving, moving * 2])
    np.testing.assert_allclose(
        ginterp.resize(vectors, 7).numpy()[..., 1], 2 * ginterp.resize(moving, 7).numpy(), atol=1e-5
    )


def test_tensors_and_xarray():
    volume = torch.from_numpy(noise((2, 6, 7, 8)))
    larger = ginterp.resize(volume, (9, 14, 20), channel_axis=0)  # was: interpolate(volume[None], (9, 14, 20))[0]
    assert isinstance(larger, torch.Tensor)
    linear = ginterp.resize(volume, (9, 14, 20), channel_axis=0, kernel="linear", boundary="clamp")
    torch.testing.assert_close(linear, torch.nn.functional.interpolate(volume[None], (9, 14, 20), mode="trilinear")[0])
    with pytest.raises(ginterp.Error, match="detach"):
        ginterp.resize(volume.requires_grad_(), 4)
    assert isinstance(ginterp.resize(xarray.DataArray(noise((4, 4))), 8), np.ndarray)


def test_nibabel_and_points():
    image, template = (nib.Nifti1Image(noise((size,) * 3), OBLIQUE) for size in (8, 5))
    vertices = nib.affines.apply_affine(OBLIQUE, [[1, 2, 3]])
    result = ginterp.resample(image, reference=template)  # was: resample_from_to(image, template)
    values, gradients = ginterp.sample(image, vertices, gradient=True)
    assert values == pytest.approx(result.get_fdata()[1, 2, 3])
    assert gradients.shape == (1, 3)
