"""Open RSUs with their ranges and figures, and the sites that stay closed."""

from collections.abc import Iterable

import numpy as np

from rsu_cosim.output import palette
from rsu_cosim.output.gui.shapes import CLOSED_SITE, Layer, add_dot, circle, rgba, rsu_dot
from rsu_cosim.output.tables import money
from rsu_cosim.rsus import Rsus
from rsu_cosim.study.scenario import Scenario
from rsu_cosim.traffic.backend import Sumo


class Sites:
    """An RSU's figures are the parameters of its dot, which SUMO shows on a right click."""

    def __init__(self, sumo: Sumo, scenario: Scenario, rsus: Rsus) -> None:
        self._poi = sumo.poi
        self._names = [f"RSU {site}" for site in rsus.site]
        self._units = [0] * len(rsus)
        self._costs = [0.0] * len(rsus)
        closed = scenario.sites.take(~np.isin(scenario.sites.name, rsus.site))
        for site, xy, status in zip(closed.name, closed.xy, closed.status, strict=True):
            add_dot(sumo, f"closed site {site}", xy, CLOSED_SITE, status, Layer.SITE)
        types, opening_cost = list(scenario.settings.rsu), rsus.opening_cost
        for rsu, name in enumerate(self._names):
            kind = types.index(rsus.type[rsu])
            colour, outline = palette.rsu_colour(kind), circle(rsus.xy[rsu], rsus.range_m[rsu])
            sumo.polygon.add(f"range of {name}", outline, rgba(colour, 0.1), True, "", Layer.RANGE)
            sumo.polygon.add(f"rim of {name}", outline, rgba(colour, 0.5), False, "", Layer.RIM, 0)
            add_dot(sumo, name, rsus.xy[rsu], rsu_dot(kind), rsus.type[rsu], Layer.RSU)
            self._poi.setParameter(name, "range (m)", f"{rsus.range_m[rsu]:g}")
            self._poi.setParameter(name, "capacity", rsus.capacity[rsu])
            self._poi.setParameter(name, "opening cost", money(opening_cost[rsu]))
            self._show_figures(rsu)

    @property
    def service_cost(self) -> float:
        return sum(self._costs)

    def update(self, sent: Iterable[tuple[int, float]]) -> None:
        """Add the slot's units, each given as its RSU and its cost."""
        for rsu, cost in sent:
            self._units[rsu] += 1
            self._costs[rsu] += cost
            self._show_figures(rsu)

    def _show_figures(self, rsu: int) -> None:
        self._poi.setParameter(self._names[rsu], "sent units", self._units[rsu])
        self._poi.setParameter(self._names[rsu], "service cost", money(self._costs[rsu]))
