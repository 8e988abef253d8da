"""Where the shipped catalogues and scenarios are."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """A shipped folder: beside the package in a checkout, inside it when installed."""
    package = Path(__file__).parents[1]
    installed = package / "data" / folder
    return installed if installed.is_dir() else package.parent / folder
