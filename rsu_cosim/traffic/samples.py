"""The rows of a file of recorded positions as it states them, streamed from FCD XML or CSV."""

import functools
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

import numpy as np

from rsu_cosim.arrays import Floats, Ints, Texts
from rsu_cosim.errors import InputError
from rsu_cosim.files import xml
from rsu_cosim.files.tables import Table, read_chunks
from rsu_cosim.roads import clock
from rsu_cosim.roads.geo import METRES_AND_DEGREES
from rsu_cosim.scenario.settings import ROAD_VEHICLES

_COLUMNS = {
    **METRES_AND_DEGREES,
    "x": (*METRES_AND_DEGREES["x"], "vehicle_x"),
    "y": (*METRES_AND_DEGREES["y"], "vehicle_y"),
    "vehicle": ("vehicle_id", "veh", "veh_id", "car", "car_id", "taxi_id", "track_id"),
    "id": ("name", "trip_id", "device_id"),
    "time": ("timestep_time", "timestep", "time_s", "t", "timestamp", "date_time", "seconds"),
    "date": (),
    "type": ("vehicle_type", "vtype"),
    "class": ("vclass", "vehicle_class"),
}
_REQUIRED = [
    (name, "time", *position)
    for name in ("vehicle", "id")
    for position in (("x", "y"), ("lon", "lat"))
]
_MOTOR_WORDS = {*ROAD_VEHICLES, "car", "motor"}
_OTHER_WORDS = {
    "bicycle", "bike", "biketype", "moped", "scooter", "wheelchair", "pedestrian", "ped", "pedtype",
    "person", "container", "containertype", "tram", "rail", "railtype", "train", "subway", "ship",
    "aircraft", "drone",
}  # fmt: skip
_NO_VALUE = {"", "nan", "na", "n/a", "null", "none"}
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_CHUNK_ELEMENTS = 2**14


@dataclass(frozen=True)
class Samples:
    """Some thousands of rows."""

    names: list[str]
    vehicle: Ints
    """An index into `names`."""
    time_s: Floats
    """NaN in a row that has neither a time nor a vehicle."""
    points: Floats
    """NaN in a row that is not the position of a motor vehicle."""
    are_degrees: bool
    """Whether the file says so. SUMO calls degrees `x` and `y` too."""
    on_clock: bool
    """Whether the times are times of day."""
    error: Callable[[int, str], InputError]
    """Makes the error for a row."""


def read_samples(path: Path) -> Iterator[Samples]:
    return _from_xml(path) if xml.first_character(path) == "<" else _from_csv(path)


@functools.lru_cache(maxsize=4096)
def _is_motor_vehicle(type_name: str) -> bool:
    """FCD states no vehicle class, but most types are named for theirs, such as `pt_tram`."""
    words = set(re.findall("[a-z]+", type_name.lower()))
    return bool(words & _MOTOR_WORDS or not words & _OTHER_WORDS)


def _from_xml(path: Path) -> Iterator[Samples]:
    elements = xml.elements(path)
    if (root := next(elements)).tag != "fcd-export":
        raise root.error(
            path, f"the file holds <{root.tag}>, not <fcd-export>. Make it with sumo --fcd-output."
        )
    time_s = math.nan
    while chunk := list(islice(elements, _CHUNK_ELEMENTS)):
        index_of: dict[str, int] = {}
        rows = []
        for element in chunk:
            tag, attributes = element.tag, element.attributes
            if tag == "timestep" and math.isnan(
                time_s := clock.seconds(attributes.get("time", ""))
            ):
                fault = f"{attributes.get('time', '')!r} is not a time. Write seconds or HH:MM:SS."
                raise element.error(path, fault)
            if tag == "vehicle" and _is_motor_vehicle(attributes.get("type", "")):
                name, x, y = _vehicle(element, time_s, path)
                rows.append((index_of.setdefault(name, len(index_of)), time_s, x, y))
            else:
                rows.append((0, time_s, math.nan, math.nan))
        table = np.array(rows)
        yield Samples(
            names=list(index_of),
            vehicle=table[:, 0].astype(np.int64),
            time_s=table[:, 1],
            points=table[:, 2:],
            are_degrees=False,
            on_clock=False,  # SUMO's clock counts days, and never turns over.
            error=lambda row, message, chunk=chunk: chunk[row].error(path, message),  # type: ignore[misc]
        )


def _vehicle(element: xml.Element, time_s: float, path: Path) -> tuple[str, float, float]:
    attributes = element.attributes
    if math.isnan(time_s):
        raise element.error(path, "the vehicle has no time. Put it inside a <timestep>.")
    try:
        return attributes["id"], float(attributes["x"]), float(attributes["y"])
    except KeyError as error:
        fault = f"the vehicle has no {error.args[0]}. Record it with the attributes id, x and y."
    except ValueError:
        position = attributes["x"], attributes.get("y")
        fault = f"{position} is not a position. Write numbers such as 1250.5."
    raise element.error(path, fault)


def _from_csv(path: Path) -> Iterator[Samples]:
    has_dates = None
    for table in filter(len, read_chunks(path, _COLUMNS, _REQUIRED)):
        # Degrees mean the same on every network, and the origin of someone's metres may be any.
        are_degrees = "lon" in table and "lat" in table
        points = np.column_stack(
            [_coordinates(table, name) for name in (("lon", "lat") if are_degrees else "xy")]
        )
        name_column = "vehicle" if "vehicle" in table else "id"
        names, vehicle = table.coded_texts(name_column)
        has_position = ~np.isnan(points).any(axis=1)
        table.refuse(name_column, has_position & (names == "")[vehicle], "is empty. Name it.")
        types, type_of = table.coded_texts("class" if "class" in table else "type")
        points[~np.array([_is_motor_vehicle(name) for name in types.tolist()])[type_of]] = np.nan

        times, time_of = table.coded_texts("time")
        on_clock = bool((np.strings.find(times, ":") >= 0).any())
        if "date" in table and on_clock and not _ISO_DATE.match(times[0]):
            dated = np.strings.add(np.strings.add(table.texts("date"), " "), times[time_of])
            times, time_of = np.unique(dated, return_inverse=True)
            has_dates = True
        if has_dates is None:
            has_dates = any(map(_ISO_DATE.match, times.tolist()))
        if has_dates or on_clock:
            time_s = (_seconds_of_dates if has_dates else _seconds_of_clock)(times)[time_of]
        else:
            time_s = table.numbers("time", default=np.nan)
        for row in np.flatnonzero(has_position & np.isnan(time_s)).tolist():
            raise table.error(
                row,
                f"{str(times[time_of[row]])[:60]!r} is not a time. Write every time in one way: "
                "as seconds, as HH:MM:SS, or as in 2024-05-31T08:00:00.",
            )
        on_clock &= not has_dates
        yield Samples(names.tolist(), vehicle, time_s, points, are_degrees, on_clock, table.error)


def _coordinates(table: Table, name: str) -> Floats:
    """A column's numbers, with NaN where a logger had none to write."""
    cells = table.cells[name]
    if _NO_VALUE.intersection(map(str.lower, cells)):
        cells = ["" if cell.lower() in _NO_VALUE else cell for cell in cells]
    return replace(table, cells={name: cells}).numbers(name, default=np.nan)


def _seconds_of_clock(times: Texts) -> Floats:
    return np.array([clock.seconds(time) for time in times.tolist()])


def _seconds_of_dates(times: Texts) -> Floats:
    return np.array([_timestamp(time) for time in times.tolist()])


def _timestamp(text: str) -> float:
    """Seconds since 1970 for an ISO date-time. One that names no zone is taken as UTC."""
    try:
        moment = datetime.fromisoformat(text.removesuffix(" UTC"))
    except ValueError:
        return math.nan
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
