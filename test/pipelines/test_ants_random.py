"""`ginterp apply-transforms` beside antsApplyTransforms, on the jobs of random_jobs.py.

GINTERP_RANDOM_JOBS sets how many jobs are compared, and GINTERP_FIRST_SEED the first.
"""

import os
import subprocess

import nibabel as nib
import numpy as np
import pytest
import SimpleITK as sitk
from random_jobs import Job
from support import GINTERP, from_itk

FIRST_SEED = int(os.environ.get("GINTERP_FIRST_SEED", "0"))
JOBS = int(os.environ.get("GINTERP_RANDOM_JOBS", "300"))


def read(job, stem):
    """The type, the place and the values of an output. ANTs makes a field of a transform."""
    name = f"{stem}.{job.extension}"
    if job.extension == "mgz":
        image = nib.load(name)
        return image.get_data_dtype(), image.affine, image.get_fdata()
    if job.extension in ("txt", "h5", "mat", "xfm"):
        line = " ".join(job.line.split()[:4]) + f" -t {name} -o [{stem}.mha,1]"
        subprocess.run(["antsApplyTransforms", *line.split()], capture_output=True, check=True)
        name = f"{stem}.mha"
    image = sitk.ReadImage(name)
    return image.GetPixelID(), [*image.GetOrigin(), *image.GetSpacing(), *image.GetDirection()], from_itk(image)


@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + JOBS))
def test_a_random_job(seed):
    job = Job(seed)
    print(job.line)
    try:
        line = job.line.replace("OUT", "theirs")
        subprocess.run(["antsApplyTransforms", *line.split()], capture_output=True, check=True)
        expected_type, expected_place, expected = read(job, "theirs")
    except (subprocess.CalledProcessError, RuntimeError):
        pytest.skip("ANTs refuses the job, or writes a file that ITK cannot read")
    subprocess.run([GINTERP, "apply-transforms", *job.line.replace("OUT", "ours").split()], check=True)
    pixel_type, place, values = read(job, "ours")
    assert (values.shape, pixel_type) == (expected.shape, expected_type)
    np.testing.assert_allclose(place, expected_place, rtol=1e-4, atol=5e-4)
    # Round-off may take 1 from a truncated integer. With --float, ANTs has its positions in float too.
    tolerance = 1 if "-u int" in job.line else (2e-2 if "--float" in job.line else 2e-3)
    np.testing.assert_allclose(values, expected, rtol=0, atol=tolerance)
