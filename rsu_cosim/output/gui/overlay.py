"""The whole overlay: what it shows of each slot, and how it follows the view."""

from collections.abc import Sequence

import numpy as np

from rsu_cosim.online.referee import Referee
from rsu_cosim.output.gui import panel
from rsu_cosim.output.gui.links import Links
from rsu_cosim.output.gui.panel import LINE, Panel, Row, arrow
from rsu_cosim.output.gui.shapes import CLOSED_SITE, Box, rsu_dot
from rsu_cosim.output.gui.sites import Sites
from rsu_cosim.output.gui.vehicles import State, Vehicles
from rsu_cosim.output.maps import extent_of, short_name
from rsu_cosim.output.tables import money
from rsu_cosim.rsus import Placement
from rsu_cosim.study.scenario import Scenario
from rsu_cosim.traffic.backend import Sumo
from rsu_cosim.traffic.trace import Frame

VIEW = "View #0"


class Overlay:
    """Draws one placement. Pass `draw` to `simulate` as its watcher."""

    def __init__(
        self, sumo: Sumo, scenario: Scenario, placement: Placement, scheduler: str, trace: int
    ) -> None:
        self._sumo, self._rsus = sumo, placement.rsus
        self._slot_s = scenario.settings.traffic.slot_s
        self._opening_cost = float(placement.rsus.opening_cost.sum())
        self._sites = Sites(sumo, scenario, placement.rsus)
        self._vehicles = Vehicles(sumo)
        self._links = Links(sumo)
        self._receiving: list[int] = []
        self._units_seen = 0
        self._view: Box | None = None
        heading = [
            scenario.name,
            f"{short_name(placement.name)}, {len(placement.rsus)} RSUs",
            f"{scheduler}, trace {trace}",
            f"{scenario.settings.costs.preset} costs",
        ]
        totals = self._totals(0, 0, 0)
        self._panel = Panel(sumo, _rows(heading, list(totals), scenario, placement))
        self._panel.update(totals)
        self._frame(Box(*extent_of(scenario, [placement.rsus])))
        self._follow_view()

    def draw(self, frame: Frame, referees: Sequence[Referee]) -> None:
        (referee,) = referees
        sent = referee.sent[self._units_seen :]
        self._units_seen = len(referee.sent)
        self._receiving = [vehicle for _, _, vehicle, _, _ in sent]
        rsu_xy = self._rsus.xy[[rsu for *_, rsu, _ in sent]]
        self._links.update(rsu_xy, frame.positions(np.array(self._receiving, np.int64)))
        self._vehicles.update(frame, referee, self._receiving)
        self._sites.update((rsu, cost) for *_, rsu, cost in sent)
        self._panel.update(self._totals(frame.slot, referee.served, len(referee.dropped)))
        self._follow_view()

    def photograph(self, file: str) -> None:
        """Save the view under a name relative to SUMO's folder. This spoils the traffic.

        SUMO takes the picture a step later, so vehicles are held at the ends of their lines.
        """
        self._vehicles.halt(self._receiving)
        self._sumo.gui.screenshot(VIEW, file)
        self._sumo.simulationStep()

    def _totals(self, slot: int, served: int, dropped: int) -> dict[str, str]:
        service_cost = self._sites.service_cost
        return {
            "time": f"{slot * self._slot_s:,.0f} s",
            "served": f"{served:,}",
            "dropped": f"{dropped:,} ({dropped / max(served + dropped, 1):.1%})",
            "opening cost": money(self._opening_cost),
            "service cost": money(service_cost),
            "total cost": money(self._opening_cost + service_cost),
        }

    def _frame(self, extent: Box) -> None:
        """Fit `extent` into the part of the view that the panel leaves free."""
        window = self._present_view()
        free_width = window.width / window.height - panel.WIDTH
        height = max(extent.height, extent.width / max(free_width, panel.WIDTH))
        left = (extent.xmin + extent.xmax - (free_width + 2 * panel.WIDTH) * height) / 2
        bottom = (extent.ymin + extent.ymax - height) / 2
        right = left + (free_width + panel.WIDTH) * height
        self._sumo.gui.setBoundary(VIEW, left, bottom, right, bottom + height)

    def _follow_view(self) -> None:
        if (view := self._present_view()) != self._view:
            self._view = view
            self._panel.move_to(view)
            self._links.scale_to(view)

    def _present_view(self) -> Box:
        lower_left, upper_right = self._sumo.gui.getBoundary(VIEW)
        return Box(*lower_left, *upper_right)


def _rows(
    heading: Sequence[str], totals: Sequence[str], scenario: Scenario, placement: Placement
) -> list[Row]:
    types = enumerate(scenario.settings.rsu)
    return [
        *map(Row, heading),
        Row(),
        *(Row(label, has_value=True) for label in totals),
        Row(),
        *(Row(f"{name} RSU", rsu_dot(n)) for n, name in types if name in placement.rsus.type),
        Row("closed site", CLOSED_SITE),
        *(Row(f"vehicle, {s.name.lower()}", arrow(s.colour, s.size)) for s in State),
        Row("transmission", LINE),
        Row(),
        Row("Right-click an RSU, then"),
        Row("Show Parameter."),
    ]
