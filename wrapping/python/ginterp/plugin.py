"""Speeds up SimpleITK and ANTsPy in this process, where they use the shared ITK that the plug-in was built for."""

import ctypes
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

from ._core import Error

__all__ = ["enable"]

# The packages that hold an ITK, with the name of an extension that links it.
_EXTENSIONS = {"SimpleITK": "_SimpleITK*", "ants": "lib*", "itk": "_ITKCommonPython*"}


def enable() -> list[str]:
    """Switches the plug-in on, before or after those libraries are imported, and for programs started from here.

    Returns the names of the packages that it reaches, such as `["SimpleITK", "ants"]`. It warns of a package that is
    imported and cannot be reached, and raises an `Error` that says why if it reaches none.
    """
    command = _find_command()
    line = _run(command, "plugin")
    extensions = {name: path for name in _EXTENSIONS if (path := _extension_of(name))}
    if not extensions:
        raise Error(
            "Neither SimpleITK nor ANTsPy is installed, so the plug-in has nothing to speed up in Python. "
            'For other programs, use `eval "$(ginterp plugin)"` in the shell.'
        )

    obstacles = {}
    for name, path in extensions.items():
        try:
            _run(command, "plugin", "--check", str(path))
        except Error as error:
            obstacles[name] = f"{name}: {error}"
    reached = [name for name in extensions if name not in obstacles]
    if not reached:
        raise Error("\n".join(obstacles.values()))

    folders = shlex.split(line)[1].partition("=")[2]
    _load(Path(folders.split(os.pathsep)[0]), extensions[reached[0]])
    os.environ["ITK_AUTOLOAD_PATH"] = folders
    for name, obstacle in obstacles.items():
        if name in sys.modules:
            warnings.warn(obstacle, RuntimeWarning, stacklevel=2)
    return reached


def _find_command() -> str:
    """A notebook's kernel often runs without its environment on the PATH."""
    command = shutil.which("ginterp", path=Path(sys.prefix) / "bin") or shutil.which("ginterp")
    if not command:
        raise Error(
            "The plug-in comes with the command `ginterp`, which is neither in this environment nor on the PATH. "
            "The wheel has neither; install the conda package beside conda-forge's SimpleITK or ANTsPy."
        )
    return command


def _run(*command: str) -> str:
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise Error(result.stderr.strip().removeprefix("ginterp: error: "))
    return result.stdout


def _extension_of(package: str) -> Path | None:
    """Finds it without importing the package."""
    spec = importlib.util.find_spec(package)
    for folder in (spec and spec.submodule_search_locations) or []:
        for path in sorted(Path(folder).glob(_EXTENSIONS[package] + ".so")):
            return path
    return None


def _load(folder: Path, extension: Path) -> None:
    """ITK reads its variable only once, which may have happened already. The plug-in registers itself as it loads."""
    ctypes.CDLL(str(extension), os.RTLD_LAZY)  # brings its ITK
    for library in folder.glob("*.so"):
        ctypes.CDLL(str(library))
    try:
        ctypes.CDLL(str(folder / "factory" / "libginterp-factory.so"), os.RTLD_NOLOAD)
    except OSError:
        raise Error("The plug-in did not load; its line on standard error says why.") from None
