"""Reading recorded positions, or floating car data, into tracks in the network's metres."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rsu_cosim import limits, progress
from rsu_cosim.arrays import Bools, Columns, Floats, Ints, Texts
from rsu_cosim.errors import InputError
from rsu_cosim.roads.geo import NO_PROJECTION, Projection, could_be_degrees, shown, shown_distance
from rsu_cosim.roads.geometry import distance_outside
from rsu_cosim.roads.network import Network
from rsu_cosim.traffic.samples import read_samples
from rsu_cosim.traffic.tracks import Tracks

_INVALID_FROM = 1e9
"""SUMO puts a vehicle that teleports at -1073741824."""
_NEAR_M = 1000.0
"""Most positions lie this near to a network's bounds, if they were recorded on it."""
_FAR_M = 100_000.0
"""No position lies farther from a network's bounds."""
_FAR_FROM_REST_M = 1_000_000.0
"""With no network, none lies farther from the middle one. UTM holds no wider area."""
_SAME_PLACE_M = 100.0
"""Two samples of a vehicle at one time agree this well, if their times were rounded."""
_DEGREES_PER_S, _METRES_PER_S = 0.005, 0.05
"""Vehicles move less than the one in degrees, and more than the other in metres."""
_MILLISECONDS_FROM = 1e11
_DAY_S = 86_400.0


@dataclass(frozen=True, eq=False)
class _Rows(Columns):
    number: Ints
    """Each row's place among all that `read_samples` yields."""
    vehicle: Ints
    time_s: Floats
    points: Floats


@dataclass(frozen=True, eq=False)
class _Recording:
    """The valid positions of a file, sorted by vehicle and time."""

    path: Path
    names: Texts
    rows: _Rows
    end_s: float
    says_degrees: bool
    on_clock: bool

    def first_of(self, is_wrong: Bools) -> int:
        """Of some rows, the one that comes first in the file."""
        return int(np.flatnonzero(is_wrong)[self.rows.number[is_wrong].argmin()])

    def error(self, row: int, message: str) -> InputError:
        """Reads the file again to find the row, which spares keeping the place of each."""
        number = int(self.rows.number[row])
        for samples in read_samples(self.path):
            if number < len(samples.vehicle):
                return samples.error(number, message)
            number -= len(samples.vehicle)
        return InputError(f"{self.path}: {message}")


def read_fcd(path: Path, network: Network | None) -> Tracks:
    """Read SUMO's FCD XML, or a CSV table of vehicle, time and position, gzipped or not.

    Degrees take the projection of the `network`, or with none, the UTM zone of the data.
    """
    with progress.task(f"Reading {path.name}"):
        recording = _read(path)
        _check_times(recording)
        projection = network.projection if network else None
        xy = recording.rows.points
        in_degrees = recording.says_degrees or _are_degrees(recording, network)
        if in_degrees:
            projection = _projection_for(recording, network)
            xy = projection.to_metres(xy)
        _check_places(recording, xy, network, projection if in_degrees else None)
        return _tracks(recording, xy, projection)


def _read(path: Path) -> _Recording:
    number_of: dict[str, int] = {}
    parts = []
    read, end_s, says_degrees, on_clock = 0, -np.inf, False, False
    for samples in read_samples(path):
        is_valid = np.abs(samples.points).max(axis=1) < _INVALID_FROM
        if samples.are_degrees:
            is_valid &= samples.points.any(axis=1)  # A receiver with no fix reports 0°, 0°.
        numbers = np.array([number_of.setdefault(n, len(number_of)) for n in samples.names], int)
        rows = np.flatnonzero(is_valid)
        vehicle = numbers[samples.vehicle[rows]]
        parts.append(_Rows(read + rows, vehicle, samples.time_s[rows], samples.points[rows]))
        read += len(is_valid)
        end_s = np.fmax.reduce(samples.time_s, initial=end_s)
        says_degrees, on_clock = samples.are_degrees, on_clock or samples.on_clock
        cure = "Cut the file to the hours that matter, or keep fewer samples of each vehicle."
        limits.check(read, limits.POSITIONS, f"or more rows in {path}", cure)
        limits.check(len(number_of), limits.VEHICLES, f"or more vehicles in {path}", cure)
    if not any(map(len, parts)):
        raise InputError(f"{path} holds no position of a motor vehicle. Give a file that does.")
    table = _Rows.concatenate(parts)
    parts.clear()
    table = table.take(np.lexsort((table.time_s, table.vehicle)))
    return _Recording(path, np.array(list(number_of), str), table, end_s, says_degrees, on_clock)


def _check_times(recording: _Recording) -> None:
    time_s = recording.rows.time_s
    if (is_huge := np.abs(time_s) > _MILLISECONDS_FROM).any():
        row = recording.first_of(is_huge)
        fault = f"the time {time_s[row]:.15g} is too large for seconds. Is it in milliseconds?"
        raise recording.error(row, f"{fault} Write seconds or ISO date-times.")
    fills_a_day = recording.on_clock and time_s.max() < _DAY_S and np.ptp(time_s) > 0.9 * _DAY_S
    if fills_a_day and np.diff(np.unique(time_s)).max() > _DAY_S / 2:
        raise recording.error(
            int(time_s.argmin()),
            "this time of day may come before or after those near midnight. Write dates too, "
            "as in 2024-05-31T23:59:00.",
        )


def _are_degrees(recording: _Recording, network: Network | None) -> bool:
    """Whether `x` and `y` are degrees: by their size, else their pace, else where they land."""
    rows = recording.rows
    if could_be_degrees(rows.points).mean() < 0.5:
        return False
    step, step_s = np.hypot(*np.diff(rows.points, axis=0).T), np.diff(rows.time_s)
    moves = (np.diff(rows.vehicle) == 0) & (step > 0) & (step_s > 0)
    if moves.any():
        pace = np.quantile(step[moves] / step_s[moves], 0.9)
        if not _DEGREES_PER_S < pace < _METRES_PER_S:
            return bool(pace <= _DEGREES_PER_S)
    if network:
        as_metres = _are_on(network, rows.points)
        as_degrees = network.projection and _are_on(
            network, network.projection.to_metres(rows.points)
        )
        if as_metres != bool(as_degrees):
            return not as_metres
    raise recording.error(
        0,
        f"{shown(rows.points[0])} may be metres or degrees, and the vehicles move too little to "
        "tell. Give a longer recording, or degrees as CSV with the columns lon and lat.",
    )


def _are_on(network: Network, xy: Floats) -> bool:
    return bool((distance_outside(network.bounds, xy) <= _NEAR_M).mean() >= 0.5)


def _projection_for(recording: _Recording, network: Network | None) -> Projection:
    lonlat = recording.rows.points
    if (is_wrong := (np.abs(lonlat) / (180, 90)).max(axis=1) > 1).any():
        row = recording.first_of(is_wrong)
        is_swapped = could_be_degrees(lonlat)[row]
        cure = "Are lon and lat swapped?" if is_swapped else "Name columns of metres x and y."
        fault = f"{shown(lonlat[row])} is not a longitude and a latitude."
        raise recording.error(row, f"{fault} {cure}")
    if network is None:
        return Projection.utm_around(lonlat)
    if network.projection is None:
        raise recording.error(0, f"{shown(lonlat[0])} is in degrees, but {NO_PROJECTION}")
    return network.projection


def _check_places(
    recording: _Recording, xy: Floats, network: Network | None, projection: Projection | None
) -> None:
    """Refuse positions that lie elsewhere. With a `projection`, the file stated degrees."""
    if network is None:
        distance_m = np.hypot(*(xy - np.median(xy, axis=0)).T)
        far_m, others = _FAR_FROM_REST_M, "the other positions"
    else:
        distance_m = distance_outside(network.bounds, xy)
        # The bounds of another recording do not say where the roads end.
        is_elsewhere = len(network.edge_name) and not _are_on(network, xy)
        far_m, others = _NEAR_M if is_elsewhere else _FAR_M, "the network"
    if not (is_far := ~(distance_m <= far_m)).any():
        return
    row = recording.first_of(is_far)
    stated = recording.rows.points[row : row + 1]
    if network and projection and _are_on(network, projection.to_metres(stated[:, ::-1])):
        cure = "Are lon and lat swapped?"
    elif is_far.mean() < 0.5:
        cure = f"Mend or delete the {is_far.sum():,} of {len(xy):,} positions that lie so far."
    else:
        cure = "Give the network on which the positions were recorded."
    fault = f"{shown(stated[0])} lies {shown_distance(distance_m[row])} from {others}."
    raise recording.error(row, f"{fault} {cure}")


def _tracks(recording: _Recording, xy: Floats, projection: Projection | None) -> Tracks:
    """Merge samples of one time and number the vehicles, in a way that ignores the rows' order."""
    rows, names = recording.rows, recording.names
    start_s = rows.time_s.min()
    time_s = (rows.time_s - start_s).round(3)
    is_first = np.diff(rows.vehicle, prepend=-1) != 0
    is_new = is_first | (np.diff(time_s, prepend=0) != 0)
    is_apart = np.append(False, np.hypot(*np.diff(xy, axis=0).T) > _SAME_PLACE_M)
    if (is_twice := is_apart & ~is_new).any():
        row = recording.first_of(is_twice)
        raise recording.error(
            row,
            f"the vehicle {str(names[rows.vehicle[row]])!r} is in two places at this time. "
            "Give each vehicle a name of its own, and each day a date.",
        )
    kept = np.flatnonzero(is_new)
    xy = np.add.reduceat(xy, kept) / np.diff(kept, append=len(xy))[:, None]

    present = rows.vehicle[is_first]
    by_appearance = np.lexsort((names[present], time_s[is_first]))
    vehicle = np.argsort(by_appearance)[is_first.cumsum()[kept] - 1]
    order = np.argsort(vehicle, kind="stable")
    end_s = round(float(recording.end_s - start_s), 3)
    return Tracks(
        names[present][by_appearance],
        vehicle[order],
        time_s[kept][order],
        xy[order],
        end_s,
        projection,
    )
