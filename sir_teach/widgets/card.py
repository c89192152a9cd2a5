"""The box that every widget sits in: its style, its buttons, and the picture that it leaves behind."""

import base64
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets as ipw

from .picture import WIDTH

_STYLE, _ACCESS = (files(__package__).joinpath(name).read_text("utf-8") for name in ("style.css", "access.js"))
# An HTML widget runs no script element. If a page forbids handlers too, the widget still works with a mouse.
_HEAD = f'<style onload="{escape(_ACCESS)}">{_STYLE}</style>'
STILL = "This is a still picture. Run the cell to use it."


class Card(ipw.VBox):
    """A widget with `controls` and `buttons` by name, and its latest `result`."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.add_class("sir-panel")
        self.title = title
        self.controls: dict[str, Any] = {}
        self.buttons: dict[str, ipw.Button] = {}
        self.result: Any = None

    def picture(self) -> bytes:
        """The widget as it now stands, as a PNG."""
        raise NotImplementedError

    def describe(self) -> str:
        """The widget as it now stands, in words."""
        raise NotImplementedError

    def _arrange(self, *parts: ipw.Widget) -> None:
        heading = ipw.HTML(f'{_HEAD}<div class="sir-title">{escape(self.title)}</div>')
        self.children = (heading, *parts)

    @contextmanager
    def _busy(self) -> Iterator[None]:
        self.add_class("sir-busy")
        try:
            yield
        finally:
            self.remove_class("sir-busy")

    def _add_button(self, name: str, label: str, action: Callable[[], object], main: bool = False) -> None:
        self.buttons[name] = _Button(action, description=label, button_style="primary" if main else "")

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data = super()._repr_mimebundle_(**options)
        data |= {"image/png": base64.b64encode(self.picture()).decode(), "text/plain": self.describe()}
        return data, {"image/png": {"width": WIDTH}}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.title}>"


class _Button(ipw.Button):
    """A button whose action's errors reach the caller. on_click would swallow them."""

    def __init__(self, action: Callable[[], object], **traits: Any) -> None:
        super().__init__(**traits)
        self._action = action

    def click(self) -> None:
        self._action()
        super().click()


def discard(widget: ipw.Widget) -> None:
    """Close a widget and every widget that it is made of. ipywidgets keeps an open one for ever."""
    if widget.comm is None:
        return
    values = [getattr(widget, key) for key in widget.keys]
    widget.close()
    for value in values:
        parts = list(value.values()) if isinstance(value, dict) else value
        for part in parts if isinstance(parts, list | tuple) else [parts]:
            if isinstance(part, ipw.Widget):
                discard(part)


def row(parts: Iterable[ipw.Widget], style: str) -> Any:
    """A box of widgets, laid out by a class of style.css."""
    return ipw.Box(list(parts)).add_class(style)


def note(text: str, tone: str = "warning") -> str:
    """HTML for a sentence that a screen reader should announce. The tone is warning, right or plain."""
    return f'<div class="sir-note sir-{tone}" role="alert">{escape(text)}</div>' if text else ""
