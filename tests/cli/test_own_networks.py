"""Users' own networks, recordings and sites, from the command line."""

import pytest

from tests.cli.command import flags
from tests.roads import tiny

BRIEF = flags(
    {
        "traffic.duration_s": 60,
        "requests.rate_per_slot": 0.05,
        "requests.size_slots": 2,
        "requests.ttl_slots": 10,
        "requests.quiet_distance_m": 100,
    }
)
ONE_TRACE = ["--scheduler", "energy", "--traces", "1"]
OSM = tiny.osm_text(
    {1: (8.3, 50.005), 2: (9.005, 50.005), 3: (9.7, 50.005), 4: (9.005, 50.002)},
    {"1 2 3": "primary", "4 2": "residential"},
    '<bounds minlon="9" minlat="50" maxlon="9.01" maxlat="50.01"/>',
)


def busy_town(folder):
    """A late begin, short steps, a jump, a bicycle, and outputs beside the configuration."""
    traffic = (
        '<vehicle id="jumper" depart="14:00:00"><route edges="wc ce"/>'
        '<stop edge="wc" endPos="20" duration="2" jump="10"/></vehicle>'
        '<trip id="bicycle" type="DEFAULT_BIKETYPE" depart="50400" from="nc" to="ce"/>'
        '<flow id="f" from="wc" to="ce" begin="50400" number="15" period="4"/>'
    )
    options = '<begin value="50400"/><step-length value="0.1"/><log value="log.txt"/><S v="true"/>'
    detector = '<e1Detector id="d" lane="wc_0" pos="5" period="9" file="detector.xml"/>'
    return ["--from", tiny.scenario(folder, traffic, options=options, additional=detector)]


def straight_road(folder):
    """One edge with no projection, whose bounds have no height and lie in the millions."""
    net = tiny.net_text({"w": (6e5, 5e6), "c": (6.01e5, 5e6)}, {"w c": ""}, projection=None)
    routes = '<routes><flow id="f" from="wc" to="wc" begin="0" end="60" period="4"/></routes>'
    files = tiny.write(folder / "road.net.xml.gz", net), tiny.write(folder / "r.xml", routes)
    return ["--from", files[0], "--routes", files[1]]


def osm_extract(folder):
    return ["--from", tiny.write(folder / "town.osm", OSM), "--set", "traffic.warmup_s=20"]


def recording_in_degrees(folder):
    rows = [(f"v{v}", 4 * v + t, 9 + t / 5000, 50) for v in range(15) for t in range(0, 60, 5)]
    return ["--fcd", tiny.write(folder / "fleet.csv.gz", tiny.csv_text("id,time,lon,lat", rows))]


@pytest.mark.parametrize("brought", [busy_town, straight_road, osm_extract, recording_in_degrees])
def test_what_users_bring_serves_requests_and_is_left_unchanged(cli, tmp_path, brought):
    theirs = tmp_path / "Straße 1, Köln"
    arguments = brought(theirs)
    before = tiny.contents(theirs)
    built = cli.json("build-scenario", "own", *arguments, *BRIEF)
    away = theirs.rename(tmp_path / "away")
    tested = cli.json("evaluate", "own", "--placement", "all", *ONE_TRACE)
    assert 3 <= built["sites"] <= 9
    assert tested["results"][0]["served"] > 5
    assert tiny.contents(away) == before


def test_a_placement_on_own_sites_costs_the_same_when_read_back_from_its_export(cli, tmp_path):
    poles = "Site;Longitude;Latitude;Price\n007;9,002;50,0;900\n=A1;9,006;50,0;1200\n"
    inputs = ["--from", tiny.scenario(tmp_path), "--sites", tiny.write(tmp_path / "p.csv", poles)]
    cli.json("build-scenario", "own", *inputs, *BRIEF)
    cli.json("export", "own", "--placement", "all", "--format", "geojson", "--out", "own.json")
    placements = ["--placement", "all", "--placement", "own.json"]
    original, read_back = cli.json("evaluate", "own", *placements, *ONE_TRACE)["results"]
    assert original["served"] > 0
    for field in ("served", "opening_cost", "service_cost"):
        assert read_back[field] == pytest.approx(original[field])


@pytest.mark.parametrize(
    ("flag", "text", "message"),
    [
        ("--sites", "lon,lat\n50,9", "Are lon and lat swapped?"),
        ("--sites", "x,y\n9000,2000", "from the network"),
        ("--sites", "site,x,y\na,1000,2000\na,1100,2000", "duplicate"),
        ("--fcd", '<fcd-export>\n<timestep time="0"', "cut off"),
        ("--routes", '<routes>\n<include href="gone.xml"/></routes>', "gone.xml"),
        ("--routes", '<routes>\n<route id="r" edges="gone"/></routes>', "the edge 'gone'"),
    ],
)
def test_a_bad_file_gets_status_2_with_its_name_and_the_fault(cli, tmp_path, flag, text, message):
    tiny.write(tmp_path / "net.xml", tiny.net_text())
    tiny.write(tmp_path / "bad", text)
    said = cli.refusal("build-scenario", "own", "--from", "net.xml", flag, "bad")
    assert "bad, " in said
    assert message in said


def test_degrees_on_a_network_with_no_projection_get_status_2(cli, tmp_path):
    tiny.write(tmp_path / "net.xml", tiny.net_text(projection=None))
    tiny.write(tmp_path / "poles.csv", "lon,lat\n9,50")
    said = cli.refusal("build-scenario", "own", "--from", "net.xml", "--sites", "poles.csv")
    assert "poles.csv, row 2" in said
    assert "no projection" in said
