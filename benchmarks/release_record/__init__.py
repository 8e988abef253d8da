"""Records a release's interface and results, and compares the present code with that record.

Each release has a folder in tests/released/, which is never rewritten. The modules here use only
the public interface, so the same code runs against any release.
"""

from pathlib import Path

RECORDS = Path(__file__).resolve().parents[2] / "tests" / "released"


def releases() -> list[Path]:
    """The folder of each recorded release."""
    return sorted(RECORDS.glob("release-*"))
