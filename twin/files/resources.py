"""Finds the catalogues and scenarios that come with the package."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """The folder is beside the package in a checkout, and inside it once installed."""
    package = Path(__file__).parents[1]
    installed = package / "data" / folder
    return installed if installed.is_dir() else package.parent / folder
