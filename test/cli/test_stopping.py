"""Whatever stops the command, short of SIGKILL, leaves the folder as it was."""

import os
import resource
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from support import GINTERP, load, noise, save, snapshot

SLOW = ["--size", "600", "--rotate", "1,2,3", "--kernel", "bspline11", "--threads", "1"]
SIGNALS = "INT TERM HUP QUIT USR1 USR2 ALRM VTALRM PROF XCPU IO PWR RTMIN RTMAX ABRT SEGV BUS ILL FPE TRAP SYS"


@pytest.fixture(autouse=True)
def _files(_scratch_folder):
    save("in.nii", noise((32, 32, 32), np.uint8))
    Path("out.nii").write_text("an earlier result")


@contextmanager
def running(*arguments, number=signal.SIGTERM, action=signal.SIG_DFL, folders=1, stderr=subprocess.PIPE, **options):
    """Yields the process once it has made its hidden folders."""

    def prepare():
        signal.signal(number, action)  # a background job ignores Ctrl-C
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    command = [GINTERP, "resample", *arguments]
    with subprocess.Popen(command, stderr=stderr, text=True, preexec_fn=prepare, **options) as process:
        while len(list(Path().glob(".ginterp-*"))) < folders and process.poll() is None:
            time.sleep(0.001)
        yield process


@pytest.mark.parametrize("name", SIGNALS.split())
def test_a_signal(name):
    if not hasattr(signal, "SIG" + name):
        pytest.skip(f"SIG{name} is a signal of Linux")
    number = getattr(signal, "SIG" + name)
    before = snapshot()
    with running("in.nii", "out.nii", *SLOW, number=number) as process:
        process.send_signal(number)
        assert "interrupted" in process.stderr.read()
    assert process.returncode == -number
    assert snapshot() == before


def test_an_ignored_signal_stays_ignored():
    with running("in.nii", "out.nii", *SLOW, number=signal.SIGHUP, action=signal.SIG_IGN) as process:
        process.send_signal(signal.SIGHUP)
        process.terminate()
    assert process.returncode == -signal.SIGTERM


def test_the_copy_of_a_header_goes_too():
    """A header in UTF-16 is read from a copy in the temporary folder."""
    save("in.mhd", noise((32, 32, 32), np.uint8))
    Path("in.mhd").write_text(Path("in.mhd").read_text(), "utf-16")
    before = snapshot()
    with running("in.mhd", "out.nii", *SLOW, folders=2, env={**os.environ, "TMPDIR": str(Path.cwd())}) as process:
        process.terminate()
    assert process.returncode == -signal.SIGTERM
    assert snapshot() == before


def test_pixels_are_put_back_if_their_header_cannot_follow():
    """The job waits at its warning, on a full pipe, while a folder takes the header's name."""
    Path("out.img").write_text("earlier pixels")
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with suppress(BlockingIOError):
        while True:
            os.write(writer, b" " * 512)
    os.set_blocking(writer, True)
    with running("in.nii", "out.hdr", "--shift", "1000", stderr=writer) as process, open(reader) as messages:
        os.close(writer)
        Path("out.hdr").mkdir()
        assert "Cannot write 'out.hdr'" in messages.read()
    assert process.returncode == 1
    assert Path("out.img").read_text() == "earlier pixels"


@pytest.fixture
def unread_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_warning_that_nobody_reads(unread_pipe):
    subprocess.run([GINTERP, "resample", "in.nii", "out.nii", "--shift", "1000"], stderr=unread_pipe, check=True)
    assert not load("out.nii").any()


def test_a_result_that_nobody_reads_ends_quietly(unread_pipe):
    result = subprocess.run([GINTERP, "kernel"], stdout=unread_pipe, stderr=subprocess.PIPE, check=False)
    assert (result.returncode, result.stderr) == (-signal.SIGPIPE, b"")


@pytest.mark.parametrize("closed", [(0, 3), (1, 3), (2, 3)], ids=str)
@pytest.mark.parametrize("output", ["out.nii", "out.mha"])
def test_a_warning_on_closed_streams_reaches_no_file(closed, output):
    command = [GINTERP, "resample", "in.nii", output, "--shift", "1000"]
    subprocess.run(command, preexec_fn=lambda: os.closerange(*closed), check=True)
    assert b"warning" not in Path(output).read_bytes()
    assert not load(output).any()


def test_a_result_on_a_closed_stream_is_a_failure():
    result = subprocess.run([GINTERP, "kernel"], preexec_fn=lambda: os.close(1), stderr=subprocess.PIPE, check=False)
    assert result.returncode == 1
    assert b"check that it is open" in result.stderr
