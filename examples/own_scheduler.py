"""A scheduler of one's own, held to the same referee as ours.

From this folder it also runs as: rsu-cosim evaluate grid3x5 --scheduler own_scheduler:EarliestDue
"""

from collections import Counter
from collections.abc import Iterator

import rsu_cosim
from rsu_cosim import Transmission, View


class EarliestDue:
    """Serves the most urgent requests first, each from the cheapest RSU that has room now."""

    def schedule(self, view: View) -> Iterator[Transmission]:
        sending: Counter[int] = Counter()
        receiving: set[int] = set()
        for request in sorted(view.requests, key=lambda request: request.due):
            costs = view.in_range.get(request.vehicle, {})
            free = [rsu for rsu in costs if sending[rsu] < view.rsus.capacity[rsu]]
            if free and request.vehicle not in receiving:
                rsu = min(free, key=costs.__getitem__)
                sending[rsu] += 1
                receiving.add(request.vehicle)
                yield Transmission(request.number, rsu)


if __name__ == "__main__":
    study = rsu_cosim.build("grid2x3", {"traffic.duration_s": 300, "traffic.traces": 2})
    for result in study.evaluate("optimal", [EarliestDue(), "rolling"]):
        print(
            f"{result.scheduler}: service {result.service_cost:,.0f}, drops {result.drop_ratio:.1%}"
        )
