"""Build a scenario, design two placements, and compare them online as a pandas table."""

import rsu_cosim

study = rsu_cosim.build("grid2x3", {"traffic.duration_s": 300, "traffic.traces": 2})
design = study.design("optimal")
print(
    f"{len(design.opened)} of {len(study.sites)} sites, {design.status}, {design.total_cost:,.0f}"
)

results = study.evaluate(["optimal", "mccp"], ["energy", "rolling"])
print(results.to_frame()[["placement", "scheduler", "total_cost", "drop_ratio"]])
