"""The small integer program of the closing bound, solved by HiGHS."""

import math
from concurrent.futures import wait
from typing import NamedTuple

import numpy as np

from rsu_cosim.arrays import Bools, Floats, Ints
from rsu_cosim.design.optimal.clock import Clock
from rsu_cosim.design.optimal.workers import Workers

HIGHS_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    # On a program this small, the rest take longer than they save.
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 2,
}


class Chain(NamedTuple):
    """Closing `site` raises the cost by `rises[j]` when the first `j` of `closed` are closed."""

    site: int
    closed: list[int]
    rises: list[float]


class Proposal(NamedTuple):
    bound: float
    is_closed: Bools
    rise: Floats
    """For each site, `theta_n`: what the cuts so far say that closing it adds."""
    is_cut_short: bool
    """Whether the node limit ended the solve."""


class Master:
    """Minimises `sum(f_n * y_n + theta_n)` over the free sites, where `y_n = 1` means open."""

    def __init__(self, opening_cost: Floats, is_free: Bools, unit: float) -> None:
        """HiGHS sees money in this `unit`, which should dwarf its tolerances."""
        import highspy

        self.effort = 0
        self._unit, self._is_free = unit, is_free
        self._column = np.cumsum(is_free) - 1
        self._count = count = int(is_free.sum())
        self._highs = highs = highspy.Highs()
        for name, value in HIGHS_OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.HandleUserInterrupt = True
        columns = np.arange(2 * count, dtype=np.int32)
        costs = np.append(opening_cost[is_free] / unit, np.ones(count))
        highs.addVars(2 * count, np.zeros(2 * count), np.repeat([1.0, math.inf], count))
        highs.changeColsCost(2 * count, columns, costs)
        highs.changeColsIntegrality(count, columns[:count], np.ones(count, np.uint8))

    def add_cover(self, sites: list[int]) -> None:
        """At least one of these sites is open."""
        self._add_row(1.0, self._column[sites], np.ones(len(sites)))

    def add_chain(self, chain: Chain) -> None:
        """`theta_n` is at least the rise that comes before the chain's first open site."""
        rises = np.array(chain.rises) / self._unit
        columns = self._column[[chain.site, *chain.closed]]
        weights = np.array([1.0, rises[-1], *(rises[-1] - rises[:-1])])
        self._add_row(rises[-1], np.append(self._count + columns[0], columns), weights)

    def solve(self, gap: float, nodes: int, workers: Workers, clock: Clock) -> Proposal:
        """Solve to within `gap`, in a thread, so that the clock and Ctrl-C can end it."""
        highs = self._highs
        highs.setOptionValue("mip_abs_gap", gap / self._unit)
        highs.setOptionValue("mip_max_nodes", nodes)
        running = workers.pool.submit(highs.run)
        try:
            while not wait([running], timeout=0.02).done:
                clock.check()
        except BaseException:
            highs.cancelSolve()
            raise
        info, solution = highs.getInfo(), highs.getSolution()
        self.effort += 20_000 + info.simplex_iteration_count * (500 + highs.getNumRow() // 2)
        is_closed, rise = np.zeros(len(self._is_free), bool), np.zeros(len(self._is_free))
        if solution.value_valid:
            is_closed[self._is_free] = np.array(solution.col_value[: self._count]) < 0.5
            rise[self._is_free] = np.array(solution.col_value[self._count :]) * self._unit
        bound = info.mip_dual_bound * self._unit if solution.value_valid else 0.0
        return Proposal(bound, is_closed, rise, is_cut_short=info.mip_node_count >= nodes)

    def _add_row(self, floor: float, columns: Ints, weights: Floats) -> None:
        self._highs.addRow(floor, math.inf, len(columns), columns.astype(np.int32), weights)
