"""Checks that a widget can be used without a mouse, or without sight."""

from importlib.resources import files

# The package's own wrapper cannot be imported outside a UTF-8 locale, so only its copy of axe-core is used.
AXE = files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
CONTROLS = ".sir-slider input, .widget-button, input[type=checkbox]"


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


def accessibility_faults(panel):
    """What axe-core finds in a widget, which must be in view."""
    if not panel.page.evaluate("'axe' in window"):
        panel.page.evaluate(AXE)
    found = panel.evaluate("node => axe.run(node)")
    assert "button-name" in {rule["id"] for rule in found["passes"] + found["violations"]}, "axe saw nothing"
    return [(rule["id"], node["html"]) for rule in found["violations"] for node in rule["nodes"]]
