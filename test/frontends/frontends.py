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
    #: kernel, fill, extend, clamp, labels, reorient and antialias.
    options: dict = field(default_factory=dict)

    def input(self):
        return to_itk(self.image, vector=self.kind != "scalar")

    def transform(self):
        matrix = np.asarray(self.matrix, float)
        return sitk.AffineTransform(matrix[:, :-1].ravel(), matrix[:, -1])


class Outcome(NamedTuple):
    values: np.ndarray | None
    codes: set
    error: str = ""


def outcome_of(process, read):
    assert process.returncode in (0, 1), process.stderr
    codes = set(re.findall(r"\[([a-z-]+)\]$", process.stderr, re.MULTILINE))
    assert process.returncode or len(codes) == process.stderr.lower().count("warning:"), process.stderr
    return Outcome(None, codes, process.stderr) if process.returncode else Outcome(read(), codes)


def with_itk_filter(case):
    def grid_of(image):
        return {
            "size": image.GetSize(),
            "spacing": image.GetSpacing(),
            "origin": image.GetOrigin(),
            "components": image.GetNumberOfComponentsPerPixel(),
        }

    image, dtype = case.input(), case.dtype or case.image.dtype
    job = {"types": f"{image.GetDimension()} {case.kind} {case.image.dtype} {dtype}", **case.options}
    for name, given in {"input": image, "mask": case.mask, "reference": case.reference}.items():
        if given is not None:
            job[name] = grid_of(given)
            sitk.GetArrayViewFromImage(given).tofile(f"{name}.raw")
    if case.matrix is not None:
        job["transform"] = case.transform().GetParameters()
    Path("job.json").write_text(json.dumps(job))

    def read():
        size = job.get("reference", job["input"])["size"][:3]
        values = np.fromfile("output.raw", dtype)
        if case.kind != "scalar":
            return values.reshape(*size[::-1], -1).transpose(2, 1, 0, 3)
        return values.reshape(*case.image.shape[3:], *size[::-1]).T

    process = subprocess.run(os.environ["GINTERP_RUN_FILTER"], capture_output=True, text=True, check=False)
    return outcome_of(process, read)


def with_command_line(case):
    sitk.WriteImage(case.input(), "in.nrrd")
    if case.kind == "rgba":  # SimpleITK has no such type
        Path("in.nrrd").write_bytes(Path("in.nrrd").read_bytes().replace(b"kinds: vector", b"kinds: RGBA-color"))
    flags = ["--type", case.dtype] if case.dtype else []
    for name, image in {"mask": case.mask, "reference": case.reference}.items():
        if image is not None:
            sitk.WriteImage(image, f"{name}.nrrd")
            flags += [f"--{name}", f"{name}.nrrd"]
    if case.matrix is not None:
        sitk.WriteTransform(case.transform(), "move.tfm")
        flags += ["--transform", "move.tfm"]
    for name, value in case.options.items():
        spellings = {"extend": "--fill=extend", "antialias": "--antialias=on" if value else "--antialias=off"}
        flags.append(spellings.get(name, f"--{name}" if value is True else f"--{name}={value}"))
    return outcome_of(run("resample", "in.nrrd", "out.nrrd", *flags), lambda: load("out.nrrd"))


def with_python(case):
    image, read = case.input(), from_itk
    if case.kind == "rgba":
        import itk

        pixels = itk.Image[itk.RGBAPixel[itk.UC], 3]
        image = itk.image_from_array(sitk.GetArrayFromImage(image), ttype=pixels)

        def read(result):
            return itk.array_from_image(result).transpose(2, 1, 0, 3)

    options = dict(case.options, reference=case.reference, mask=case.mask, dtype=case.dtype)
    if options.pop("extend", False):
        options["fill"] = "extend"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = ginterp.resample(image, None if case.matrix is None else case.transform(), **options)
        except ginterp.Error as error:
            return Outcome(None, set(), str(error))
    return Outcome(read(result), {w.message.code for w in caught if w.category is ginterp.ResampleWarning})


FRONT_ENDS = [with_itk_filter, with_command_line, with_python]
