"""Whether placements hold up online, on traces that nothing was tuned, chosen or certified on.

Run it as `python -m benchmarks.online`.
"""

import rsu_cosim

FRESH = range(50, 60)


def cost_per_unit(result: rsu_cosim.Evaluation) -> float:
    return result.service_cost * len(result.traces) / result.sent_units


def print_schedulers(study: rsu_cosim.Study) -> None:
    *predicted, best = study.evaluate(
        "optimal", ["energy", "minmax", "rolling", "hindsight"], traces=FRESH
    )
    exact = study.evaluate(
        "optimal", ["energy", "minmax", "rolling"], traces=FRESH, foresight="exact"
    )
    print("| Scheduler | Foresight | Cost of a sent unit, over `hindsight` | Dropped |")
    print("| --- | --- | ---: | ---: |")
    for result in (*predicted, *exact, best):
        ratio = cost_per_unit(result) / cost_per_unit(best)
        print(
            f"| `{result.scheduler}` | {result.foresight} | {ratio:.2f} | {result.drop_ratio:.2%} |"
        )


def print_robust(study: rsu_cosim.Study, title: str, caps: list[float]) -> None:
    designs = [study.design("robust", max_drop=cap) for cap in caps]
    results = study.evaluate([*designs, "optimal", "all"], traces=FRESH)
    names = [*(f"`robust`, cap {cap:.0%}" for cap in caps), "`optimal`", "All sites"]
    bounds = [f"{design.certificate.drop_ratio_bound:.2%}" for design in designs] + ["", ""]
    print(f"\n| {title} | RSUs | Total cost | Certified bound | Dropped |\n| --- |{' ---: |' * 4}")
    for name, bound, result in zip(names, bounds, results, strict=True):
        count = len(result.placement.rsus)
        print(
            f"| {name} | {count} | {result.total_cost:,.0f} | {bound} | {result.drop_ratio:.2%} |"
        )


if __name__ == "__main__":
    grid = rsu_cosim.load("grid3x5")
    print_schedulers(grid)
    print_robust(grid, "Table I", [0.02, 0.05, 0.10])
    light = grid.with_settings({"traffic.vehicle_rate_per_s": 0.5, "costs.capital_factor": 30})
    print_robust(light, "0.5 vehicles a second, capital factor 30", [0.10])
