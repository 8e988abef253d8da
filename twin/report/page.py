"""Renders HTML pages from templates/. Each template extends base.html, and all text is escaped."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from twin.report import wording
from twin.version import __version__


def render(template: str, **values: Any) -> str:
    """Templates have the filters number, quantity, percent, duration and unit_sign."""
    return _environment().get_template(template).render(version=__version__, **values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("twin.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for name in ("number", "quantity", "percent", "duration", "unit_sign"):
        environment.filters[name] = getattr(wording, name)
    return environment
