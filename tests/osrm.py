"""A real OSRM on a small invented town.

The town is a grid of SIDE by SIDE corners, about 200 m apart. Its southern street is one-way eastwards,
and ISLAND lies on a lane that meets no other.
"""

from contextlib import contextmanager
from itertools import pairwise

import osmium

from tests.programs import Wheel, free_port, listening, must_run

WHEEL = Wheel("osrm-bindings==26.10.0", "DOCKVRP_REQUIRE_OSRM")
BIN = WHEEL.folder / "osrm/bin"
SIDE = 8


def corner(column, row):
    """The longitude and latitude of a street corner."""
    return round(5 + 0.003 * column, 6), round(52 + 0.002 * row, 6)


CORNERS = [corner(column, row) for row in range(SIDE) for column in range(SIDE)]
ISLAND = corner(12.5, 3)


def town(folder, highway="residential"):
    """Builds the town with streets of one class, and returns what `running` takes."""
    return prepare(write_map(folder / "town.osm", streets_of_town(highway)))


def slow_town(folder, speed):
    """The town with every street at so many km/h, by a file of segment speeds."""
    ids = {point: number for number, point in enumerate(CORNERS, 1)}
    legs = [(ids[a], ids[b]) for points, _ in streets_of_town()[:-1] for a, b in pairwise(points)]
    (speeds := folder / "speeds.csv").write_text(
        "".join(f"{a},{b},{speed}\n{b},{a},{speed}\n" for a, b in legs)
    )
    return prepare(write_map(folder / "town.osm", streets_of_town()), "--segment-speed-file", speeds)


def prepare(source, *contract_options):
    """Builds OSRM's files beside an OpenStreetMap file, and returns what `running` takes."""
    built = source.with_name(source.name.partition(".")[0] + ".osrm")
    must_run(BIN / "osrm-extract", "-t", "1", "-p", BIN.parent / "share/profiles/car.lua", source)
    must_run(BIN / "osrm-contract", "-t", "1", *contract_options, built)
    return built


@contextmanager
def running(street_map, *options, port=None):
    """Yields the URL of a server on 127.0.0.1."""
    port = port or free_port()
    command = [BIN / "osrm-routed", "-i", "127.0.0.1", "-p", str(port), "-t", "1", *options, street_map]
    with listening(command, port, street_map.with_name(f"routed-{port}.log")) as url:
        yield url


def streets_of_town(highway="residential"):
    streets = [CORNERS[row * SIDE : (row + 1) * SIDE] for row in range(SIDE)]
    streets += [CORNERS[column::SIDE] for column in range(SIDE)]
    streets.append([corner(12, 3), corner(13, 3)])
    return [
        (street, {"highway": highway, "oneway": "no" if n else "yes"}) for n, street in enumerate(streets)
    ]


def write_map(path, ways):
    """Writes an OpenStreetMap file from each way's points and tags. Ways meet where they share a point."""
    ids = {point: n for n, point in enumerate(dict.fromkeys(p for points, _ in ways for p in points), 1)}
    with osmium.SimpleWriter(str(path)) as writer:
        for point, n in ids.items():
            writer.add_node(osmium.osm.mutable.Node(id=n, location=point))
        for n, (points, tags) in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=n, nodes=[ids[point] for point in points], tags=tags))
    return path
