"""Headless Chromium, for the tests of the report and the board."""

import json
import os
import shutil

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-dev-shm-usage",
    "--disable-sync",
]
MISSING = "Needs chromium and chromedriver on the PATH (Debian: apt-get install chromium chromium-driver)."


def start_chromium():
    """A driver that logs the console and all requests, or None where there is no browser."""
    from selenium.webdriver import Chrome, ChromeOptions, ChromeService

    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    driver = shutil.which("chromedriver")
    if not (browser and driver):
        return None
    options = ChromeOptions()
    options.binary_location = browser
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS, "--no-sandbox"] if as_root else FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return Chrome(options, ChromeService(driver))


class Page:
    """A file that is open in the browser."""

    def __init__(self, driver, path, width=1400, height=1000):
        self.driver = driver
        driver.get("about:blank")
        self.resize(width, height)
        self.complaints()
        self.requests()
        driver.get(path.as_uri())
        self.settle()

    def resize(self, width, height=1000):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def settle(self):
        """Waits for a few frames, in which the charts follow a change."""
        self.driver.execute_async_script(
            "const wait = (n) => n ? requestAnimationFrame(() => wait(n - 1)) : arguments[0](); wait(3);"
        )

    def evaluate(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        query = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.evaluate(f"{query}.map((element) => element.textContent.trim())")

    def click(self, selector, index=0):
        """With the mouse, so that what covers the element gets the click."""
        from selenium.webdriver import ActionChains

        element = self.all(selector)[index]
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        ActionChains(self.driver, duration=0).move_to_element(element).pause(0.1).click().perform()
        self.settle()

    def type(self, keys):
        self.all("#find")[0].send_keys(keys)
        self.settle()

    def complaints(self):
        """What the console has shown since the last call. A blocked request shows there too."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def requests(self):
        """The addresses asked for since the last call, apart from the file itself."""
        events = (json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance"))
        sent = (event["params"] for event in events if event["method"] == "Network.requestWillBeSent")
        urls = (params["request"]["url"] for params in sent)
        return [url for url in urls if not url.startswith("data:") and url != self.driver.current_url]
