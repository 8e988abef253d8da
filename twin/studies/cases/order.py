"""All that a worker needs to simulate a scenario, with no access to the user's files."""

import hashlib
import json
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from twin.assessment.simulate import simulate
from twin.catalogue.folders import shipped_folders
from twin.catalogue.sheets import MAX_BYTES
from twin.errors import InputError, TwinError
from twin.files.text import read_bytes
from twin.scenario.loading import load
from twin.studies.cases.case import Case, Keep, case_of
from twin.version import __version__

_LARGEST_CATALOGUE = 64_000_000  # bytes
# A cluster's worker may have threads, and the solver is not re-entrant.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class PackedCatalogue:
    """A folder's content, as it was when the study began."""

    place: str
    files: Mapping[str, bytes]
    digest: str


@dataclass(frozen=True)
class Order:
    data: Mapping[str, Any]  # a scenario's, less its catalogue folders
    trials: Mapping[str, float]
    catalogues: tuple[PackedCatalogue, ...]
    keep: Keep
    release: str

    @property
    def key(self) -> str:
        """Changes with anything that could change the outcome."""
        digests = [catalogue.digest for catalogue in self.catalogues]
        whole = [self.data, self.trials, digests, self.keep, self.release]
        return hashlib.sha256(json.dumps(whole, sort_keys=True, default=repr).encode()).hexdigest()


def pack(folder: Path) -> PackedCatalogue:
    try:
        paths = [
            path
            for path in sorted(folder.iterdir())
            if (path.name == "maker.toml" or path.suffix.lower() in (".csv", ".xlsx"))
            and path.is_file()
        ]
        size = sum(path.stat().st_size for path in paths)
    except OSError as error:
        raise InputError(f"catalogues: {folder}: cannot be read: {error.strerror}") from None
    if size > _LARGEST_CATALOGUE:
        raise InputError(
            f"catalogues: {folder}: its tables exceed {_LARGEST_CATALOGUE // 10**6} MB in all; "
            "move other files out of the folder"
        )
    files = {path.name: read_bytes(path, MAX_BYTES) for path in paths}
    digest = hashlib.sha256()
    for name, content in files.items():
        digest.update(name.encode(errors="replace") + hashlib.sha256(content).digest())
    return PackedCatalogue(str(folder), files, digest.hexdigest())


@cache
def release() -> str:
    """The version, with a digest of the engineering code and the shipped catalogues."""
    package = Path(__file__).parents[2]
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not name.startswith(("cli/", "report/")):
            digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    for folder in shipped_folders():
        for content in pack(folder).files.values():
            digest.update(content.replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:12]}"


def work(order: Order) -> Case:
    """Whatever goes wrong is recorded in the case, so that the others go on."""
    with _ONE_AT_A_TIME, _unpacked(order.catalogues) as places:
        try:
            scenario = load({**order.data, "catalogues": list(places)})
            return case_of(simulate(replace(scenario, trials=order.trials)), order.keep)
        except InputError as error:
            why = "\n".join(fault.removeprefix("scenario: ") for fault in error.faults)
        except TwinError as error:
            why = str(error)
        except Exception as error:
            why = f"a fault in the twin itself: {type(error).__name__}: {error}"
    for copy, original in places.items():
        why = why.replace(copy, original)
    return Case({}, "error", error=why)


@contextmanager
def _unpacked(catalogues: tuple[PackedCatalogue, ...]) -> Iterator[dict[str, str]]:
    """The user's folder that each temporary one stands for."""
    with ExitStack() as stack:
        places = {}
        for catalogue in catalogues:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="twin-")))
            for name, content in catalogue.files.items():
                (folder / Path(name).name).write_bytes(content)
            places[str(folder.resolve())] = catalogue.place
        yield places
