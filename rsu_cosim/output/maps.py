"""What the report's map and the GUI's overlay have in common."""

from collections.abc import Iterable
from pathlib import PurePath

import numpy as np

from rsu_cosim.rsus import Rsus
from rsu_cosim.study.scenario import Scenario

_MARGIN = 0.02
_LEAST_MARGIN_M = 20.0


def extent_of(scenario: Scenario, placements: Iterable[Rsus]) -> list[float]:
    """`xmin, ymin, xmax, ymax` around the roads, the sites and each RSU's range. Never flat."""
    corners = [np.reshape(scenario.network.bounds, (2, 2)), scenario.sites.xy]
    for rsus in placements:
        corners += [rsus.xy - rsus.range_m[:, None], rsus.xy + rsus.range_m[:, None]]
    points = np.concatenate(corners)
    margin = max(_MARGIN * np.ptp(points, axis=0).max(), _LEAST_MARGIN_M)
    return [*(points.min(axis=0) - margin).tolist(), *(points.max(axis=0) + margin).tolist()]


def short_name(placement: str) -> str:
    """A placement's name for people. One from a file with a full path loses its folders."""
    path = PurePath(placement)
    return path.name if path.is_absolute() else placement
