import polyline

from dockvrp.adapters.report import maps
from dockvrp.adapters.report.reading import read_day
from tests.planned_days import small_day


def test_long_roads_are_thinned_and_keep_their_ends(monkeypatch):
    problem, solution = small_day()
    road = [(5 + step / 10_000, 52) for step in range(2000)]
    solution["routes"][0]["geometry"] = polyline.encode(road, geojson=True)
    day = read_day(problem, solution)
    whole = maps.Map(day).ways[day.routes[0]]
    monkeypatch.setattr(maps, "_MOST_ROAD_POINTS", 200)
    thinned = maps.Map(day).ways[day.routes[0]]
    assert len(whole) == 2000
    assert 50 < len(thinned) <= 200
    assert (thinned[0], thinned[-1]) == (whole[0], whole[-1])


def test_coordinates_that_are_not_degrees_are_drawn_as_given_without_tiles():
    problem, solution = small_day()
    problem["jobs"][2]["location"] = [400, 120]
    drawn = maps.Map(day := read_day(problem, solution))
    assert drawn.line(*drawn.ways[day.routes[1]]) == "M5.0,-52.0 400.0,-120.0 5.0,-52.0h0"
    assert drawn.radius == 0  # which tiles and the scale need
