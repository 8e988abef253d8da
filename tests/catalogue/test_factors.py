import pytest

from twin.catalogue.factors import Reading, banded, factor, interpolate
from twin.catalogue.rules import TORQUE, Calculation


@pytest.mark.parametrize(
    ("hours", "reading"),
    [(0, Reading(1)), (8 + 1e-12, Reading(1)), (8.01, Reading(2)), (17, Reading(2, beyond=True))],
)
def test_a_band_includes_its_upper_bound(hours, reading):
    assert banded(hours, [8, 16], [1, 2]) == reading


@pytest.mark.parametrize(
    ("x", "value", "beyond"),
    [
        (-30, 4, True),
        (-20, 4, False),
        (-5, 3, False),
        (25, 1.5, False),
        (40, 1, False),
        (41, 1, True),
    ],
)
def test_interpolation_says_when_it_leaves_the_table(x, value, beyond):
    assert interpolate(x, [-20, 10, 40], [4, 2, 1]) == Reading(value, beyond)


def test_the_users_factor_beats_the_table_and_fills_a_gap():
    given = factor("k1", {"k1": 1.5}, 1.2, "table 1")
    read = factor("k2", {}, Reading(2.0, beyond=True), "table 2")
    lost = factor("k3", {}, None, "its graph is lost")
    assert given.line == "k1 = 1.5 (given by the user)"
    assert read.line == "k2 = 2 (table 2; read beyond the table)"
    assert lost.line == "k3 is missing (its graph is lost)"
    steps = Calculation(TORQUE)
    assert steps.multiply("M", 10, [given, read]) == 30
    assert steps.lines == [given.line, read.line, "M = 10 Nm × 1.5 × 2 = 30 Nm"]
    assert steps.multiply("M", 10, [given, lost]) is None
    assert steps.outcome("M ≤ 50 Nm", None, 50).missing == ("k3",)
