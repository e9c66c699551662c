"""What the parsers of transform files cannot do without a library: images, HDF5, and ITK's rarer classes.

The extension calls these functions. Each takes whichever library is installed.
"""

import importlib
import importlib.util
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import Array, readable
from ._core import Error, Mapping
from ._headers import Header, header_of_file
from ._images import RAS_SIGNS, Image, Info, grid_of, view_of
from ._itk_transforms import unpacked
from ._steps import Affine, Displacements, Spline, Step, chain, grid_in

_PACKAGES = {
    "SimpleITK": "SimpleITK",
    "ants": "antspyx",
    "nibabel": "nibabel",
    "itk": "itk",
    "h5py": "h5py",
    "pydicom": "pydicom",
}
_NIFTI_RAS_VECTORS = 1006


def _is_installed(name: str) -> bool:
    """Our own files in a folder `itk` make a package of that name, but one without an origin."""
    spec = importlib.util.find_spec(name)
    return spec is not None and spec.origin is not None


def _first_of(path: str, *modules: str) -> Any:
    """One that is imported already, or else the first that is installed."""
    for name in sorted(modules, key=lambda name: sys.modules.get(name) is None):
        if sys.modules.get(name) or (name not in sys.modules and _is_installed(name)):
            return importlib.import_module(name)
    raise Error(f"Reading {path!r} takes another library; install {' or '.join(_PACKAGES[name] for name in modules)}.")


@contextmanager
def _reading(path: str) -> Iterator[None]:
    """Each library has exceptions of its own."""
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as error:
        reason = (str(error).strip().splitlines() or [type(error).__name__])[-1]
        raise Error(f"Cannot read {path!r}: it is missing, damaged or of an unsupported kind ({reason}).") from error


def _read_image(path: str) -> Any:
    """nibabel comes last, since it may place a NIfTI file otherwise than ITK did, with which the transform was made."""
    try:
        library = _first_of(path, "SimpleITK", "ants", "itk")
    except Error:
        library = _first_of(path, "SimpleITK", "ants", "itk", "nibabel")
    if library.__name__ == "itk":
        return _read_with_itk(library, path)
    return getattr(library, {"SimpleITK": "ReadImage", "ants": "image_read", "nibabel": "load"}[library.__name__])(path)


def _read_with_itk(itk: Any, path: str) -> Any:
    """Its own choice of a type fails for vectors of doubles, which is what ANTs writes."""
    readers = itk.ImageFileReader  # naming it loads the formats
    header = itk.ImageIOFactory.CreateImageIO(path, itk.CommonEnums.IOFileMode_ReadMode)
    if header is None:
        raise OSError("ITK knows no such format")
    header.SetFileName(path)
    header.ReadImageInformation()
    reader = readers[itk.VectorImage[itk.D, header.GetNumberOfDimensions()]].New(FileName=path)
    reader.Update()
    return reader.GetOutput()


def read_header(path: str) -> Header:
    with _reading(path):
        return header_of_file(path, Info(grid_of(_read_image(path))))


def vectors_of(image: Image, intent_code: int) -> tuple[Info, Array]:
    """The pixels of a field as ITK has them: with no axis for time, and in LPS. Their components come first."""
    info, pixels = image.info(), readable(image.channels_first(image.data))
    if image.is_ras and image.channels > 1:
        while info.grid.dimension > image.channels and info.grid.size[-1] == 1:
            info, pixels = info._replace(grid=info.grid.leading(info.grid.dimension - 1)), pixels[:, 0]
        if intent_code == _NIFTI_RAS_VECTORS:
            pixels = (pixels.T * RAS_SIGNS[: image.channels].astype(pixels.dtype)).T
    return info, pixels


def read_field(path: str) -> tuple[Header, Array]:
    with _reading(path):
        image = view_of(_read_image(path))
        header = header_of_file(path, image.info())
        info, pixels = vectors_of(image, header.intent_code)
        return header._replace(info=info), pixels.copy(order="K")  # a view would not keep its image alive


def read_hdf5(path: str) -> list[tuple[str, Array, Array]]:
    """Each transform's class, parameters and fixed parameters."""
    library = (
        _first_of(path, "h5py") if importlib.util.find_spec("h5py") else _first_of(path, "SimpleITK", "itk", "h5py")
    )
    with _reading(path):
        if library.__name__ == "h5py":
            with library.File(path, "r") as file:
                group = file.get("TransformGroup", {})
                return [_record_in(group[str(n)]) for n in range(len(group))]
        return [record for part in _read_transforms(library, path) for record in _records_of(part)]


def read_dicom(path: str) -> list[tuple[str, list[list[float]]]]:
    """A spatial registration's own frame of reference, and then each that it lists, with its matrices."""
    pydicom = _first_of(path, "pydicom")

    def matrices_of(item: Any) -> list[list[float]]:
        parts = (part for each in item.get("MatrixRegistrationSequence", []) for part in each.get("MatrixSequence", []))
        return [list(map(float, part.FrameOfReferenceTransformationMatrix)) for part in parts]

    with _reading(path):
        data = pydicom.dcmread(path, force=True, stop_before_pixels=True)
        items = [data, *data.get("RegistrationSequence", [])]
        return [(str(item.get("FrameOfReferenceUID", "")), matrices_of(item)) for item in items]


def _record_in(group: Any) -> tuple[str, Array, Array]:
    def numbers(name: str) -> Array:
        found = group.get(f"Transform{name}", group.get(f"Tranform{name}", []))  # ITK misspelt it for years
        return np.ascontiguousarray(found, float).ravel()

    return group["TransformType"].asstr()[0], numbers("Parameters"), numbers("FixedParameters")


def _read_transforms(library: Any, path: str) -> list[Any]:
    if library.__name__ == "SimpleITK":
        return [library.ReadTransform(path).Downcast()]
    return list(library.transformread(path))


def _records_of(transform: Any) -> list[tuple[str, Array, Array]]:
    if hasattr(transform, "Downcast"):
        transform = transform.Downcast()
        n = transform.GetDimension()
        name = f"{transform.GetName()}_double_{n}_{n}"
    else:
        transform = sys.modules["itk"].down_cast(transform)
        name = transform.GetTransformTypeAsString()
    if name.startswith("CompositeTransform"):
        parts = (transform.GetNthTransform(i) for i in range(transform.GetNumberOfTransforms()))
        return [(name, np.zeros(0), np.zeros(0)), *(record for part in parts for record in _records_of(part))]
    return [
        (name, np.array(list(transform.GetParameters()), float), np.array(list(transform.GetFixedParameters()), float))
    ]


def usual_step(name: str, n: int, parameters: Array, fixed: Array) -> Step | None:
    """For the classes that registrations write, whose parameters are plain lists. A wrong count is a ValueError."""
    if name in ("AffineTransform", "MatrixOffsetTransformBase"):
        *rows, translation = parameters.reshape(n + 1, n)
        centre = fixed.reshape(n)
        return Affine(np.array(rows), translation + centre - np.dot(rows, centre))
    if name == "TranslationTransform":
        return Affine(np.eye(n), parameters.reshape(n))
    if name.endswith("DisplacementFieldTransform") and n in (2, 3):
        grid = grid_in(fixed, n)
        return Displacements(np.moveaxis(parameters.reshape(*grid.shape, n), -1, 0), grid)
    if name in ("BSplineTransform", "BSplineDeformableTransform") and n in (2, 3):
        grid = grid_in(np.append(fixed, np.eye(n)) if fixed.size == 3 * n else fixed, n)  # old files lack the direction
        return Spline(parameters.reshape(n, *grid.shape), grid, 3)
    return None


def instantiate(path: str, class_name: str, parameter_bytes: bytes, fixed_bytes: bytes) -> tuple[Mapping, int]:
    parameters, fixed = np.frombuffer(parameter_bytes), np.frombuffer(fixed_bytes)
    parts = re.fullmatch(r"(\w+?)_(?:float|double)_([234])_\2", class_name)
    if not parts:
        raise Error(
            f"Cannot use the transform {path!r}: ITK has no class {class_name[:80]!r} that maps a space to itself."
        )
    name, n = parts[1], int(parts[2])
    try:
        step = usual_step(name, n, parameters, fixed)
    except ValueError:
        raise Error(
            f"Cannot use the transform {path!r}: {name} has too few or too many parameters; is the file whole?"
        ) from None
    return (step() if step else _through_library(path, name, n, parameters, fixed)), n


def _through_library(path: str, name: str, n: int, parameters: Array, fixed: Array) -> Mapping:
    """The library gets a file of its own, since it would refuse or misread much of what the parsers take."""
    library = _first_of(path, "SimpleITK", "ants", "itk")
    lists = {"Parameters": parameters, "FixedParameters": fixed}
    head = f"#Insight Transform File V1.0\nTransform: {name}_double_{n}_{n}\n"
    body = "".join(f"{key}: {' '.join(map(repr, numbers.tolist()))}\n" for key, numbers in lists.items())

    def load(text: str) -> tuple[int, list[Step]]:
        with tempfile.TemporaryDirectory() as folder, _reading(path):
            tidy = Path(folder, "part.tfm")
            tidy.write_text(text)
            if library.__name__ == "ants":
                transform = library.read_transform(str(tidy), precision="double")
                return len(transform.parameters), [step_of_ants(transform)]
            (transform,) = _read_transforms(library, str(tidy))
            return transform.GetNumberOfParameters(), unpacked(transform, n) or []

    # ITK reads past the end of a list that is too short, so a transform without values tells the length first.
    count, _ = load(head)
    if count not in (0, len(parameters)):
        raise Error(f"Cannot use the transform {path!r}: {name} needs {count} parameters; is the file whole?")
    _, steps = load(head + body)
    if not steps:
        raise Error(f"Python does not take the {name} in {path!r}; make a field of it with `ginterp transform`.")
    return chain(steps)


def step_of_ants(transform: Any) -> Step:
    n = transform.dimension
    if re.search("Affine|Euler|Identity|Matrix|Rigid|Scale|Similarity|Translation|Versor", transform.type):
        return Affine.probed(lambda point: transform.apply_to_point(point.tolist()), n)
    if transform.type != "CompositeTransform":
        try:
            lists = [np.ravel(numbers).astype(float) for numbers in (transform.parameters, transform.fixed_parameters)]
        except TypeError:
            raise Error(
                "ANTsPy hides the grid of a transform that it made of a field; pass the field's image."
            ) from None
        if step := usual_step(transform.type, n, *lists):
            return step
    raise Error(f"ANTsPy does not show what is in a {transform.type}; pass its file, or a list of its parts.")
