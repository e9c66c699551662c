"""fast_peers.py NAME MRI_FOLDER prints the seconds that a peer takes on the macaque's brain, as peers.py does."""

import ctypes
import sys
from pathlib import Path

import nibabel
import numpy
from peers import ANGLES, seconds


def rotation(brain):
    """From the output's indices to the input's, in the order x, y, z, as ITK's Euler3DTransform about the centre."""
    matrix = nibabel.eulerangles.euler2mat
    turn = matrix(z=ANGLES[2]) @ matrix(x=ANGLES[0]) @ matrix(y=ANGLES[1])
    centre = (numpy.array(brain.shape[::-1]) - 1) / 2
    return numpy.column_stack([turn, centre - turn @ centre])


def normalized_grid(brain):
    """The points for grid_sample, from -1 to 1 over the extent. Making them is not timed."""
    indices = numpy.stack([*numpy.indices(brain.shape)[::-1], numpy.ones(brain.shape)], axis=-1)
    return ((2 * indices @ rotation(brain).T + 1) / brain.shape[::-1] - 1).astype(numpy.float32)[None]


def volresample_shrink(brain, mode):
    import volresample

    volresample.set_num_threads(1)
    return seconds(lambda: volresample.resample(brain, (64, 103, 84), mode=mode))


def volresample_warp(brain):
    import volresample

    volresample.set_num_threads(1)
    grid = normalized_grid(brain)
    return seconds(lambda: volresample.grid_sample(brain[None, None], grid, mode="linear"))


def torch_warp(brain):
    import torch

    torch.set_num_threads(1)
    image, grid = torch.from_numpy(brain)[None, None], torch.from_numpy(normalized_grid(brain))
    return seconds(lambda: torch.nn.functional.grid_sample(image, grid, align_corners=False))


def integers(*values):
    """A C structure of these, to pass by value."""
    fields = [(f"field{n}", ctypes.c_int) for n in range(len(values))]
    return type("Integers", (ctypes.Structure,), {"_fields_": fields})(*values)


def ipp_warp(brain, interpolation):
    # The wheel's dispatcher looks for names that the wheel lacks, so the processor's library is chosen here.
    flags = Path("/proc/cpuinfo").read_text()
    for name in ("core", "ik0" if "avx512bw" in flags else "il9" if "avx2" in flags else "iy8"):
        library = ctypes.CDLL(str(next(Path(sys.prefix, "lib").glob(f"libipp{name}.so*"))))
    volume, whole = integers(*brain.shape[::-1]), integers(0, 0, 0, *brain.shape[::-1])
    forward = numpy.linalg.inv(numpy.vstack([rotation(brain), [0, 0, 0, 1]]))[:3].copy()
    steps, size = brain.strides[1::-1], ctypes.c_int()
    status = library.ipprWarpAffineGetBufSize(
        volume, whole, whole, forward.ctypes, 1, interpolation, ctypes.byref(size)
    )
    assert status == 0

    def warp():
        result, scratch = numpy.zeros_like(brain), numpy.empty(size.value, numpy.uint8)
        source, target = (brain.ctypes, volume, *steps, whole), (result.ctypes, *steps, whole)
        assert library.ipprWarpAffine_32f_C1V(*source, *target, forward.ctypes, interpolation, scratch.ctypes) == 0
        return result

    assert abs(warp().sum() / brain.sum() - 1) < 0.01
    return seconds(warp)


PEERS = {
    "macaque-down/volresample-linear": lambda brain: volresample_shrink(brain, "linear"),
    "macaque-down/volresample-area": lambda brain: volresample_shrink(brain, "area"),
    "macaque/volresample-linear": volresample_warp,
    "macaque/torch-linear": torch_warp,
    "macaque/ipp-linear": lambda brain: ipp_warp(brain, 2),
    "macaque/ipp-cubic": lambda brain: ipp_warp(brain, 4),
}

if __name__ == "__main__":
    voxels = nibabel.load(Path(sys.argv[2], "inia19-t1-brain.nii.gz")).dataobj
    print(PEERS[sys.argv[1]](numpy.ascontiguousarray(numpy.asarray(voxels, numpy.float32).T)))
