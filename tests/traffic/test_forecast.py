from dataclasses import replace

import numpy as np
import pytest

from rsu_cosim.traffic.forecast import forecast_for
from tests.worlds import frames, settings

LEAD = 20


def errors_m(study, traffic):
    """The route forecast's errors, `LEAD` slots ahead."""
    predicted = forecast_for("predicted", study._scenario.network, study.settings)
    exact = forecast_for("exact", None, study.settings)
    misses = [
        (predicted.positions(frame.vehicles) - exact.positions(frame.vehicles))[:, LEAD]
        for frame in predicted.follow(exact.follow(traffic))
    ]
    distances = np.linalg.norm(np.concatenate(misses), axis=1)
    return distances[~np.isnan(distances)]


def forecasts(foresight, traffic, vehicle, ttl_slots=4):
    chosen = settings(requests={"ttl_slots": ttl_slots, "size_slots": 1})
    forecast = forecast_for(foresight, None, chosen)
    return [
        forecast.positions(np.array([vehicle]))[0] if vehicle in frame.vehicles else None
        for frame in forecast.follow(traffic)
    ]


def test_exact_foresight_is_the_future_with_nan_where_a_vehicle_is_gone():
    track = [(0, 0), (1, 0), None, (3, 0), (4, 0), (5, 0)]
    xs = [None if f is None else f[:, 0] for f in forecasts("exact", frames(track), 0)]
    np.testing.assert_equal(xs[1], [1, np.nan, 3, 4])
    np.testing.assert_equal(xs[4], [4, 5, np.nan, np.nan])


def test_the_route_forecast_is_within_a_few_cars_after_40_seconds(small):
    errors = errors_m(small, small.frames())
    assert len(errors) > 2000
    assert np.median(errors) < 15
    assert np.percentile(errors, 90) < 100


@pytest.mark.parametrize("known", ["signals", "routes"])
def test_the_route_forecast_needs_both_signals_and_routes(small, known):
    def blind(frame):
        if known == "signals":
            return replace(frame, programs=(), phases=())
        return replace(frame, trips=tuple(trip._replace(route=()) for trip in frame.trips))

    seeing = errors_m(small, small.frames()).mean()
    assert errors_m(small, map(blind, small.frames())).mean() > 2 * seeing


def test_without_a_route_a_vehicle_takes_the_bend_that_an_earlier_one_took():
    bend = [(0, 0), (40, 0), (80, 0), (80, 40), (80, 80)]
    traffic = frames(bend + [None] * 10, [None] * 10 + bend)
    assert forecasts("predicted", traffic, 0)[1].tolist() == [[40, 0], [80, 0], [120, 0], [160, 0]]
    assert forecasts("predicted", traffic, 1)[11].tolist() == [list(xy) for xy in bend[1:]]
