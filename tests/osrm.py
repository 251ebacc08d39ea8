"""A real OSRM on a small invented town.

The town is a grid of SIDE by SIDE corners, about 200 m apart. Its southern street is one-way eastwards,
and ISLAND lies on a lane that meets no other.
"""

import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

RELEASE = "osrm-bindings==26.10.0"
HOME = Path(__file__).parents[1] / "build" / RELEASE.replace("==", "-")
SIDE = 8


def corner(column, row):
    """The longitude and latitude of a street corner."""
    return round(5 + 0.003 * column, 6), round(52 + 0.002 * row, 6)


CORNERS = [corner(column, row) for row in range(SIDE) for column in range(SIDE)]
ISLAND = corner(12.5, 3)


def install():
    """Fetches OSRM's programs once. Returns what went wrong, if anything.

    They cannot be in the `test` extra: the wheel is marked for Python 3.12, though its programs need none.
    """
    if HOME.exists():
        return None
    HOME.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=HOME.parent) as draft:
        wheel_only = ["--no-deps", "--python-version", "3.12", "--only-binary", ":all:"]
        pip = _run(sys.executable, "-m", "pip", "install", "--target", draft, *wheel_only, RELEASE)
        if pip.returncode:
            return f"Cannot install {RELEASE}: {pip.stdout[-1000:]}"
        with suppress(OSError):  # another test run was quicker
            Path(draft, "osrm").rename(HOME)
    return None


def town(folder, highway="residential"):
    """Builds the town with streets of one class, and returns what `running` takes."""
    (folder / "town.osm").write_text(_town_xml(highway))
    return prepare(folder / "town.osm")


def prepare(source):
    """Builds OSRM's files beside an OpenStreetMap file, and returns what `running` takes."""
    built = source.with_name(source.name.partition(".")[0] + ".osrm")
    for program, *arguments in (
        ("osrm-extract", "-p", HOME / "share/profiles/car.lua", source),
        ("osrm-contract", built),
    ):
        done = _run(HOME / "bin" / program, "-t", "1", *arguments)
        assert done.returncode == 0, done.stdout
    return built


@contextmanager
def running(street_map, *options, port=None):
    """Yields the URL of a server on 127.0.0.1."""
    port = port or _free_port()
    command = [HOME / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port), "-t", "1", *options, street_map]
    log = street_map.with_name(f"routed-{port}.log")
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file) as server:
        try:
            deadline = time.monotonic() + 60
            while "waiting for requests" not in log.read_text():
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _town_xml(highway):
    points = [*CORNERS, corner(12, 3), corner(13, 3)]
    ids = list(range(1, len(CORNERS) + 1))
    streets = [ids[row * SIDE : (row + 1) * SIDE] for row in range(SIDE)]
    streets += [ids[column::SIDE] for column in range(SIDE)]
    streets.append([len(points) - 1, len(points)])
    lines = [f'<node id="{id}" lon="{lon}" lat="{lat}"/>' for id, (lon, lat) in enumerate(points, 1)]
    for id, street in enumerate(streets, 1):
        tags = f'<tag k="highway" v="{highway}"/><tag k="oneway" v="{"yes" if id == 1 else "no"}"/>'
        nodes = "".join(f'<nd ref="{node}"/>' for node in street)
        lines.append(f'<way id="{id}">{nodes}{tags}</way>')
    return "\n".join(['<osm version="0.6">', *lines, "</osm>"])


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _run(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
