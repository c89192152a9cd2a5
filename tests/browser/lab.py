"""Drive real JupyterLab in Chromium, as a student would."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import nbformat
from playwright.sync_api import expect

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
KIT = [sys.executable, "-c", "import sys; from sir_teach.course.cli import main; sys.exit(main())"]
SCROLL_TO_CELL = """async node => {
    const notebook = jupyterapp.shell.currentWidget.content;
    await notebook.scrollToCell(notebook.widgets.find(cell => cell.node.contains(node)), "center");
}"""
expect.set_options(timeout=30_000)


def find_chromium():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, home, port, token):
        self.course, self.log = home / "course", home / "server.log"
        self.port, self.url, self.token = port, f"http://localhost:{port}", token


@contextmanager
def serve(home, command=KIT):
    """Run `sir-teach lab` on a new course folder, apart from the user's own Jupyter settings."""
    server = Server(home, free_port(), secrets.token_hex(16))
    settings = home / "config/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    (settings / "themes.jupyterlab-settings").write_text('{"adaptive-theme": true}')
    folders = {f"JUPYTER_{name.upper()}_DIR": str(home / name) for name in ("config", "data", "runtime")}
    flags = [
        "--no-browser",
        "--port",
        str(server.port),
        "--expose-app-in-browser",
        "--JupyterNotebookApp.expose_app_in_browser=True",
    ]
    with server.log.open("w") as log:
        process = subprocess.Popen(
            [*command, "lab", str(server.course), *flags],
            cwd=home,
            env=os.environ | folders | {"JUPYTER_TOKEN": server.token},
            stdout=log,
            stderr=log,
        )
    try:
        wait_until_up(f"{server.url}/api", process, server.log)
        yield server
    finally:
        process.terminate()
        process.wait(30)


def wait_until_up(url, process, log):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(300):
        assert process.poll() is None, log.read_text(errors="replace")
        try:
            direct.open(url, timeout=5).close()
            return
        except OSError:
            time.sleep(0.2)
    raise TimeoutError(log.read_text(errors="replace"))


class Notebook:
    """One notebook, open in a 1280 by 720 window."""

    def __init__(self, browser, server, path, theme="light", app="lab"):
        self.page = page = browser.new_page(viewport={"width": 1280, "height": 720}, color_scheme=theme)
        self.outside_requests = []
        page.route(lambda url: not url.startswith(server.url), self._refuse)
        place = {"lab": f"lab/workspaces/{secrets.token_hex(4)}/tree", "notebook": "notebooks"}[app]
        page.goto(f"{server.url}/{place}/{path}?token={server.token}")
        self.wait_for_idle()
        self._session = page.evaluate_handle("jupyterapp.shell.currentWidget.sessionContext")

    @classmethod
    def of_code(cls, browser, server, code):
        """A new notebook of one cell, which has been run."""
        cells, kernel = [nbformat.v4.new_code_cell(code.strip())], {"name": "python3", "display_name": "Python 3"}
        name = f"{secrets.token_hex(4)}.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), server.course / name)
        notebook = cls(browser, server, name)
        notebook.run_all()
        notebook.page.locator(".widget-slider").first.wait_for()
        return notebook

    def _refuse(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def wait_for_idle(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status === 'idle'", timeout=120_000)

    def run_all(self):
        self.page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
        self.wait_for_idle()

    def panel(self, title):
        panel = self.page.locator(".sir-panel", has=self.page.locator(".sir-title", has_text=title)).first
        self.show(panel)
        return panel

    def show(self, element):
        # JupyterLab 4.4 hides the cells that are out of view, so only the notebook itself can scroll to one.
        element.evaluate(SCROLL_TO_CELL)
        # Cells are laid out as they come into view, which moves the target, so scroll twice.
        for _ in range(2):
            element.evaluate("node => node.scrollIntoView({block: 'center'})")
            self.page.wait_for_timeout(250)

    def drag(self, element, right, down):
        box = element.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=8)
        self.page.mouse.up()

    def close(self):
        self._session.evaluate("session => session.shutdown()")
        self.page.context.close()


def slider(panel, label):
    return panel.locator(".widget-slider", has_text=label)


def press(panel, label, key, times=1):
    handle = slider(panel, label).locator(".noUi-handle")
    for _ in range(times):
        handle.press(key)


def curves(panel):
    return panel.locator("path.line").evaluate_all("paths => paths.map(path => path.getAttribute('d'))")
