"""Seeded random jobs for antsApplyTransforms: headers, formats, dimensions and lists of transforms.

They leave out what docs/switching.md lists as different on purpose. All images lie about the origin, and so overlap.
"""

from pathlib import Path

import mrcfile
import nibabel as nib
import numpy as np
import SimpleITK as sitk
import tifffile
from scipy.spatial.transform import Rotation
from support import to_itk

TYPES = ["u1", "i2", "u2", "i4", "f4", "f4", "f8"]
VECTORS = ["vector", "physical-vector"]


class Job:
    """Writes the files of one job. In its `line`, OUT stands for the stem of the file `OUT.{extension}`."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.dimension = self.pick(*[2] * 3, *[3] * 10, 4)
        self.kind = self.pick(*["scalar"] * 10, *["time-series"] * 3, *VECTORS, "multichannel", "chain", "chain")
        if self.dimension == 4:
            self.kind = "scalar"
        interpolator = self.pick("Linear", "linear", "NearestNeighbor", "BSpline", f"BSpline[{self.pick(0, 1, 2, 4)}]")
        self.fewest_samples = 5 if "BSpline" in interpolator else 1  # ITK's spline reads beyond a shorter axis
        self.line = f"-d {self.dimension} -r {self.reference()}" + self.pick("", "", " --float 1")
        self.is_linear = True
        for number in range(1 if self.kind in VECTORS else self.pick(0, 1, 1, 2, 3)):
            self.line += f" -t {self.transform(f't{number}')}"
        if self.kind == "chain":
            self.line += f" -o {self.chain_output()}"
            return
        self.line += f" -e {self.kind} -n {interpolator} -i {self.input()}"
        if self.kind not in VECTORS:
            self.line += self.pick("", " -f 9.5") + self.pick("", "", "", " -u Float", " -u int", " -u DOUBLE")
        self.extension = self.pick("nii", "nii.gz", "mha", "nrrd")
        if self.kind == "scalar" and self.dimension < 4 and self.chance(0.3):
            self.extension = self.pick("mnc", "mgz" if self.dimension == 3 else "nii", "hdr", "mhd", "nhdr", "vtk")
            if "-u" not in self.line and self.chance(0.3):
                self.extension = self.pick("mrc", "tif")
                self.line += " -u float"
        self.line += f" -o OUT.{self.extension}"

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, probability):
        return self.random.random() < probability

    def chain_output(self):
        minc = ["xfm"] if self.dimension == 3 else []
        if self.is_linear and self.chance(0.5):
            self.extension = self.pick("txt", "h5", "mat", *minc)
            return f"Linear[OUT.{self.extension}{self.pick('', ',0', ',1')}]"
        self.extension = self.pick("nii", "mha", "h5", *minc)
        return self.pick(f"[OUT.{self.extension},1]", f"DisplacementField[OUT.{self.extension}]")

    def shape(self, axes):
        shape = self.random.integers(5, 10, axes)
        if axes > 2 and self.chance(0.15):
            shape[2] = self.fewest_samples
        return tuple(shape.tolist())

    def direction(self, axes):
        turn = np.eye(axes)
        if axes == 2:
            turn = Rotation.from_rotvec([0, 0, self.pick(0, self.random.normal())]).as_matrix()[:2, :2]
        elif self.chance(0.6):
            turn[:3, :3] = Rotation.from_rotvec(self.random.normal(0, self.pick(0.1, 2), 3)).as_matrix()
        turn[:, :3] *= self.random.choice([-1, 1], min(axes, 3))
        return turn

    def affine(self, shape):
        size = np.array([*shape, 1][:3])
        direction = np.eye(3)
        direction[: len(shape), : len(shape)] = self.direction(len(shape))[:3, :3]
        matrix = direction * self.random.uniform(0.7, 1.6, 3)
        return nib.affines.from_matvec(matrix, self.random.normal(0, 0.3, 3) - matrix @ (size - 1) / 2)

    def set_forms(self, header, shape):
        unit, millimetres = self.pick(*[("mm", 1)] * 4, ("unknown", 1), ("micron", 1e-3), ("meter", 1e3))
        header.set_xyzt_units(unit, self.pick("sec", "msec") if self.dimension < 4 else "sec")
        affine, other = self.affine(shape), self.affine(shape)
        affine[:3] /= millimetres
        other[:3] /= millimetres
        header.set_qform(affine, self.pick(0, 1, 1, 2))
        sheared, stretched, shifted = affine.copy(), affine.copy(), affine.copy()
        sheared[:3, 1] += self.pick(0.2, 1e-3, 1e-6) * affine[:3, 0]
        stretched[:3, 0] *= self.pick(1.2, 1.0005, -1)
        shifted[:3, 3] += self.pick(1, 0.005) / millimetres
        header.set_sform(self.pick(affine, affine, affine, sheared, stretched, shifted, other), self.pick(0, 1, 2, 4))
        if self.chance(0.2):
            axis = self.random.integers(min(len(shape), 3))
            header["pixdim"][1 + axis] *= self.pick(-1, -1, 0 if unit == "mm" else -1)

    def write_nifti(self, stem, array, axes, is_vector):
        shape = array.shape[:axes]
        if is_vector:
            array = array.reshape(*shape, *[1] * (4 - axes), -1)
        elif axes == 3 and self.chance(0.2):
            array = array.reshape(*shape, *self.pick([1], [1, 1]))
        header = nib.Nifti1Header(endianness=self.pick("<", "<", ">"))
        header.set_data_shape(array.shape)
        header.set_data_dtype(array.dtype)
        if is_vector:
            header.set_intent(self.pick("vector", "displacement vector") if array.shape[-1] == 3 else "vector")
        self.set_forms(header, shape)
        if not is_vector and self.chance(0.3):
            header["scl_slope"], header["scl_inter"] = self.pick((2, 3), (0.5, 0), (0, 0), (0, 5), (np.nan, np.nan))
        if array.dtype.kind == "f" and self.chance(0.3):
            array = np.where(self.random.random(array.shape) < 0.1, self.pick(np.nan, np.inf), array)
        header["vox_offset"] = 352
        pixels = array.astype(header.get_data_dtype()).tobytes("F")
        name = stem + self.pick(".nii", ".nii.gz")
        with nib.openers.Opener(name, "wb") as file:
            file.write(header.binaryblock + bytes(4) + pixels)
        return name

    def write_analyze(self, stem, array):
        image = nib.Spm2AnalyzeImage(array.astype("i2"), self.affine(array.shape))
        image.header.set_slope_inter(2)
        nib.save(image, f"{stem}.hdr")
        return stem + self.pick(".hdr", ".img")

    def write_mgh(self, stem, array):
        name = stem + self.pick(".mgz", ".mgh")
        nib.save(nib.MGHImage(array.astype(self.pick("f4", "i2", "u1")), self.affine(array.shape)), name)
        return name

    def write_mrc(self, stem, array):
        with mrcfile.new(f"{stem}.mrc", np.ascontiguousarray(array.T, self.pick("f4", "i2"))) as file:
            file.voxel_size = tuple(self.random.uniform(0.7, 1.6, 3))
            file.header.origin = tuple(self.random.normal(-3, 1, 3))
            file.header.nxstart = self.pick(0, -2)
            file.header.mapc, file.header.mapr = self.pick((1, 2), (2, 1))
        return f"{stem}.mrc"

    def write_imagej(self, stem, array):
        details = {"axes": "ZYX"[-array.ndim :], "spacing": 1.3, "unit": self.pick("mm", "um")}
        resolution = tuple(self.random.uniform(0.7, 1.6, 2))
        tifffile.imwrite(f"{stem}.tif", array.T.astype("f4"), imagej=True, resolution=resolution, metadata=details)
        return f"{stem}.tif"

    def write_with_itk(self, name, array, is_vector):
        axes = array.ndim - is_vector
        image = to_itk(array, is_vector)
        spacing, direction = self.random.uniform(0.7, 1.6, axes), self.direction(axes)
        image.SetSpacing(spacing)
        image.SetDirection(direction.ravel())
        image.SetOrigin(self.random.normal(0, 0.3, axes) - direction @ (spacing * (np.array(image.GetSize()) - 1) / 2))
        sitk.WriteImage(image, name, not name.endswith("tif") and self.chance(0.3))
        if name.endswith("nhdr") and not is_vector:
            space = self.pick("left-posterior-superior", "right-anterior-superior", "LAS", "scanner-xyz")
            Path(name).write_text(Path(name).read_text().replace("left-posterior-superior", space))
        if name.endswith("mhd"):
            more = self.pick("", "ElementToIntensityFunctionSlope = 2\n")
            Path(name).write_text(Path(name).read_text().replace("ElementDataFile", more + "ElementDataFile"))
        return name

    def write_image(self, stem, array, is_vector=False):
        axes = array.ndim - is_vector
        if not is_vector and axes == self.dimension < 4 and self.chance(0.35):
            writers = [self.write_analyze, self.write_imagej] + [self.write_mgh, self.write_mrc] * (axes == 3)
            if self.chance(0.5):
                return self.pick(*writers)(stem, array)
            extension = self.pick("vtk", "tif", "mrc", "gipl", "mnc" if axes == 3 else "png")
            stored = {"tif": "f4", "mrc": "f4", "gipl": "i2", "png": "u1"}.get(extension, array.dtype)
            return self.write_with_itk(f"{stem}.{extension}", array.astype(stored), is_vector)
        if self.chance(0.65):
            return self.write_nifti(stem, array, axes, is_vector)
        return self.write_with_itk(stem + self.pick(".mha", ".mhd", ".nrrd", ".nhdr"), array, is_vector)

    def input(self):
        shape = self.shape(self.dimension)
        if self.kind in (*VECTORS, "multichannel"):
            components = self.dimension if self.kind in VECTORS else self.pick(2, 4)
            return self.write_image("in", self.random.uniform(1, 100, (*shape, components)), is_vector=True)
        if self.kind == "time-series":
            shape += self.pick((3,), (2,), (1,), ())
        name = self.write_image("in", self.random.uniform(1, 100, shape).astype(self.pick(*TYPES)))
        if self.kind == "time-series" and self.dimension == 3 and self.chance(0.3):
            return f"{name} --time-index {self.pick(0, 1)}"
        return name

    def reference(self):
        axes = self.dimension if self.kind == "time-series" else self.pick(*[self.dimension] * 4, 2, 3)
        return self.write_image("ref", np.zeros(self.shape(axes), "u1"))

    def linear(self):
        d = self.dimension
        affine = sitk.AffineTransform(d)
        affine.SetMatrix((np.eye(d) + self.random.normal(0, 0.1, (d, d))).ravel())
        rigid = sitk.Euler3DTransform() if d == 3 else sitk.Euler2DTransform()
        rigid.SetParameters(self.random.normal(0, 0.3, len(rigid.GetParameters())))
        for transform in affine, rigid:
            transform.SetCenter(self.random.normal(0, 2, d))
            transform.SetTranslation(self.random.normal(0, 1, d))
        return self.pick(affine, rigid, sitk.TranslationTransform(d, self.random.normal(0, 1, d)))

    def spline(self):
        d = self.dimension
        spline = sitk.BSplineTransform(d)
        spline.SetTransformDomainOrigin(self.random.normal(-6, 1, d))
        spline.SetTransformDomainPhysicalDimensions([12] * d)
        spline.SetParameters(self.random.normal(0, 0.5, len(spline.GetParameters())))
        return spline

    def write_text(self, stem):
        """A list of matrices without a composite, in any dimension."""
        d = self.dimension
        text = "#Insight Transform File V1.0\n"
        for _ in range(self.pick(1, 2, 3)):
            matrix = np.eye(d) + self.random.normal(0, 0.1, (d, d))
            numbers = " ".join(map(str, [*matrix.ravel(), *self.random.normal(0, 0.5, d)]))
            name = self.pick("AffineTransform", "MatrixOffsetTransformBase")
            text += f"Transform: {name}_double_{d}_{d}\nParameters: {numbers}\nFixedParameters:{' 1' * d}\n"
        Path(f"{stem}.txt").write_text(text)
        return f"{stem}.txt"

    def write_xfm(self, stem):
        text = "MNI Transform File\n% A comment; with = signs\n"
        for _ in range(self.pick(1, 1, 2)):
            rows = (" ".join(map(str, row)) for row in np.eye(3, 4) + self.random.normal(0, 0.15, (3, 4)))
            text += "\nTransform_Type = Linear;\n" + self.pick("", "Invert_Flag = True;\n")
            text += "Linear_Transform =\n" + "\n".join(rows) + ";\n"
        Path(f"{stem}.xfm").write_text(text)
        return f"{stem}.xfm"

    def write_warp(self, stem):
        self.is_linear = False
        if self.chance(0.3):
            name = stem + self.pick(".h5", ".txt")
            sitk.WriteTransform(self.pick(self.spline(), sitk.CompositeTransform([self.linear(), self.spline()])), name)
            return name
        vectors = self.random.normal(0, 0.4, (*self.shape(self.dimension), self.dimension))
        if self.dimension == 3 and self.chance(0.15):
            volume = self.write_with_itk(f"{stem}_grid.mnc", vectors.astype("f4"), is_vector=True)
            text = f"MNI Transform File\nTransform_Type = Grid_Transform;\nDisplacement_Volume = {volume};\n"
            Path(f"{stem}.xfm").write_text(text)
            return f"{stem}.xfm"
        return self.write_image(stem, vectors.astype(self.pick("f4", "f8")), is_vector=True)

    def transform(self, stem):
        kind = self.pick("linear", "linear", "list", "composite", "identity", "xfm", "images", *["warp"] * 3)
        if self.dimension == 4:
            kind = "list"
        elif self.kind in VECTORS or (kind == "xfm" and self.dimension == 2):
            kind = "linear"
        if kind == "identity":
            return kind
        if kind == "warp":
            return self.write_warp(stem)
        if kind == "images":
            names = [self.write_image(stem + n, self.random.uniform(1, 9, self.shape(self.dimension))) for n in "ab"]
            return f"[{','.join(names)},{self.pick(0, 1, 2)}]"
        if kind == "xfm":
            name = self.write_xfm(stem)
        elif kind == "list":
            name = self.write_text(stem)
        elif kind == "linear":
            name = stem + self.pick(".mat", ".txt", ".tfm", ".h5")
            sitk.WriteTransform(self.linear(), name)
        else:
            name = stem + self.pick(".txt", ".h5")
            sitk.WriteTransform(sitk.CompositeTransform([self.linear() for _ in range(self.pick(2, 3))]), name)
        return self.pick(name, f"[{name},0]", f"[{name},1]")
