import polyline

from dockvrp.adapters.report import maps
from dockvrp.adapters.report.reading import read_day
from tests.planned_days import small_day


def test_long_roads_are_thinned_and_keep_their_ends(monkeypatch):
    problem, solution = small_day()
    road = [(5 + step / 10_000, 52) for step in range(2000)]
    solution["routes"][0]["geometry"] = polyline.encode(road, geojson=True)
    day = read_day(problem, solution)
    whole = maps.map_data(day, None)["paths"][0]
    monkeypatch.setattr(maps, "_MOST_ROAD_POINTS", 200)
    thinned = maps.map_data(day, None)["paths"][0]
    assert len(whole) == 2000
    assert 50 < len(thinned) <= 200
    assert (thinned[0], thinned[-1]) == (whole[0], whole[-1])


def test_coordinates_that_are_not_degrees_are_drawn_as_given_without_tiles():
    problem, solution = small_day()
    problem["jobs"][2]["location"] = [400, 120]
    data = maps.map_data(read_day(problem, solution), maps.Tiles("http://127.0.0.1/{z}/{x}/{y}.png"))
    assert data["paths"][1] == [(5, 52), (400, 120), (5, 52)]
    assert (data["radius"], data["tiles"]) == (None, None)
