"""What the overlay's shapes are made of: colours, layers and outlines as TraCI takes them."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from rsu_cosim.output import palette
from rsu_cosim.traffic.backend import Sumo

Rgba = tuple[int, int, int, int]
Point = tuple[float, float]


class Layer(IntEnum):
    """SUMO draws roads between the rims and the sites, and vehicles between the sites and links."""

    RANGE = 0
    RIM = 1
    SITE = 20
    LINK = 800
    RSU = 810
    PANEL = 900
    KEY = 910


class Box(NamedTuple):
    xmin: float
    ymin: float
    xmax: float
    ymax: float

    @property
    def width(self) -> float:
        return self.xmax - self.xmin

    @property
    def height(self) -> float:
        return self.ymax - self.ymin

    @property
    def corners(self) -> list[Point]:
        left, bottom, right, top = self
        return [(left, bottom), (right, bottom), (right, top), (left, top)]


def rgba(colour: str, strength: float = 1.0) -> Rgba:
    """A colour of the palette, thinned with white. SUMO blends true transparency unevenly."""
    red, green, blue = (round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:]))
    return red, green, blue, 255


def circle(centre: Point, radius: float) -> list[Point]:
    """A closed outline."""
    points = complex(*centre) + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 49))
    return list(zip(points.real.tolist(), points.imag.tolist(), strict=True))


class Dot(NamedTuple):
    """A point of interest, which keeps its size on the screen at any zoom."""

    colour: Rgba
    size: float


def rsu_dot(type_number: int) -> Dot:
    return Dot(rgba(palette.rsu_colour(type_number)), 1.6)


CLOSED_SITE = Dot(rgba(palette.GREY, 0.55), 1.2)
LINK = rgba(palette.GREEN)
LINK_HALF_WIDTH = 0.0014
"""In heights of the view."""
PANEL = rgba(palette.PALE, 0.4)


def add_dot(sumo: Sumo, name: str, xy: Any, dot: Dot, kind: str, layer: Layer) -> None:
    sumo.poi.add(name, *xy, dot.colour, kind, layer, width=dot.size, height=dot.size)
