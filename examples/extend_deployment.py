"""Two RSUs stand already, and one site is off limits. What does each budget buy?"""

from pathlib import Path

import pandas

import rsu_cosim

study = rsu_cosim.build(
    "grid2x3", {"traffic.duration_s": 300, "traffic.traces": 2}, dir="runs/extension"
)
sites = pandas.DataFrame(
    {"site": study.sites.name, "x": study.sites.xy[:, 0], "y": study.sites.xy[:, 1]}
)
sites["status"] = sites["site"].map({"s0": "existing", "s4": "existing", "s1": "forbidden"})
sites.to_csv(poles := Path("poles.csv"), index=False)

study = rsu_cosim.build(study.dir, sites=poles)
for budget in (0, 30_000, 80_000):
    design = study.design("optimal", budget=budget)
    (online,) = study.evaluate(design, "rolling")
    print(f"{budget:>6}: drops {online.drop_ratio:.1%} with", *(site for site, _ in design.opened))
