import numpy as np
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsu_cosim.roads.geo import Projection
from tests.roads import tiny

quickly = settings(derandomize=True, deadline=None, max_examples=40)
lons, lats = st.floats(-180, 180), st.floats(-80, 84)
offsets = st.tuples(st.floats(-1e7, 1e7), st.floats(-1e7, 1e7))


def test_a_position_is_the_projected_point_plus_the_offset():
    xy = Projection(tiny.UTM_32, tiny.OFFSET).to_metres(np.array([[9.0, 50.0]]))
    assert xy[0] == pytest.approx([1000, 2000], abs=0.01)


@quickly
@given(lons, lats, offsets)
def test_metres_survive_the_trip_through_degrees_anywhere(lon, lat, offset):
    lonlat = np.array([[lon, lat]])
    projection = Projection(Projection.utm_around(lonlat).definition, offset)
    xy = projection.to_metres(lonlat)
    assert projection.to_metres(projection.to_degrees(xy)) == pytest.approx(xy, abs=1e-4)
    assert projection.to_degrees(xy)[0, 1] == pytest.approx(lat, abs=1e-9)


@quickly
@given(lons, lats)
def test_the_chosen_zone_keeps_distances_to_a_fifth_of_a_percent(lon, lat):
    lonlat = np.array([[lon, lat], pyproj.Geod(ellps="WGS84").fwd(lon, lat, 45, 1000)[:2]])
    start, end = Projection.utm_around(lonlat).to_metres(lonlat)
    assert np.hypot(*(end - start)) == pytest.approx(1000, rel=0.002)


@pytest.mark.parametrize("definition", ["!", "-", "UTM", "+proj=unheard_of"])
def test_a_network_whose_projection_proj_lacks_has_none(definition):
    assert tiny.network(projection=definition).projection is None
