"""seeds.py FOLDER: keeps the small files that the tests left in FOLDER, in the form that FileParsers.cxx takes."""

import hashlib
import sys
from pathlib import Path

EXTENSIONS = {name: name for name in ("nii", "mgh", "mgz", "mrc", "tif", "nhdr", "txt", "mat", "lta", "1D")}
EXTENSIONS |= {"gz": "nii", "nrrd": "nhdr", "tfm": "txt", "toml": "txt"}

if __name__ == "__main__":
    for path in Path(sys.argv[1]).rglob("*.*"):
        if path.suffix[1:] in EXTENSIONS and path.is_file() and path.stat().st_size < 4000:
            seed = EXTENSIONS[path.suffix[1:]].encode() + b"\n" + path.read_bytes()
            Path("corpus", hashlib.sha256(seed).hexdigest()).write_bytes(seed)
