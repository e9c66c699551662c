"""Fails if an include points up or sideways. Each argument names the folders of one floor, from the ground up."""

import re
import sys
from pathlib import Path


def folder_of(path: str) -> str:
    """The engine's sources and its headers under ginterp/detail/ share their folders' names."""
    if path == "ginterp/detail/Executor.h":
        return "base"
    return re.sub(r"^(engine|ginterp/detail)/", "", path).split("/")[0]


def find_faults(floor_of: dict[str, int]) -> list[str]:
    faults = []
    for file in sorted([*Path("src").rglob("*"), *Path("include/ginterp/detail").rglob("*")]):
        if file.suffix not in (".h", ".cxx"):
            continue
        own = folder_of("/".join(file.parts[1:]))
        if own not in floor_of:
            faults.append(f"{file} lies on no floor")
            continue
        for included in re.findall(r'^# *include "(.*)"', file.read_text(), re.MULTILINE):
            other = folder_of(included)
            if other != own and floor_of.get(other, -1) >= floor_of[own]:
                faults.append(f"{file} includes {included}, which is not on a lower floor")
    return faults


if __name__ == "__main__":
    found = find_faults({name: floor for floor, names in enumerate(sys.argv[1:]) for name in names.split()})
    sys.exit("\n".join(found) or None)
