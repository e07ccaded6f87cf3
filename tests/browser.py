"""Headless Chromium, for the tests of reports."""

import json
import os
import shutil
from pathlib import Path

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
_WIDEST_PHONE = 500


class NoBrowserError(Exception):
    pass


class Browser:
    def __init__(self):
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        chromedriver = shutil.which("chromedriver")
        if not (chromium and chromedriver):
            raise NoBrowserError("no browser: install the packages chromium and chromium-driver")
        from selenium import webdriver

        options = webdriver.ChromeOptions()
        options.binary_location = chromium
        for flag in _FLAGS:
            options.add_argument(flag)
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        # Given the driver's path, Selenium downloads none.
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(chromedriver))
        self.driver.get("about:blank")

    def open(self, path, width=1000):
        """Loads a file, checks it, and returns the driver."""
        self._address, self._width = Path(path).resolve().as_uri(), width
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1}
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", {**screen, "mobile": width <= _WIDEST_PHONE}
        )
        for earlier in ("browser", "performance"):
            self.driver.get_log(earlier)
        self.driver.get(self._address)
        self.check()
        return self.driver

    def check(self):
        """No errors and no requests since the last check, and the page fits the screen."""
        errors = [e["message"] for e in self.driver.get_log("browser") if e["level"] == "SEVERE"]
        assert not errors, f"console errors: {errors}"
        events = (json.loads(e["message"])["message"] for e in self.driver.get_log("performance"))
        asked = {
            event["params"]["request"]["url"]
            for event in events
            if event["method"] == "Network.requestWillBeSent"
        }
        others = [url for url in asked - {self._address} if not url.startswith("data:")]
        assert not others, f"requests: {others}"
        # A phone widens its window to fit the page, so the window is no yardstick.
        needed = self.driver.execute_script("return document.documentElement.scrollWidth")
        assert needed <= self._width, f"the page is {needed} px wide on a screen of {self._width}"

    def close(self):
        self.driver.quit()
