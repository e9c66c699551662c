"""Words one case for the ITK filter, the command line and Python. Arrays are indexed [x, y, z, t, component]."""

import json
import os
import re
import subprocess
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import SimpleITK as sitk
from support import from_itk, load, run, to_itk

import ginterp


@dataclass
class Case:
    image: np.ndarray
    #: "scalar", "vector" or "rgba".
    kind: str = "scalar"
    #: With a column of offsets; from the output to the input.
    matrix: Any = None
    reference: sitk.Image | None = None
    mask: sitk.Image | None = None
    dtype: str | None = None
    #: kernel, boundary, fill, extend, clamp, bounded, labels, reorient, modulate and antialias.
    options: dict = field(default_factory=dict)
    #: A warp that follows the matrix: the displacements at the corners of a box around the image.
    warp: np.ndarray | None = None

    def input(self):
        return to_itk(self.image, vector=self.kind != "scalar")

    def transform(self):
        matrix = np.asarray(self.matrix, float)
        return sitk.AffineTransform(matrix[:, :-1].ravel(), matrix[:, -1])

    def displacements(self):
        size = np.array(self.image.shape[: self.warp.ndim - 1], float)
        image = to_itk(self.warp, vector=True)
        image.SetSpacing(3 * size)
        image.SetOrigin(-size)
        return image


class Outcome(NamedTuple):
    values: np.ndarray | None
    codes: set
    error: str = ""


def outcome_of(process, read):
    assert process.returncode in (0, 1), process.stderr
    codes = set(re.findall(r"\[([a-z-]+)\]$", process.stderr, re.MULTILINE))
    assert process.returncode or len(codes) == process.stderr.lower().count("warning:"), process.stderr
    return Outcome(None, codes, process.stderr) if process.returncode else Outcome(read(), codes)


def types_of(case):
    return (
        f"{case.image.ndim - (case.kind != 'scalar')} {case.kind} {case.image.dtype} {case.dtype or case.image.dtype}"
    )


def itk_filter_takes(case):
    """Whether RunFilter.cxx has a program for the case."""
    volumes = ["scalar float32 float32", "vector float32 float32", "rgba uint8 uint8"]
    volumes += [f"scalar uint16 {output}" for output in ("uint16", "uint8", "float64")]
    return case.warp is None and types_of(case) in ["4 scalar float32 float32"] + [f"3 {types}" for types in volumes]


def has_vtk():
    return "GINTERP_RUN_RESLICE" in os.environ


def with_program(variable, case, **more):
    def grid_of(image):
        return {
            "size": image.GetSize(),
            "spacing": image.GetSpacing(),
            "origin": image.GetOrigin(),
            "components": image.GetNumberOfComponentsPerPixel(),
        }

    job = {"types": types_of(case), **case.options, **more}
    for name, given in {"input": case.input(), "mask": case.mask, "reference": case.reference}.items():
        if given is not None:
            job[name] = grid_of(given)
            sitk.GetArrayViewFromImage(given).tofile(f"{name}.raw")
    if case.matrix is not None:
        job["transform"] = case.transform().GetParameters()
    Path("job.json").write_text(json.dumps(job))

    def read():
        size = job.get("reference", job["input"])["size"][:3]
        values = np.fromfile("output.raw", case.dtype or case.image.dtype)
        if case.kind != "scalar":
            return values.reshape(*size[::-1], -1).transpose(2, 1, 0, 3)
        return values.reshape(*case.image.shape[3:], *size[::-1]).T

    return outcome_of(subprocess.run(os.environ[variable], capture_output=True, text=True, check=False), read)


def with_itk_filter(case, pieces=1, interpolates=False):
    """With `interpolates`, the filter's interpolator gives each pixel of a float volume by itself."""
    return with_program("GINTERP_RUN_FILTER", case, pieces=pieces, interpolates=interpolates)


def with_vtk(case):
    return with_program("GINTERP_RUN_RESLICE", case, matrix=[*np.ravel(case.matrix), 0, 0, 0, 1])


def with_command_line(case, *flags):
    suffix = "nrrd" if case.kind == "rgba" else "mha"  # the second streams
    sitk.WriteImage(case.input(), f"in.{suffix}")
    if case.kind == "rgba":  # SimpleITK has no such type
        Path("in.nrrd").write_bytes(Path("in.nrrd").read_bytes().replace(b"kinds: vector", b"kinds: RGBA-color"))
    flags = [*flags, "--type", case.dtype] if case.dtype else list(flags)
    for name, image in {"mask": case.mask, "reference": case.reference}.items():
        if image is not None:
            sitk.WriteImage(image, f"{name}.{suffix}")
            flags += [f"--{name}", f"{name}.{suffix}"]
    if case.matrix is not None:
        sitk.WriteTransform(case.transform(), "move.tfm")
        flags += ["--transform", "move.tfm"]
    if case.warp is not None:
        sitk.WriteImage(case.displacements(), "warp.mha")
        flags += ["--transform", "warp.mha"]
    for name, value in case.options.items():
        text = ",".join(value) if isinstance(value, list) else value
        spellings = {"extend": "--fill=extend", "antialias": "--antialias=on" if value else "--antialias=off"}
        flags.append(spellings.get(name, f"--{name}" if value is True else f"--{name}={text}"))
    return outcome_of(run("resample", f"in.{suffix}", f"out.{suffix}", *flags), lambda: load(f"out.{suffix}"))


def placed(image, pose):
    """A copy of an image with unit pixels, whose indices the homogeneous matrix takes to physical space."""
    if image is None:
        return None
    spacing = np.linalg.norm(pose[:-1, :-1], axis=0)
    image = sitk.Image(image)
    image.SetSpacing(spacing)
    image.SetDirection((pose[:-1, :-1] / spacing).ravel())
    image.SetOrigin(pose[:-1, -1])
    return image


def with_python(case, pose=None):
    """With a `pose`, the whole case is moved there."""
    image, read = case.input(), from_itk
    if case.kind == "rgba":
        import itk

        pixels = itk.Image[itk.RGBAPixel[itk.UC], 3]
        image = itk.image_from_array(sitk.GetArrayFromImage(image), ttype=pixels)

        def read(result):
            return itk.array_from_image(result).transpose(2, 1, 0, 3)

    options = dict(case.options, reference=case.reference, mask=case.mask, dtype=case.dtype)
    transform = None if case.matrix is None else case.transform()
    if case.warp is not None:
        transform = sitk.CompositeTransform([sitk.DisplacementFieldTransform(case.displacements()), transform])
    if pose is not None:
        image = placed(image, pose)
        options |= {name: placed(options[name], pose) for name in ("reference", "mask")}
        transform = pose @ np.vstack([case.matrix, pose[-1]]) @ np.linalg.inv(pose)
    if options.pop("extend", False):
        options["fill"] = "extend"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = ginterp.resample(image, transform, **options)
        except ginterp.Error as error:
            return Outcome(None, set(), str(error))
    return Outcome(read(result), {w.message.code for w in caught if w.category is ginterp.ResampleWarning})


FRONT_ENDS = [with_itk_filter, with_command_line, with_python]
