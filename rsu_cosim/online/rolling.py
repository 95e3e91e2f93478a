"""The rolling scheduler: plan everything again in each slot, and send only the present part."""

from dataclasses import dataclass, replace

import numpy as np

from rsu_cosim.online.planning import plan
from rsu_cosim.online.view import Transmission, View


@dataclass(frozen=True)
class Rolling:
    doubt: float = 0.3
    reserve: float = 0.05
    growth: float = 0.0
    give_up: int = 2

    def schedule(self, view: View) -> list[Transmission]:
        requests = list(view.requests)
        if not any(request.vehicle in view.in_range for request in requests):
            return []
        links = view.links(requests)
        lead = links.slot - view.slot
        doubt = 0 if view.is_exact else self.doubt
        cost = (
            links.cost * (1 + doubt * (lead > 0) + self.growth * lead / 40)
            + self.reserve * view.unit_cost * lead / 40
        )
        links = replace(links, cost=cost)
        room = view.rsus.capacity[links.option]
        served, lacking = plan(requests, links, room)
        if (lacking >= self.give_up).any():
            requests = [r for r, n in zip(requests, lacking) if n < self.give_up]
            if not requests:
                return []
            served, lacking = plan(requests, links, room)
        now = np.flatnonzero((served >= 0) & (lead == 0))
        return [
            Transmission(requests[row].number, rsu)
            for row, rsu in zip(served[now].tolist(), links.option[now].tolist())
        ]
