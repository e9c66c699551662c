"""Calls that both wheels offer. `both_wheels.py FILE` saves their results, or compares them with those in the file."""

import sys
from pathlib import Path

import itk
import numpy as np


def results():
    noise = np.random.default_rng(0).random((40, 48))
    image, labels = itk.image_from_array(np.float32(noise)), itk.image_from_array(np.uint8(3 * noise))
    image.SetSpacing([0.8, 1.3])
    transform = itk.AffineTransform[itk.D, 2].New()
    transform.Rotate2D(0.2)
    transform.Translate([3.1, -4.2])
    moved = {"transform": transform, "reference_image": image, "use_reference_image": True}
    resample, resize = itk.generalized_resample_image_filter, itk.generalized_resize_image_filter
    coarse = {"size": [12, 9], "output_spacing": [3, 4.5], "output_origin": [1, 2], "output_start_index": [1, 0]}
    mask = itk.image_from_array(np.uint8(noise < 0.9))
    mask.CopyInformation(image)
    return [
        resample(image, **moved),
        resample(image, **moved, default_pixel_value=-1, kernel="keys", boundary="reflect", bounded=True),
        resample(image, **moved, interpolator=itk.LinearInterpolateImageFunction.New(image)),
        resample(image, **moved, extend=True, clamp_to_input_range=True, mask_image=mask),
        resample(labels, transform=transform, output_parameters_from_image=labels, labels=True),
        resample(image, **coarse, antialias=False),
        resample(image, **coarse, antialias=True),
        resize(image, output_spacing=2.0),
        resize(image, size=[20, 70], method="oblique", kernel="bspline3"),
        resize(labels, scale_factors=0.37, labels=True, method="area"),
    ]


if __name__ == "__main__":
    found = {}
    for n, result in enumerate(results()):
        start = result.GetLargestPossibleRegion().GetIndex()
        found[f"pixels{n}"] = itk.array_from_image(result)
        found[f"place{n}"] = np.array([*result.GetSpacing(), *result.GetOrigin(), start[0], start[1]])
    if Path(sys.argv[1]).exists():
        for name, earlier in np.load(sys.argv[1]).items():
            np.testing.assert_allclose(found[name], earlier, atol=1e-6, err_msg=name)
        print(f"Both wheels agree on {len(found) // 2} calls.")
    else:
        np.savez(sys.argv[1], **found)
