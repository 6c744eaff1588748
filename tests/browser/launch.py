"""Finding and starting Chromium, for the tests and the benchmarks."""

import os
import shutil

from tests.support.needs import missing

# The headless shell draws pages alike, without the cost of a window's toolbars for each person.
_NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_SOFTWARE_WEBGL = "--enable-unsafe-swiftshader"  # for machines with no graphics card


def chromium_options():
    names = [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else _NAMES
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        missing("Chromium (put it on PATH, or set CHROMIUM)")
    return {"executable_path": path, "args": [*_QUIET, _SOFTWARE_WEBGL]}


def launch_chromium(playwright):
    return playwright.chromium.launch(**chromium_options())
