"""Augmentation beside batchgeneratorsv2, MONAI, TorchIO and PyTorch's DataLoader, with the manual's recipes."""

import monai
import numpy as np
import pytest
import torch
import torchio
from batchgeneratorsv2.transforms.spatial.spatial import SpatialTransform as Theirs
from scipy import ndimage, stats
from scipy.spatial.transform import Rotation

import ginterp
from ginterp.compat.batchgenerators import SpatialTransform


def own_indices(shape):
    """Linear interpolation of it shows where each pixel was taken from."""
    return torch.from_numpy(np.indices(shape, np.float32))


@pytest.mark.parametrize("patch", [(12, 9), (10, 9, 8)])
@pytest.mark.parametrize("padding", ["zeros", "border", "reflection"])
@pytest.mark.parametrize("align_corners", [False, True])
def test_the_same_seed_gives_the_same_patch(patch, padding, align_corners):
    image = own_indices([17, 20, 15][: len(patch)]) + 100
    labels = (image[:1] // 4).short()
    arguments = {"p_rotation": 0.5, "p_rot_per_axis": 0.7, "p_scaling": 0.5, "p_synchronize_scaling_across_axes": 0.5}
    arguments |= {"padding_mode_image": padding, "border_mode_seg": padding, "mode_seg": "nearest"}
    for seed in range(30):
        samples = []
        for step in (
            Theirs(patch, 3, True, **arguments, align_corners=align_corners),
            SpatialTransform(patch, 3, True, **arguments, align_corners=align_corners, kernel="linear"),
        ):
            np.random.seed(seed)
            samples.append(step(image=image, segmentation=labels))
        theirs, ours = samples
        # PyTorch fades to zero beyond the outer samples.
        compared = (theirs["image"] > 100).all(0) & (ours["image"] > 100).all(0) if padding == "zeros" else ...
        differs = (ours["image"] - theirs["image"]).abs().amax(0)[compared] > 1e-3
        assert differs.float().mean() <= (0.15 if padding == "zeros" else 0), seed
        assert (ours["segmentation"] != theirs["segmentation"]).float().mean() < 0.005, seed


def test_the_warps_have_the_same_distribution():
    image = own_indices((60, 60, 60))
    arguments = ((32, 28, 24), 0, False, 1, (0.05, 0.3), (1, 5))

    def features(step):
        shifts = step(image=image)["image"].numpy() - image[:, 14:46, 16:44, 18:42].numpy()
        return [shifts[0].mean(), np.ptp(shifts[1]), shifts[2].std(), np.diff(shifts[0], axis=1).std()]

    np.random.seed(0)
    torch.manual_seed(0)
    theirs, ours = (
        np.array([features(step) for _ in range(300)])
        for step in (Theirs(*arguments), SpatialTransform(*arguments, kernel="linear"))
    )
    assert np.abs(ours[:, 0]).max() < 0.1
    assert stats.ks_2samp(ours[:, 1:], theirs[:, 1:]).pvalue.min() > 0.01


def augment(image, labels):
    turn = Rotation.from_rotvec(np.random.normal(0, 0.3, 3)).as_matrix() * np.random.uniform(0.8, 1.25)
    offset = np.divide(image.shape[1:], 2) - turn @ [64, 64, 64]
    warp = ginterp.Transform(ginterp.Field(3 * torch.randn(3, 5, 5, 5), spacing=32), np.column_stack([turn, offset]))
    patch = ginterp.resample(image, warp, shape=128, channel_axis=0)
    return patch, ginterp.resample(labels, warp, shape=128, channel_axis=0, kernel="linear", labels=True)


def with_monai(sample):
    image, labels = augment(sample["image"].as_tensor(), sample["label"].as_tensor())
    return {**sample, "image": image, "label": labels}


def with_torchio(subject):
    image, labels = augment(subject.image.data, subject.label.data)
    return torchio.Subject(image=torchio.ScalarImage(tensor=image), label=torchio.LabelMap(tensor=labels))


def test_the_recipes():
    image = torch.from_numpy(
        ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(1, 90, 90, 90)), (0, 5, 5, 5))
    ).float()
    labels = (image > 0).short()
    sample = {"image": monai.data.MetaTensor(image), "label": monai.data.MetaTensor(labels)}
    subject = torchio.Subject(image=torchio.ScalarImage(tensor=image), label=torchio.LabelMap(tensor=labels))
    of_monai, of_torchio = monai.transforms.Compose([with_monai])(sample), torchio.Compose([with_torchio])(subject)
    for patch, mask in (of_monai.values(), (of_torchio.image.data, of_torchio.label.data)):
        assert patch.shape == mask.shape == (1, 128, 128, 128)
        assert ((patch > 0) == mask).float().mean() > 0.99
    for placed in (sample["image"], subject.image):
        with pytest.raises(ginterp.Error, match="affine"):
            ginterp.resize(placed, factor=2, channel_axis=0)


def test_a_loaders_worker_takes_one_thread():
    assert list(torch.utils.data.DataLoader([0], num_workers=1, collate_fn=lambda _: ginterp.get_threads())) == [1]
