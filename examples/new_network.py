"""From an OpenStreetMap file to RSUs on a map, at field prices.

`village.osm` is a made-up village. Put the path of your own extract or SUMO scenario in its place.
"""

from pathlib import Path

import rsu_cosim

study = rsu_cosim.build(
    "village",
    {"traffic.vehicle_rate_per_s": 0.2, "traffic.duration_s": 600, "traffic.traces": 2},
    network=Path(__file__).with_name("village.osm"),
)
load = study.assess()
print(load.summary, *load.warnings, sep="\n")

design = study.design("optimal")
print(f"{len(design.opened)} RSUs cost {design.installation_cost:,.0f} to install")
print("Wrote", study.export("geojson", "village-rsus.geojson"), "and", study.report("village.html"))
