"""What the benchmarks of whole commands share."""

import os
import subprocess
import time
from pathlib import Path


def measure(command, threads, **variables):
    """Seconds, and the peak of resident MiB."""
    variables["ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS"] = str(threads)
    # GNU time starts small, whereas a child of this process would inherit its peak.
    timed = ["/usr/bin/time", "--format=%M", "--output=peak", *command]
    start = time.perf_counter()
    subprocess.run(timed, env={**os.environ, **variables}, check=True)
    return time.perf_counter() - start, int(Path("peak").read_text()) / 1024
