"""Renders the templates in templates/. An HTML page extends base.html, and its text is escaped."""

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from twin.report import wording
from twin.version import __version__


def render(template: str, **values: Any) -> str:
    """Templates have the filters number, quantity, percent, duration, unit_sign and printable."""
    return _environment().get_template(template).render(version=__version__, **values)


def paragraphs(template: str, **values: Any) -> list[str]:
    """Renders a text template. As in Markdown, blank lines separate its paragraphs and tables."""
    blocks = re.split(r"\n{2,}", render(template, **values).strip())
    return [block if block.startswith("|") else block.replace("\n", " ") for block in blocks]


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("twin.report"),
        autoescape=select_autoescape(),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for name in ("number", "quantity", "percent", "duration", "unit_sign", "printable"):
        environment.filters[name] = getattr(wording, name)
    return environment
