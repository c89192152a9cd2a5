import os

import pytest
from lab import CHROMIUM_FLAGS, Notebook, find_chromium, serve
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="package")
def browser():
    chromium = find_chromium()
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is not on PATH. Install it, or set CHROMIUM to its location.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def open_lesson(browser, server):
    opened = []

    def open_(number, run=True, **options):
        (path,) = server.course.glob(f"lessons/{number}_*.ipynb")
        opened.append(notebook := Notebook(browser, server, f"lessons/{path.name}", **options))
        if run:
            notebook.run_all()
        return notebook

    yield open_
    for notebook in opened:
        notebook.close()
