"""Short ways to ask for travel data, and an imitation of OSRM for faults that a real one will not show."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

from dockvrp.adapters.travel import ANY_PROFILE, TravelSettings
from dockvrp.adapters.travel.matrices import fetch_matrices


def at(url, router="osrm", **options):
    """Settings for one server."""
    return TravelSettings(router=router, servers={ANY_PROFILE: url}, **options)


def fetch(settings, points, profile="car", progress=None):
    """Travel among points that are called job 0, job 1 and so on, and its source."""
    return fetch_matrices(settings, profile, points, [f"job {n}" for n in range(len(points))], progress)


def road(count):
    """Points along a road, on which `seconds` holds."""
    return [(round(5 + n / 1000, 6), 52.0) for n in range(count)]


def seconds(origin, destination):
    """10 s from a point of `road` to the next, and 20 s back. Each second covers 10 m."""
    steps = round((destination[0] - origin[0]) * 1000)
    return max(10 * steps, -20 * steps)


def expected(points):
    """The durations among points of `road`."""
    return [[seconds(origin, destination) for destination in points] for origin in points]


def osrm_table(request):
    """A callback for `responses` that answers a table request about `road`."""
    url = urlsplit(request.url)
    points = [tuple(map(float, pair.split(","))) for pair in unquote(url.path).split("/")[-1].split(";")]
    query = parse_qs(url.query)
    origins, destinations = (
        [points[int(n)] for n in query[key][0].split(";")] if key in query else points
        for key in ("sources", "destinations")
    )
    durations = [[seconds(origin, destination) for destination in destinations] for origin in origins]
    distances = [[10 * cell for cell in row] for row in durations]
    return 200, {}, json.dumps({"code": "Ok", "durations": durations, "distances": distances})


@contextmanager
def serving(treat):
    """A server on 127.0.0.1 that handles each request with `treat(path, stream, test_is_over)`."""
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            with suppress(OSError):
                treat(self.path, self.wfile, over)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            over.set()
            server.shutdown()
