import pytest

from twin.units.names import TABLE, normalise, unit_from_pint

# pint is not asked for pure numbers, and would lose the 2π of 1/min.
NOT_FROM_PINT = {"", "%", "ppm", "1/min"}


def test_the_table_agrees_with_pint():
    for name in TABLE.keys() - NOT_FROM_PINT:
        reference = unit_from_pint(name)
        assert reference.dimension == TABLE[name].dimension, name
        assert reference.scale == pytest.approx(TABLE[name].scale, rel=1e-11, abs=0), name


def test_every_name_in_the_table_can_be_reached():
    assert [normalise(name) for name in TABLE] == list(TABLE)
