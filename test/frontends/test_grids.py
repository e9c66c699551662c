"""Boxes, orders of axes and units, in the command and in Python."""

from itertools import permutations, product

import nibabel as nib
import numpy as np
import pytest
from support import OBLIQUE, noise, refuse, resample

import ginterp

ORDERS = ["".join(letters) for pairs in permutations(["LR", "PA", "IS"]) for letters in product(*pairs)]
VOLUME = nib.Nifti1Image(noise((6, 8, 10), np.int32), OBLIQUE)


def both(image, flags, **options):
    nib.save(image, "in.nii")
    resample("in.nii", "out.nii", *flags.split())
    return nib.load("out.nii", mmap=False), ginterp.resample(image, **options)


@pytest.mark.parametrize("order", ORDERS)
def test_every_order_of_axes_is_nibabels(order):
    turn = nib.orientations.ornt_transform(nib.io_orientation(OBLIQUE), nib.orientations.axcodes2ornt(order))
    expected = VOLUME.as_reoriented(turn)
    for result in both(VOLUME, f"--orient {order}", orient=order):
        np.testing.assert_array_equal(result.dataobj, expected.dataobj)
        np.testing.assert_allclose(result.affine, expected.affine, atol=1e-4)


def test_lists_follow_the_new_order_and_time_stays():
    series = nib.Nifti1Image(noise((6, 8, 10, 2)), np.diag([1.0, 2, 3, 1]))
    for result in both(series, "--orient sal --spacing 1.5,0,0", orient="sal", spacing=[1.5, 0, 0]):
        assert (result.shape, result.header.get_zooms()[:3]) == ((20, 8, 6, 2), (1.5, 2, 1))


def test_a_box_is_cut_or_padded_about_the_centre():
    for result in both(VOLUME, "--spacing 1,1.5,2 --size 8x4x10", spacing=[1, 1.5, 2], size=[8, 4, 10]):
        np.testing.assert_array_equal(result.dataobj, np.pad(VOLUME.dataobj[:, 2:6], [(1, 1), (0, 0), (0, 0)]))


def test_a_fitted_grid_takes_a_spacing():
    """Sheared by one for each slice, the block spans 6 + 10 along x, which takes 6 pixels of 3."""
    shear = [[1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    np.savetxt("shear.txt", shear)
    image = nib.Nifti1Image(noise((6, 8, 10)), np.eye(4))
    flags = "--fit --spacing 3,1,1 --antialias off --transform shear.txt --transform-kind ras"
    for result in both(image, flags, transform=shear, fit=True, spacing=[3, 1, 1], antialias=False):
        assert (result.shape, result.header.get_zooms()) == ((6, 8, 10), (3, 1, 1))


def test_lengths_with_units():
    image = nib.Nifti1Image(noise((8, 8, 8)), np.diag([0.1, 0.1, 0.1, 1]))
    image.header.set_xyzt_units("micron")
    for result in both(image, "--spacing 0.2x200nmx0.4um", spacing=["0.2um", "200 nm", "0.4um"]):
        assert result.shape == (4, 4, 2)
    resample("in.nii", "out.nii", "--spacing", 0.1, warns="one-pixel")
    refuse("in.nii", "out.nii", "--spacing", "2parsec", says="unit such as", status=2)
    resample("in.nii", "in.mrc", warns="")
    refuse("in.mrc", "out.mrc", "--spacing", "1nm", says="not converted")
    with pytest.raises(ginterp.Error, match="array has no unit"):
        ginterp.resize(np.ones((4, 4)), spacing="1um")


@pytest.mark.parametrize("order", ["RA", "RLS", "XYZ"])
def test_bad_orders(order):
    with pytest.raises(ginterp.Error, match="such as RAS"):
        ginterp.resample(VOLUME, orient=order)


@pytest.mark.parametrize("names", ["RGB", "RGBA"])
def test_colours_of_nifti(names):
    pixels = noise((6, 8, 10, len(names)), np.uint8).view([(name, "u1") for name in names])[..., 0]
    of_command, of_python = both(nib.Nifti1Image(pixels, np.eye(4)), "--spacing 2", spacing=2)
    assert of_python.shape == (3, 4, 5)
    np.testing.assert_array_equal(np.asarray(of_python.dataobj), np.asarray(of_command.dataobj))


def test_a_flat_nifti_takes_two_values():
    for result in both(nib.Nifti1Image(noise((8, 8)), np.eye(4)), "--spacing 2,4", spacing=[2, 4]):
        assert result.shape == (4, 2)
