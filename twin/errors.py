"""The errors a user sees."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class TwinError(Exception):
    """A failure with a message meant for the user."""


class InputError(TwinError, ValueError):
    """Bad input. Each fault is one line that names its place and cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)

    def at(self, place: object) -> "InputError":
        """The same faults, each with the file or key where it was found as a prefix."""
        return InputError(*(f"{place}: {fault}" for fault in self.faults))


class SolverError(TwinError):
    """The integration failed; the message says when and why."""


@contextmanager
def faults_at(place: object) -> Iterator[None]:
    """Adds the file or key `place` to any InputError that is raised in the block."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


@contextmanager
def collecting(faults: list[str], place: str = "") -> Iterator[None]:
    """Adds the faults of an InputError in the block to `faults`, to be reported with the others."""
    try:
        yield
    except InputError as error:
        faults += (error.at(place) if place else error).faults


def suggest(word: str, choices: Iterable[str]) -> str:
    """A hint that offers the nearest spellings of `word`, or else the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold()[:100], by_folded, n=3, cutoff=0.6)
    if nearest:
        return "did you mean " + " or ".join(f"'{by_folded[name]}'" for name in nearest) + "?"
    listed = list(by_folded.values())
    return "choose from " + ", ".join(listed[:24]) + (", ..." if len(listed) > 24 else "")
