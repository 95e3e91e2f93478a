"""Results on scenarios built earlier from real networks, each at a load that it can serve.

Run it as `python -m benchmarks.cities NAME... [--paper NAME...]`. All get `field` costs, and those
after `--paper` also `paper` costs. Where too much is dropped, the load check's cure is applied.
"""

import argparse

import rsu_cosim


def servable(study: rsu_cosim.Study) -> tuple[rsu_cosim.Study, dict[str, float]]:
    load = study.assess()
    cure = load.cure if load.dropped_share else {}
    return study.with_settings(cure), cure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--paper", nargs="+", default=[])
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    print("| Network | Changed | Sites | Requests | Costs ", end="")
    print("| RSUs | Total cost | Gap | Time | Dropped online |")
    print("| --- | --- | ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    for name in given.names:
        study, changes = servable(rsu_cosim.load(name, jobs=given.jobs))
        changed = ", ".join(
            f"`{key.partition('.')[2]}` {value:g}" for key, value in changes.items()
        )
        about = f"{name} | {changed} | {len(study.sites)} | {study.assess().requests:,}"
        for preset in ("field", "paper") if name in given.paper else ("field",):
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
    main()
