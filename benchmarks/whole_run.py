"""The time and peak memory of a whole `run`, in a new run folder.

Run it as `python -m benchmarks.whole_run [SCENARIO] [FLAGS]`. The default is `grid3x5`. For a
scenario built earlier, give the path of its `scenario.toml`.
"""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        start_s, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "rsu_cosim", "run", "--dir", folder, *arguments]
        process = psutil.Popen(command, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, *(member.memory_info().rss for member in family))
            time.sleep(0.1)
        if process.returncode:
            sys.exit(f"The run failed with status {process.returncode}.")
    print(
        f"\n{time.perf_counter() - start_s:.0f} s; the largest process had {peak / 2**30:.2f} GB."
    )


if __name__ == "__main__":
    main(sys.argv[1:] or ["grid3x5"])
