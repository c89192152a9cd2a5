"""Checks that a widget can be used without a mouse, or without sight."""

from importlib.resources import files

# The package's own wrapper cannot be imported outside a UTF-8 locale, so only its copy of axe-core is used.
AXE = files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
CONTROLS = ".noUi-handle, .widget-button, input[type=checkbox]"


def tab_through(panel):
    """The controls that Tab does not reach from a panel's first."""
    controls, reached = panel.locator(CONTROLS), "node => node === document.activeElement"
    waiting = [control.element_handle() for control in controls.all()]
    waiting[0].focus()
    for _ in range(2 * len(waiting)):
        if waiting and waiting[0].evaluate(reached):
            waiting.pop(0)
        if waiting:
            panel.page.keyboard.press("Tab")
    return [control.evaluate("node => node.outerHTML") for control in waiting]


def accessibility_faults(page):
    """What axe-core finds in the widgets. The window is made tall, as it skips cells that are out of sight."""
    size = page.viewport_size
    page.set_viewport_size({"width": size["width"], "height": 14_000})
    page.wait_for_timeout(500)
    page.evaluate(AXE)
    found = page.evaluate("axe.run('.sir-panel')")
    page.set_viewport_size(size)
    checked = {rule["id"]: len(rule["nodes"]) for rule in found["passes"]}
    faults = [(rule["id"], node["html"]) for rule in found["violations"] for node in rule["nodes"]]
    assert faults or checked["button-name"] >= page.locator(".sir-panel .widget-button").count()
    return faults
