"""resize_peers.py NAME MRI_FOLDER prints the seconds that a peer takes to resize, as peers.py does for other work."""

import os
import sys
from pathlib import Path

import nibabel
import numpy
from peers import seconds


def splineops(brain, shape, method):
    os.environ["LSRESIZE_NUM_THREADS"] = "1"
    os.environ["SPLINEOPS_ACCEL"] = "always"  # its compiled code, or an error
    from splineops.resize import resize

    resize(brain, output_size=shape, method=method)  # it keeps its plan for the timed runs
    return seconds(lambda: resize(brain, output_size=shape, method=method))


def opencv(brain):
    import cv2

    cv2.setNumThreads(1)
    picture = cv2.resize(brain[90], (2048, 2048), interpolation=cv2.INTER_CUBIC)
    return seconds(lambda: cv2.resize(picture, (3072, 3072), interpolation=cv2.INTER_CUBIC))


PEERS = {
    "resize-up/splineops": lambda brain: splineops(brain, (272, 326, 272), "cubic"),
    "resize-down/splineops": lambda brain: splineops(brain, (67, 80, 67), "cubic"),
    "resize-down/splineops-antialiased": lambda brain: splineops(brain, (67, 80, 67), "cubic-antialiasing"),
    "resize-2d/opencv-debian": opencv,
    "resize-2d/opencv-pypi": opencv,
}

if __name__ == "__main__":
    voxels = nibabel.load(Path(sys.argv[2], "ch2.nii.gz")).dataobj
    print(PEERS[sys.argv[1]](numpy.ascontiguousarray(numpy.asarray(voxels, numpy.float32).T)))
