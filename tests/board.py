"""A running `dockvrp board`, and a planner at its page."""

import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains

from tests.browser import Page
from tests.command import PROGRAM
from tests.routing import serving
from tests.server import PATIENCE, eventually


@dataclass
class Board:
    url: str
    tiles: list  # that its page has asked for

    def get(self, path, **headers):
        return requests.get(self.url + path, headers=headers, timeout=PATIENCE)

    def routes(self):
        """Each truck's orders, trip by trip."""
        routes = {}
        for route in self.get("/out/plan.json").json()["routes"]:
            trips = routes[route["vehicle"]] = [[]]
            for step in route["steps"]:
                if step["type"] == "reload":
                    trips.append([])
                elif step["type"] == "job":
                    trips[-1].append(step.get("reference", step["id"]))
        return routes


@contextmanager
def started(folder: Path, *arguments, port=0):
    """Yields a Board on 127.0.0.1, with its work in `folder` and its own tile server. It ends by a kill."""
    tiles, log = [], folder / "board.log"

    def treat(path, stream, _over):
        tiles.append(path)
        stream.write(b"HTTP/1.1 204 No Content\r\n\r\n")

    with serving(treat) as url, log.open("w") as file:
        options = ["--no-browser", "--port", port, "--keep", "kept", "--tiles", url + "/{z}/{x}/{y}.png"]
        command = [*PROGRAM, "board", *map(str, [*options, "-t", 1, "-r", "haversine", *arguments])]
        with subprocess.Popen(command, stdout=file, stderr=file, cwd=folder) as process:
            try:
                eventually(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None)
                assert process.poll() is None, log.read_text()
                yield Board(re.search(r"(http://\S+)/ ", log.read_text())[1], tiles)
            finally:
                process.kill()
    assert "Traceback" not in log.read_text(), log.read_text()


class Planner(Page):
    """Finds things by the words on the screen, and waits for them."""

    def __init__(self, driver, board, width=1366, height=768):
        self.driver = driver
        self.resize(width, height)
        driver.get(board.url)
        self.sees("dockvrp")

    def find(self, selector, text=""):
        """The last visible element with that text, since menus and dialogues come last."""
        script = """return [...document.querySelectorAll(arguments[0])].findLast((each) =>
            each.checkVisibility() && (each.textContent + each.title).includes(arguments[1]))"""
        return eventually(lambda: self.driver.execute_script(script, selector, text))

    def sees(self, text, selector="body"):
        query = """return [...document.querySelectorAll(arguments[0])].some((each) =>
            each.innerText.includes(arguments[1]))"""
        eventually(lambda: self.driver.execute_script(query, selector, text))

    def press(self, text, selector="button:enabled, .q-item, .q-tab"):
        """Tries again while the element is moving in, being replaced, or covered by one on its way out."""
        moves_in = "return !!arguments[0].closest('[class*=-enter-active]')"

        def click():
            try:
                element = self.find(selector, text)
                return not self.driver.execute_script(moves_in, element) and element.click() is None
            except WebDriverException:
                return False

        eventually(click)

    def fill(self, selector, text):
        field = self.find(selector)
        self.driver.execute_script("arguments[0].focus(); arguments[0].select()", field)
        field.send_keys(text)

    def choose(self, label, option):
        self.press("", f".q-select:has([aria-label='{label}'])")
        self.press(option, ".q-menu .q-item")

    def drop_files(self, *paths, within="body"):
        self.find(f"{within} .drop")
        self.all(f"{within} input[type=file]")[0].send_keys("\n".join(map(str, paths)))

    def drag(self, source, target, x=0, y=0, *, drop=True):
        """From the middle of one element to an offset from the middle of another."""
        actions = ActionChains(self.driver, duration=0).click_and_hold(source).move_by_offset(0, 6)
        actions.move_to_element_with_offset(target, x, y)
        (actions.release() if drop else actions).perform()
