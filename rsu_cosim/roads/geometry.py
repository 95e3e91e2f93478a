"""Where a network's roads run, and how far other things lie from them."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rsu_cosim.arrays import Bools, Floats, starts
from rsu_cosim.roads.network import Network

_FASTEST_PATH_MPS = 8.0
"""SUMO's footways, cycleways and service roads are slower; a 30 km/h street is faster."""


def motor_roads(network: Network) -> Bools:
    """The edges that take cars, and those at a street's speed that join them, as bus lanes do."""
    count = len(network.edge_name)
    is_street = network.edge_takes_cars | (network.edge_limit_mps > _FASTEST_PATH_MPS)
    turns = network.turn_edges[is_street[network.turn_edges].all(axis=1)]
    graph = coo_array((np.ones(len(turns)), tuple(turns.T)), shape=(count, count))
    _, part = connected_components(graph, directed=False)
    return np.isin(part, part[network.edge_takes_cars])


def points_along(network: Network, edges: Bools, step_m: float) -> Floats:
    """The ends of even pieces of at most `step_m`, along each of the `edges`."""
    # Laid end to end, with the leaps between them, the edges form one line to interpolate on.
    along_m = np.append(0.0, np.hypot(*np.diff(network.points, axis=0).T).cumsum())
    first_m = along_m[network.first_point[:-1][edges]]
    length_m = along_m[network.first_point[1:][edges] - 1] - first_m
    pieces = np.maximum(np.ceil(length_m / step_m), 1).astype(np.int64)
    edge = np.arange(len(pieces)).repeat(pieces + 1)
    cut = np.arange(len(edge)) - starts(pieces + 1)[edge]
    at_m = first_m[edge] + length_m[edge] * cut / pieces[edge]
    return np.column_stack([np.interp(at_m, along_m, values) for values in network.points.T])


def distance_outside(bounds: tuple[float, float, float, float], xy: Floats) -> Floats:
    """How far each position lies from a box; zero inside it."""
    return np.hypot(*(xy - np.clip(xy, bounds[:2], bounds[2:])).T)
