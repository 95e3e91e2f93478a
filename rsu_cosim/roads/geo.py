"""Conversion between a network's metres and WGS84 degrees."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rsu_cosim.arrays import Floats


@dataclass(frozen=True)
class Projection:
    """SUMO's `location`: a position is the projected longitude and latitude, plus an offset."""

    definition: str
    """A PROJ string."""
    offset: tuple[float, float] = (0.0, 0.0)

    def to_metres(self, lonlat: Floats) -> Floats:
        """Positions for degrees, both with shape `(points, 2)`."""
        return np.column_stack(self._proj()(*lonlat.T)) + self.offset

    def to_degrees(self, xy: Floats) -> Floats:
        """Longitude and latitude for positions, both with shape `(points, 2)`."""
        return np.column_stack(self._proj()(*(xy - self.offset).T, inverse=True))

    def _proj(self) -> Any:
        import pyproj

        return pyproj.Proj(self.definition)
