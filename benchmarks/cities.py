"""Results on scenarios built earlier from real networks, each at a load that it can serve.

Run it as `python -m benchmarks.cities NAME...`. Where the load check warns, its cure is applied.
"""

import sys

import rsu_cosim


def servable(study: rsu_cosim.Study) -> tuple[rsu_cosim.Study, dict[str, float]]:
    changes: dict[str, float] = {}
    while (cure := study.assess().cure).keys() - changes.keys():
        changes |= cure
        study = study.with_settings(cure)
    return study, changes


def main(names: list[str]) -> None:
    print("| Network | Changed | Sites | Requests | Costs ", end="")
    print("| RSUs | Total cost | Gap | Time | Dropped online |")
    print("| --- | --- | ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    for name in names:
        study, changes = servable(rsu_cosim.load(name))
        changed = ", ".join(
            f"`{key.partition('.')[2]}` {value:g}" for key, value in changes.items()
        )
        about = f"{name} | {changed} | {len(study.sites)} | {study.assess().requests:,}"
        for preset in ("field", "paper"):
            priced = study.with_settings({"costs.preset": preset})
            design = priced.design("optimal")
            (online,) = priced.run("optimal", "rolling", traces=range(1, 5)).results
            print(
                f"| {about} | {preset} | {len(design.opened)} | {online.total_cost:,.0f} "
                f"| {design.gap:.2%} | {design.seconds:.0f} s | {online.drop_ratio:.1%} |",
                flush=True,
            )
            about = " | | |"


if __name__ == "__main__":
    main(sys.argv[1:])
