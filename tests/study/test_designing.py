from itertools import product

import numpy as np
import pytest

import rsu_cosim
from rsu_cosim.design.flow import best_schedule
from tests.cli.command import SMALL


@pytest.fixture
def study(tmp_path):
    return rsu_cosim.build("grid2x2", SMALL, dir=tmp_path / "run", jobs=1)


def files(study, pattern):
    return {path: path.stat().st_mtime_ns for path in study.dir.glob(pattern)}


def test_a_change_of_price_designs_again_and_records_nothing(study):
    cheap = study.design()
    traces = files(study, "traces/*")
    dear = study.with_settings({"costs.capital_factor": 1000}).design()
    assert dear.opening_cost > 50 * cheap.opening_cost
    assert files(study, "traces/*") == traces
    assert study.design() == cheap  # Its `seconds` show that it was not solved again.


def test_a_change_of_traffic_records_again(study):
    def positions(settings):
        return [len(frame.xy) for frame in study.with_settings(settings).frames()]

    usual = positions({})
    assert sum(positions({"traffic.vehicle_rate_per_s": 0.3})) < sum(usual) / 2
    assert positions({"traffic.duration_s": 400})[:-100] == usual


def test_evaluate_uses_the_placement_that_was_last_designed(study):
    assert len(study.design(max_rsus=2).opened) == 2
    assert len(study.placement("optimal").rsus) == 2
    assert len(study.design().opened) > 2


def test_a_design_on_rush_hour_and_night_equals_brute_force(study):
    mixed = study.with_settings({"traffic.load_factors": [1.5, 0.3], "costs.capital_factor": 30})
    rush, night = mixed.instance(0), mixed.instance(1)
    assert len(rush.requests) > 2 * len(night.requests)

    def objective(is_open):
        schedules = [best_schedule(instance, is_open) for instance in (rush, night)]
        running = [schedule.service_cost + schedule.penalty for schedule in schedules]
        return 30_000 * is_open.sum() + np.average(running, weights=[1, 3])

    best = min(objective(np.array(flags)) for flags in product([False, True], repeat=8))
    assert mixed.design(traces=[0, 1], weights=[1, 3]).objective == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("method", ["optimal", "ilp", "mccp", "mcrc", "robust"])
def test_existing_and_forbidden_sites_hold_in_every_method(study, tmp_path, method):
    rows = [
        f"{name},{x},{y}," for name, (x, y) in zip(study.sites.name, study.sites.xy, strict=True)
    ]
    rows[0] += "forbidden"
    (tmp_path / "sites.csv").write_text("\n".join(["site,x,y,status", *rows, "old,0,0,existing"]))
    design = rsu_cosim.build(study.dir, sites=tmp_path / "sites.csv", jobs=1).design(method)
    opened = {site for site, _ in design.opened}
    assert "old" in opened
    assert "s0" not in opened
    assert design.opening_cost == 10_000 * (len(opened) - 1)


def test_a_placement_file_pays_what_design_would_for_a_sites_type(tmp_path):
    (tmp_path / "sites.csv").write_text("site,x,y,opening_cost\npole,250,250,800\n")
    (tmp_path / "mine.csv").write_text("site,type\npole,solar\n")
    study = rsu_cosim.build(
        "grid2x2-solar", SMALL, sites=tmp_path / "sites.csv", dir=tmp_path / "run"
    )
    assert study.placement(tmp_path / "mine.csv").rsus.price.tolist() == [1200]
