"""nbgrader's marking pages, without the parts that would assign, collect or grade behind the kit's back."""

import glob
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from nbgrader.apps import api
from nbgrader.exchange import ExchangeError
from nbgrader.exchange.default import ExchangeList
from nbgrader.server_extensions.formgrader import apihandlers, base, handlers
from tornado.web import RedirectHandler

FIRST_PAGE = "/formgrader/gradebook"
_NOT_OFFERED = re.compile(
    r"manage_|/(assign|unrelease|release|collect|autograde|\w+_feedback)$|/api/student|/api/assignment/"
)
# The sidebar's links to those parts.
_LINKS = re.compile(r"<li[^>]*><a [^>]*/formgrader/manage_.*?</li>")


def offer_only_marking(root: Path) -> None:
    """Change nbgrader's server extension in this process, before it is loaded."""
    for module in (handlers, apihandlers):
        module.default_handlers[:] = [route for route in module.default_handlers if not _NOT_OFFERED.search(route[0])]
    home = r"/formgrader(?:/|/manage_.*)?"
    handlers.default_handlers.insert(0, (home, RedirectHandler, {"url": FIRST_PAGE, "permanent": False}))
    render = base.BaseHandler.render

    def render_without_links(self: Any, name: str, **values: Any) -> str:
        return _LINKS.sub("", render(self, name, **values))

    base.BaseHandler.render = render_without_links

    # nbgrader takes the course's path for a pattern, in which [2026] would be one digit.
    def find(pattern: str) -> list[str]:
        return glob.glob(pattern.replace(str(root), glob.escape(str(root)), 1))  # noqa: PTH207

    api.glob = SimpleNamespace(glob=find)

    # Each page looks for nbgrader's exchange folder, which the kit does not use, and would log an alarm.
    def no_exchange(self: Any) -> None:
        raise ExchangeError

    ExchangeList.start = no_exchange
