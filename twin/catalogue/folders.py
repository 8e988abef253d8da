"""Where catalogues are, and the modules that hold their makers' rules."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from twin.errors import InputError
from twin.files.resources import shipped


@cache
def shipped_folders() -> tuple[Path, ...]:
    return tuple(sorted(path.parent for path in shipped("catalogues").glob("*/maker.toml")))


def is_shipped(folder: Path) -> bool:
    return folder in shipped_folders() or folder.resolve() in _resolved_shipped()


def user_folders(folders: Sequence[Path]) -> list[Path]:
    """The user's folders, each once, however often or in whatever spelling it is named."""
    by_place = {Path(folder).resolve(): Path(folder) for folder in folders}
    return [folder for folder in by_place.values() if not is_shipped(folder)]


def all_folders(folders: Sequence[Path]) -> list[Path]:
    return [*user_folders(folders), *shipped_folders()]


def rule_names() -> list[str]:
    from pkgutil import iter_modules

    return [module.name for module in iter_modules([str(Path(__file__).with_name("makers"))])]


def maker_module(settings: Mapping[str, Any]) -> ModuleType | None:
    """The module that `rule` names. A catalogue can name only one of ours, never bring code."""
    return _load(settings["rule"]) if "rule" in settings else None


@contextmanager
def refusing_gaps(folder: Path) -> Iterator[None]:
    """A user's folder that borrows a shipped rule may lack what the rule reads: say so."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, StopIteration, TypeError, ValueError, ArithmeticError) as error:
        if is_shipped(folder):
            raise
        raise InputError(
            f"{folder}: its rule cannot work with these tables ({type(error).__name__}: {error});"
            " supply all that the shipped folder with that rule has, or remove `rule`"
        ) from error


@cache
def _load(rule: str) -> ModuleType | None:
    return import_module(f"twin.catalogue.makers.{rule}") if rule in rule_names() else None


@cache
def _resolved_shipped() -> frozenset[Path]:
    return frozenset(folder.resolve() for folder in shipped_folders())
