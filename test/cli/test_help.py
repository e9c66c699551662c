"""Suggestions, other spellings, --verbose and completion."""

import shutil
import subprocess

import numpy as np
import pytest
from support import load, noise, refuse, resample, run, save


def test_a_mistyped_word_gets_a_suggestion():
    refuse("in.nii", "out.nii", "--spaceing", 2, says="did you mean '--spacing'?", status=2)
    refuse("in.nii", "out.nii", "-kernel=keys", says="did you mean '--kernel'?", status=2)
    refuse("in.nii", "out.nii", command="resmaple", says="did you mean 'resample'?", status=2)
    refuse("in.nii", "out.nii", "--xylophone", says="see 'ginterp resample --help'", status=2)


def test_other_spellings():
    save("in.nii", noise((4, 4, 4), np.uint8))
    resample("in.nii", "out.nii", "--size", "5x6x7", "--type", "float")
    assert (load("out.nii").shape, load("out.nii").dtype) == ((5, 6, 7), np.float32)


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        (["--size", "4", "--type", "double"], ["Output:    4 x 4 x 4 float64", "anti-aliasing, axis by axis"]),
        (["--rotate", "5,5,5", "--kernel", "keys", "--bounded"], ["Kernel:    keys, bounded", "point by point"]),
        (["--rotate", "5,5,5", "--labels"], ["a vote"]),
        (["--rotate", "5,5,5", "--kernel", "linear,keys,keys"], ["Kernel:    linear, keys, keys"]),
    ],
)
def test_verbose(flags, lines):
    save("in.nii", noise((8, 8, 8), np.uint8))
    result = run("resample", "in.nii", "out.nii", "--verbose", *flags)
    assert (result.returncode, result.stdout) == (0, "")
    for line in lines:
        assert line in result.stderr


#: Each calls the function as its shell does, and prints the choices. That of zsh leaves their filtering to compadd.
CALLS = {
    "bash": 'eval "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ginterp ginterp "${@: -1}" "${@: -2:1}";'
    'echo "${COMPREPLY[@]}"',
    "zsh": "compdef() { :; }; _files() { :; }; compadd() { echo ${(M)@:#$words[-1]*}; };"
    'eval "$1"; shift; words=("$@"); CURRENT=$#; _ginterp',
}


@pytest.mark.parametrize("shell", CALLS)
def test_completion(shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    script = run("completion", shell).stdout
    for typed, expected in {
        "ginterp res": ["resample"],
        "ginterp resample a b --bo": ["--boundary", "--bounded"],
        "ginterp points --b": ["--backward"],
        "ginterp resample --kernel wideb": ["wideband4", "wideband6"],
        "ginterp resample a": [],
    }.items():
        found = subprocess.check_output([shell, "-c", CALLS[shell], shell, script, *typed.split()], text=True)
        assert sorted(found.split()) == expected, typed
