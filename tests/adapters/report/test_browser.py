"""The pages in a real browser. The `show` fixture also fails a test on any console message or request."""

import base64
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import polyline
import pytest
from selenium.webdriver import ActionChains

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
BARS, TIMELINES = ".booking[data-vehicle]", "#timelines [data-vehicle]"
MARKUP = '</script><b class="leak">R&D</b> &lt; <a href="#leak">x</a> %{x}'


def report(problem, solution, **options):
    return render(".html", read_day(problem, solution), **options)


def highlighted(page):
    """What each part of the page shows as selected."""
    return {
        "timeline": page.texts("#timelines .selected button"),
        "loading list": page.texts("#loading-list .selected td:nth-child(2)"),
        "doors": page.texts(".booking.selected"),
        "in progress": starts(page, ".docks .bands i"),
        "map": [text.text for text in page.all("#ways text") if text.is_displayed()],
        "stops": page.texts(".driver.selected td:nth-child(3) b"),
    }


def starts(page, selector, side="left"):
    """The times that the dock chart's axis gives to an edge of these elements."""
    script = """const [first, second] = all(".docks .axis .tick");
    const edge = (each, side = "left") => each.getBoundingClientRect()[side];
    const time = (tick) => Date.parse(`1970-01-01T${tick.textContent}Z`);
    const scale = (time(second) - time(first)) / (edge(second) - edge(first));
    return all(arguments[0]).map((each) => time(first) + scale * (edge(each, arguments[1]) - edge(first)))"""
    minutes = (round(time / 60_000) for time in page.driver.execute_script(script, selector, side))
    return [f"{minute // 60:02}:{minute % 60:02}" for minute in minutes]


def drag(page, selector, pixels):
    [element] = page.all(selector)
    page.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    ActionChains(page.driver, duration=0).drag_and_drop_by_offset(element, pixels, 0).perform()
    return element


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
    for target in TIMELINES, BARS, "#ways [data-goto='0']", "#loading-list [data-vehicle]":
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
    assert page.texts(".docks .axis .tick")[:2] == ["06:10", "06:20"]
    assert starts(page, BARS) == ["06:00", "06:30"]
    assert page.texts("#loading-list li") == ["A-2 Café Noël", "A-1 Bakery", "B-1 Grocer"]
    assert page.texts("#unserved td") == ["C-1 Mill", "", "30 pallets", "It is larger than any vehicle."]
    strokes = page.all("#timelines [data-vehicle='0'] path")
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
    assert page.texts(".comparison section:first-child .faulty .name") == ["In the queue"]
    assert len(page.all(BARS)) == 2  # only the plan's own bars select a route


def test_a_drag_zooms_the_dock_charts_and_pans_the_map_and_a_double_click_goes_back(show):
    def boxes(*selectors):
        return [page.evaluate(f"one('{each}').getBoundingClientRect().toJSON()") for each in selectors]

    page = show(report(*small_day()))
    whole = boxes(".door .track", ".occupancy svg")
    chart = drag(page, ".occupancy .track", round(whole[0]["width"] / 4))
    zoomed = boxes(".door .track", ".occupancy svg")
    assert [round(a["width"] / b["width"], 1) for a, b in zip(zoomed, whole, strict=True)] == [4, 4]
    assert zoomed[0]["left"] + zoomed[0]["width"] / 2 == pytest.approx(whole[0]["left"], abs=5)
    ActionChains(page.driver, duration=0).double_click(chart).perform()
    assert boxes(".door .track")[0]["width"] == whole[0]["width"]

    [depot] = boxes("#map .depot")
    atlas = drag(page, "#map", 50)
    assert boxes("#map .depot")[0]["left"] == pytest.approx(depot["left"] + 50, abs=2)
    ActionChains(page.driver, duration=0).double_click(atlas).perform()
    assert boxes("#map .depot")[0]["left"] == pytest.approx(depot["left"], abs=2)
    [before] = boxes("#ways")
    page.click("[aria-label='Zoom in']")
    assert boxes("#ways")[0]["width"] == pytest.approx(2 * before["width"], rel=0.1)


def test_a_plan_that_ignores_the_doors_shows_its_overload():
    problem, solution = small_day()
    html = report(problem, as_vroom_plans_it(solution)).decode().partition("</main>")[0]
    text = " ".join(re.sub("<.*?>", "", html).split())
    assert "The docks are overloaded. No door is free for 1 of 2 loadings. For 20 min," in text


def test_each_trip_and_unloading_is_shown_and_found(show):
    page = show(report(*day_with_trips()))
    assert page.texts(BARS) == ["rigid 1/1", "rigid 2", "rigid 1/1", "rigid 1/2"]
    colours = [bar.value_of_css_property("background-color") for bar in page.all(BARS)]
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
    assert page.all(".leak, svg a") == []
    for selector in "h1 bdi", "#timelines button", "#unserved td:last-child", ".door bdi", ".booking":
        assert page.texts(selector)[0] == MARKUP, selector
    assert page.all(BARS)[0].get_attribute("title").startswith(MARKUP)
    assert page.texts("#ways title")[0].startswith(MARKUP)
    assert page.texts(".driver.selected :is(h2, td b, td bdi)")[:6] == [MARKUP] * 4 + [
        MARKUP + ":",
        MARKUP,
    ]


def test_charts_fit_a_phone_and_a_sheet_of_paper(show, chromium):
    problem, solution = small_day()
    road = [DEPOT, [5.1, 52.0], [5.2, 52.1], [5.4, 52.0], [5.3, 51.9], DEPOT]
    solution["routes"][0]["geometry"] = polyline.encode(road, geojson=True)
    page = show(report(problem, solution))
    assert page.all("#ways path")[0].get_attribute("d").count(",") == len(road)
    page.resize(380)
    page.click(TIMELINES)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    widths = "all('.sheet, #map').map((chart) => Math.round(chart.getBoundingClientRect().width))"
    assert max(page.evaluate(widths)) < 380
    chromium.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    printed = page.evaluate(widths)
    chromium.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert printed == [700, 700, 700]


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
    assert page.texts(".atlas + .note") == ["© Our own maps"]


def test_a_sweep_plots_cost_and_unserved_orders_against_the_setting(show):
    def point(setting, cost, unassigned, series=MARKUP):
        return {"setting": setting, "series": series, "cost": cost, "unassigned": unassigned}

    points, free = [point(8, 2500, 0), point(6, 2400.5, 3)], point("Docks ignored", 2450, 0, "")
    data = {"axis": "Doors", "points": points, "reference": free}
    table = [["Setting", "Cost"], [MARKUP, "2,450.00"]]
    page = show(filled("sweep.html", title="", findings=[MARKUP], table=table, data=data))
    assert page.texts("#cost title") == [f"2,400.5 {MARKUP}", f"2,500 {MARKUP}"]
    cheap, dear = (dot.rect for dot in page.all("#cost circle"))
    assert cheap["x"] < dear["x"] and cheap["y"] > page.all("#cost .reference")[0].rect["y"] > dear["y"]
    assert [dot.get_attribute("fill") for dot in page.all("#cost circle")] == ["#fff", None]
    assert page.texts("#unassigned title") == [f"3 {MARKUP}", f"0 {MARKUP}"]
    assert page.texts(".key li") == [MARKUP, "Docks ignored"]
    assert page.texts(".findings li") == [MARKUP]
    assert page.texts("tbody tr:last-child > *") == table[1]


def test_a_replanned_day_shows_now_and_what_changed_and_prints_only_the_changed_lists(show):
    day = edited(dock_day(), {"docks[0].count": 3, "vehicles[1].description": MARKUP})
    morning = solve(edited(day, {"jobs[1]": ABSENT, "vehicles[1]": ABSENT}), effort=0)
    page = show(report(day, replan(day, morning, now=600, closed=[{"dock": 7, "door": 1}], effort=0)))
    assert page.texts("#changes tbody th") == [MARKUP, "Door 2"]
    assert page.texts("#changes td") == ["Gets order 12", f"New: 00:10 {MARKUP}"]
    page.click(TIMELINES)
    assert starts(page, ".docks .past", "right") == ["00:10"]
    assert starts(page, ".door .closed") == ["00:30"]
    assert len(page.all("#timelines .past")) == 1
    page.evaluate("window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.click("#print-changed")
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    printed = [each.text for each in page.all(".driver") if each.is_displayed()]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert len(printed) == 1 and "Changed at 00:10: print again. Gets order 12." in printed[0]
