"""How the time and memory to read recorded positions grow with a trace ten times longer.

Run it as `python -m benchmarks.fcd`.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from rsu_cosim.traffic.fcd import read_fcd

VEHICLES_ON_ROAD = 200
TRIP_S = 200
DURATIONS_S = (500, 5000)


def positions(second: int) -> Iterator[tuple[str, float, float]]:
    """Vehicles that each drive a straight line of their own, and are then replaced."""
    for lane in range(VEHICLES_ON_ROAD):
        trip, driven_s = divmod(second + lane, TRIP_S)
        yield f"v{lane}.{trip}", 646_000 + 13.89 * driven_s, 5_493_000 + 10.0 * lane


def xml_lines(duration_s: int) -> Iterator[str]:
    yield "<fcd-export>\n"
    for second in range(duration_s):
        yield f'    <timestep time="{second}.00">\n'
        for name, x, y in positions(second):
            yield (
                f'        <vehicle id="{name}" x="{x:.2f}" y="{y:.2f}" angle="90.00" type="car" '
                'speed="13.89" pos="5.10" lane="main_0" slope="0.00"/>\n'
            )
        yield "    </timestep>\n"
    yield "</fcd-export>\n"


def csv_lines(duration_s: int) -> Iterator[str]:
    yield "vehicle,time,x,y\n"
    for second in range(duration_s):
        yield from (f"{name},{second},{x:.2f},{y:.2f}\n" for name, x, y in positions(second))


def measure(path: Path) -> tuple[float, float]:
    """Seconds of CPU to read a file, and the megabytes by which that raises peak memory."""
    megabyte = 2**20 if sys.platform == "darwin" else 2**10  # In the unit of `ru_maxrss`.
    before, start_s = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    read_fcd(path, None)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - start_s, (peak - before) / megabyte


def main() -> None:
    print("| Format | Positions | File | CPU time | Added peak memory | Growth in time |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    # A new process for each file, since peak memory never falls.
    workers = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with workers, tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "fcd")
        for format, lines in {"XML": xml_lines, "CSV": csv_lines}.items():
            times_s = []
            for duration_s in DURATIONS_S:
                with path.open("w") as file:
                    file.writelines(lines(duration_s))
                time_s, memory_mb = workers.apply(measure, [path])
                times_s.append(time_s)
                print(
                    f"| {format} | {VEHICLES_ON_ROAD * duration_s:,} "
                    f"| {path.stat().st_size / 2**20:.0f} MB | {time_s:.2f} s "
                    f"| {memory_mb:.0f} MB | {time_s / times_s[0]:.1f}x |"
                )


if __name__ == "__main__":
    main()
