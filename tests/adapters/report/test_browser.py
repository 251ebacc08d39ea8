"""The pages in a real browser. The `show` fixture also fails a test on any console message or request."""

import base64
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import polyline
import pytest

from dockvrp.adapters import replan, solve
from dockvrp.adapters.report.day import Day
from dockvrp.adapters.report.maps import Tiles
from dockvrp.adapters.report.page import page as filled
from dockvrp.adapters.report.reading import read_day
from dockvrp.adapters.report.rendering import comparison_page, render
from dockvrp.adapters.studies.demo import carried_out
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.solution import read_solution
from tests.documents import ABSENT, dock_day, edited
from tests.planned_days import DEPOT, as_vroom_plans_it, at, day_with_trips, large_day, small_day

ESCAPE = "\ue00c"
BARS = '[data-docks="plan"] .doors .point path'
MARKUP = '</script><b class="leak">R&D</b> &lt; <a href="#leak">x</a> %{x}'


def report(problem, solution, **options):
    return render(".html", read_day(problem, solution), **options)


def highlighted(page):
    """What each part of the page shows as selected."""
    doors, counts = "document.querySelector('.doors')", "document.querySelector('.occupancy')"
    return {
        "timeline": page.texts("#timelines .selected button"),
        "loading list": page.texts("#loading-list .selected td:nth-child(2)"),
        "doors": page.evaluate(f"({doors}.data[1].selectedpoints ?? []).map((n) => {doors}.data[1].text[n])"),
        "in progress": page.evaluate(f"({counts}.layout.shapes ?? []).map((band) => band.x0.slice(11, 16))"),
        "map": page.texts("#map .textpoint"),
        "stops": page.texts(".driver.shown td:nth-child(3) b"),
    }


RIGID_1 = {
    "timeline": ["rigid 1"],
    "loading list": ["rigid 1"],
    "doors": ["rigid 1"],
    "in progress": ["06:00"],
    "map": ["1", "2"],
    "stops": ["A-1", "A-2"],
}
NOTHING = {part: [] for part in RIGID_1}


def test_a_route_picked_anywhere_is_highlighted_everywhere(show):
    page = show(report(*small_day()))
    assert highlighted(page) == NOTHING
    for target in "#timelines tbody tr", BARS, "#map .points .point", "#loading-list [data-route]":
        page.click(target)
        assert highlighted(page) == RIGID_1, target
        page.click("#selection button")
        assert highlighted(page) == NOTHING, target


def test_the_search_box_finds_orders_and_vehicles(show):
    page = show(report(*small_day()))
    page.type("noel")
    assert highlighted(page) == RIGID_1
    assert page.texts("#selection p")[0].startswith("Order A-2 is on rigid 1 · Door 1 · loads 06:00")
    page.type(ESCAPE + "Rigid 2")
    assert highlighted(page)["stops"] == ["B-1"]
    page.type(ESCAPE + "c-1")
    assert (highlighted(page), page.texts("#selection p")) == (NOTHING, ["Order C-1 is not served."])


def test_the_page_speaks_the_planners_units(show):
    page = show(report(*small_day()))
    assert page.texts(".figures dt + dd") == ["3", "2", "1,280.50", "100.0%", "125.0 km", "5 h 10 min", "1"]
    assert page.texts(".doors .xtick")[:2] == ["06:00", "06:10"]
    assert page.texts("#loading-list li") == ["A-2 Café Noël", "A-1 Bakery", "B-1 Grocer"]
    assert page.texts("#unserved td") == ["C-1 Mill", "", "30 pallets", "It is larger than any vehicle."]
    strokes = page.all("#timelines tbody tr:first-child path:not(.grid)")
    kinds = {stroke.get_attribute("class") for stroke in strokes}
    assert kinds == {"loading", "driving", "waiting", "service", "break"}


def test_a_comparison_shows_the_queue_beside_the_plan_without_it(show):
    problem, solution = small_day()
    given = read_problem(problem)
    before = carried_out(Day(given, read_solution(given, as_vroom_plans_it(solution))))
    page = show(comparison_page(before, read_day(problem, solution)))
    before, after = (" ".join(text.split()) for text in page.texts(".comparison .notice"))
    assert before == "0 orders late. 1 of 2 loadings queue, for 20 min in all."
    assert after.startswith("The docks can take this plan.")
    assert page.texts('[data-docks="before"] .annotation-text') == ["In the queue"]
    page.evaluate(
        "Plotly.relayout(charts[2], {'xaxis.range': ['1970-01-01 06:10', '1970-01-01 06:20']}) && 0"
    )
    page.settle()
    starts = page.evaluate("charts.slice(0, 4).map((chart) => chart.layout.xaxis.range[0].slice(11, 16))")
    assert starts == ["06:00", "06:00", "06:10", "06:10"]  # a plan's charts zoom together


def test_a_plan_that_ignores_the_doors_shows_its_overload():
    problem, solution = small_day()
    html = report(problem, as_vroom_plans_it(solution)).decode().partition("</main>")[0]
    text = " ".join(re.sub("<.*?>", "", html).split())
    assert "The docks are overloaded. No door is free for 1 of 2 loadings. For 20 min," in text


def test_each_trip_and_unloading_is_shown_and_found(show):
    page = show(report(*day_with_trips()))
    assert page.evaluate("charts[0].data[1].text") == ["rigid 1/1", "rigid 2", "rigid 1/1", "rigid 1/2"]
    colours = page.evaluate("charts[0].data[1].marker.color")
    assert colours[0] == colours[1] == colours[3] != colours[2]
    assert len(page.all("#timelines .unloading")) == 1
    assert page.texts("#loading-list .tag") == ["Load", "Load", "Unload", "Load"]
    assert page.texts("#skipped td") == ["14", "D-1", "It has no address."]
    page.type("20 555")
    assert page.texts("#selection p")[0].startswith("Order A-2 is on rigid 1, trip 2 · 2 trips")
    assert highlighted(page)["in progress"] == ["06:00", "08:00", "08:30"]
    assert [row.text for row in page.all(".driver th[scope]") if row.is_displayed()] == [
        "Trip 1 of 2 · 06:00\N{EN DASH}06:30 Load 2.5 pallets · Door 1",
        "Trip 2 of 2 · 08:30\N{EN DASH}09:00 Load 10 pallets · Door 1 · at the depot from 08:10",
    ]


def test_each_driver_gets_a_printed_page(show, chromium):
    def printed_pages():
        return len(re.findall(rb"/Type /Page\b", base64.b64decode(chromium.print_page())))

    page = show(report(*large_day(routes=5, doors=2), only="drivers"))
    assert (printed_pages(), page.all("script")) == (5, [])
    page = show(report(*large_day(routes=5, doors=2)))
    page.evaluate(
        "window.print = () => dispatchEvent(new Event('beforeprint'))"
    )  # the dialogue would wait for a person
    page.click("#print-drivers")
    assert printed_pages() == 5
    assert printed_pages() > 5  # the whole report again


def test_users_text_stays_text(show):
    problem, solution = small_day()
    problem["units"]["amounts"][0]["name"] = solution["unassigned"][0]["reason"] = MARKUP
    for item in problem["vehicles"] + problem["docks"] + problem["jobs"]:
        item |= {"description": MARKUP, "reference": MARKUP}
    problem["jobs"][0]["details"] = {"address": MARKUP + " ", MARKUP: MARKUP}
    problem["skipped_rows"] = [{"row": 2, "reference": MARKUP, "reason": MARKUP}]
    page = show(report(problem, solution, title=MARKUP))
    page.click(BARS)
    page.evaluate("Plotly.Fx.hover(charts[0], [{curveNumber: 1, pointNumber: 0}])")
    page.settle()
    assert page.all(".leak, svg a") == []
    for selector in "h1 bdi", "#timelines button", "#unserved td:last-child", ".doors .hovertext .line":
        assert page.texts(selector)[0] == MARKUP, selector
    assert page.texts(".driver.shown :is(h2, td b, td bdi)")[:6] == [MARKUP] * 4 + [
        MARKUP + ":",
        MARKUP,
    ]
    assert MARKUP.startswith(page.texts(".annotation-text")[0].removesuffix("…"))


def test_charts_fit_a_phone_and_a_sheet_of_paper(show, chromium):
    problem, solution = small_day()
    road = [DEPOT, [5.1, 52.0], [5.2, 52.1], [5.4, 52.0], [5.3, 51.9], DEPOT]
    solution["routes"][0]["geometry"] = polyline.encode(road, geojson=True)
    page = show(report(problem, solution))
    assert page.evaluate("map.data[0].x.filter(Boolean).length") == len(road)
    page.resize(380)
    page.click("#timelines tbody tr")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    page.evaluate("addEventListener('beforeprint', () => { printed = charts.map((c) => c.layout.width) })")
    chromium.print_page()
    page.settle()
    assert page.evaluate("printed") == [700, 700, 700]
    assert max(page.evaluate("charts.map((chart) => chart.layout.width)")) < 380


def test_a_thousand_routes_are_all_drawn_and_one_can_be_found(show):
    page = show(report(*large_day(routes=1000, doors=60)))
    assert page.evaluate(f"document.querySelectorAll('{BARS}').length") == 1000
    page.type("N-2999")
    assert page.texts("#timelines .selected button") == ["Vehicle 999"]
    assert page.evaluate("timelines.parentElement.scrollTop") > 10_000


def test_a_plan_with_nothing_to_draw_still_opens(show):
    problem = {
        "vehicles": [{"id": 1, "start_index": 0}],
        "jobs": [{"id": 7, "location_index": 1, "time_windows": [[at("07:00"), at("08:00")]]}],
        "matrices": {"car": {"durations": [[0, 1], [1, 0]]}},
    }
    page = show(report(problem, {"routes": []}))
    assert page.texts("#unserved td") == ["7", "07:00\N{EN DASH}08:00", "", "The solution gives no reason."]
    assert "There is no map" in page.texts("main")[0]


@pytest.fixture
def tile_server():
    """Answers every request with the same small picture."""
    picture = b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(picture)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_tiles_come_from_the_named_server_alone(tile_server, show):
    page = show(report(*small_day(), tiles=Tiles(tile_server + "/{z}/{x}/{y}.svg", "© Our own maps")))
    requests = page.requests()
    assert f"{tile_server}/10/526/338.svg" in requests  # the tile of the depot
    assert all(re.fullmatch(r"/10/\d+/\d+\.svg", url.removeprefix(tile_server)) for url in requests)
    assert page.texts("#map + .note") == ["© Our own maps"]


def test_a_sweep_plots_cost_and_unserved_orders_against_the_setting(show):
    def point(setting, cost, unassigned, series=MARKUP):
        return {"setting": setting, "series": series, "cost": cost, "unassigned": unassigned}

    points, free = [point(8, 2500, 0), point(6, 2400.5, 3)], point("Docks ignored", 2450, 0, "")
    data = {"axis": "Doors", "points": points, "reference": free}
    table = [["Setting", "Cost"], [MARKUP, "2,450.00"]]
    page = show(filled("sweep.html", ["sweep.js"], title="", findings=[MARKUP], table=table, data=data))
    assert page.evaluate("[cost.data[0].x, cost.data[0].y]") == [[6, 8], [2400.5, 2500]]
    assert page.evaluate("unassigned.data[0].y") == [3, 0]
    assert page.texts("#cost .legendtext") == [MARKUP, "Docks ignored"]
    assert page.texts(".findings li") == [MARKUP]
    assert page.texts("tbody tr:last-child > *") == table[1]


def test_a_replanned_day_shows_now_and_what_changed_and_prints_only_the_changed_lists(show):
    day = edited(dock_day(), {"docks[0].count": 3, "vehicles[1].description": MARKUP})
    morning = solve(edited(day, {"jobs[1]": ABSENT, "vehicles[1]": ABSENT}), effort=0)
    page = show(report(day, replan(day, morning, now=600, closed=[{"dock": 7, "door": 1}], effort=0)))
    assert page.texts("#changes tbody th") == [MARKUP, "Door 2"]
    assert page.texts("#changes td") == ["Gets order 12", f"New: 00:10 {MARKUP}"]
    page.click("#timelines tbody tr")
    for chart in ".doors", ".occupancy":
        shapes = page.evaluate(f"document.querySelector('{chart}').layout.shapes")
        assert [shape["x0"][11:16] for shape in shapes if shape.get("name") == "now"] == ["00:10"]
    assert page.evaluate("document.querySelector('.doors').data[0].base") == ["1970-01-01T00:30:00"]
    assert len(page.all("#timelines .now")) == 2
    page.evaluate("window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.click("#print-changed")
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    printed = [each.text for each in page.all(".driver") if each.is_displayed()]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert len(printed) == 1 and "Changed at 00:10: print again. Gets order 12." in printed[0]
