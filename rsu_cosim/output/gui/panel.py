"""The running totals and the legend, at the left edge of the view."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rsu_cosim.output.gui.shapes import (
    LINK,
    LINK_HALF_WIDTH,
    PANEL,
    Box,
    Dot,
    Layer,
    Point,
    Rgba,
    add_dot,
)
from rsu_cosim.traffic.backend import Sumo

# TraCI does not tell the view's size in pixels. So lengths are in heights of the view, and a
# point is given by how far right of its upper left corner it lies, and how far below.
WIDTH = 0.34
_MARGIN, _ROW_HEIGHT = 0.03, 0.036
_KEY, _BESIDE_KEY, _VALUE = 0.045, 0.075, 0.19
_TEXT_RISE = 0.014
_LONGEST_TEXT = 28
_ANCHOR = Dot(PANEL, 0.0)


class Glyph(NamedTuple):
    colour: Rgba
    outline: Sequence[Point]


class Row(NamedTuple):
    label: str = ""
    key: Dot | Glyph | None = None
    """Makes the row a part of the legend."""
    has_value: bool = False


LINE = Glyph(LINK, Box(-0.015, -LINK_HALF_WIDTH, 0.015, LINK_HALF_WIDTH).corners)


def arrow(colour: Rgba, size: float) -> Glyph:
    """A vehicle as SUMO draws it."""
    length, width = 0.016 * size, 0.0065 * size
    return Glyph(colour, [(length, 0), (-length, width), (-length, -width)])


class Panel:
    """SUMO draws only in the network's metres, so the panel is moved whenever the view moves."""

    def __init__(self, sumo: Sumo, rows: Sequence[Row]) -> None:
        self._sumo = sumo
        self._dots: dict[str, Point] = {}
        self._outlines: dict[str, list[Point]] = {}
        self._texts: dict[str, str] = {}
        self._add("panel", (0, 0), Glyph(PANEL, Box(0, 0, WIDTH, 1).corners), Layer.PANEL)
        for number, row in enumerate(rows):
            depth = _MARGIN + (number + 0.5) * _ROW_HEIGHT
            label = f"panel row {number}"
            self._add(label, (_BESIDE_KEY if row.key else _MARGIN, depth + _TEXT_RISE), _ANCHOR)
            self._write(label, row.label)
            if row.key:
                self._add(f"panel key {number}", (_KEY, depth), row.key)
            if row.has_value:
                self._add(f"panel {row.label}", (_VALUE, depth + _TEXT_RISE), _ANCHOR)

    def move_to(self, view: Box) -> None:
        def in_metres(point: Point) -> Point:
            return view.xmin + point[0] * view.height, view.ymax - point[1] * view.height

        for name, outline in self._outlines.items():
            self._sumo.polygon.setShape(name, list(map(in_metres, outline)))
        for name, point in self._dots.items():
            self._sumo.poi.setPosition(name, *in_metres(point))

    def update(self, values: Mapping[str, str]) -> None:
        """Show the value of each row, by its label."""
        for label, value in values.items():
            self._write(f"panel {label}", value)

    def _add(self, name: str, at: Point, shape: Dot | Glyph, layer: Layer = Layer.KEY) -> None:
        if isinstance(shape, Dot):
            self._dots[name] = at
            add_dot(self._sumo, name, at, shape, "", layer)
        else:
            self._outlines[name] = [(at[0] + x, at[1] + y) for x, y in shape.outline]
            self._sumo.polygon.add(name, self._outlines[name], shape.colour, True, "", layer)

    def _write(self, name: str, text: str) -> None:
        if self._texts.get(name) != text:
            self._texts[name] = text
            line = " ".join(text.split())
            line = line if len(line) <= _LONGEST_TEXT else f"{line[: _LONGEST_TEXT - 3]}..."
            # SUMO centres a single line, and aligns several to the left.
            self._sumo.poi.setParameter(name, "text", f" \n{line}")
