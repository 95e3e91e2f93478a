import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.output.display import virtual_display

_QUIET_BROWSER = [
    "--disable-gpu", "--disable-quic", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip


def installed(programs, packages):
    """The path of the first of `programs` that is found. With none, skip; but fail in CI."""
    path = next(filter(None, map(shutil.which, programs)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"{programs[0]} is missing. Run: sudo apt-get install -y {packages}")
    return path


@pytest.fixture(scope="module")
def xvfb():
    installed(["Xvfb"], "xvfb libgl1-mesa-dri")
    with virtual_display() as name:
        yield name


@pytest.fixture
def display(xvfb, monkeypatch, tmp_path_factory):
    monkeypatch.setenv("DISPLAY", xvfb)
    # sumo-gui keeps its window's place in the home folder.
    monkeypatch.setenv("HOME", str(tmp_path_factory.getbasetemp()))


@pytest.fixture
def xdotool():
    return installed(["xdotool"], "xdotool")


@pytest.fixture(scope="module")
def browser():
    path = installed(["chromium", "chromium-browser", "google-chrome"], "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET_BROWSER)


@pytest.fixture
def read(browser):
    """Opens a file. The test fails if its page logs anything, opens a dialog or loads more."""
    page, faults, opened = browser.new_page(), [], []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url in opened or faults.append(request.url))

    def open_file(path):
        opened.append(path.absolute().as_uri())
        page.goto(opened[-1])
        return page

    yield open_file
    page.close()
    assert not faults
