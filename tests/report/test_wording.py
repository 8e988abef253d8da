import json
import math

import numpy as np
import pytest

from twin.report.data import columns_csv, json_text
from twin.report.wording import duration, number, percent, quantity


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.012345, "0.0123"),
        (-0.0, "0"),
        (99.96, "100"),
        (1453.2, "1453"),
        (9999.7, "10,000"),
        (1_200_000, "1,200,000"),
        (8.234e-6, "8.23e-6"),
        (-2e12, "-2e12"),
        (None, "–"),
        (math.nan, "–"),
        (True, "yes"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


def test_units_and_durations():
    assert [quantity(43.12, "degC"), quantity(40, "kg m^2")] == ["43.1 °C", "40 kg m²"]
    spans = (0, 0.035, 20, 2820, 7.2e7)
    assert list(map(duration, spans)) == ["0 s", "35 ms", "20 s", "47 min", "20,000 h"]


def test_a_share_near_the_limit_shows_whether_it_is_above_or_below():
    shares = (0.337, 0.9996, 1.0, 1.002)
    assert list(map(percent, shares)) == ["34 %", "99.96 %", "100 %", "100.2 %"]


def test_json_and_csv_hold_no_nan():
    values = np.array([1.5, math.nan])
    written = json_text({"a": values, "b": (math.inf, np.int64(2))})
    assert json.loads(written) == {"format": 1, "a": [1.5, None], "b": [None, 2]}
    assert columns_csv({"t": [0, 1], "a": values}) == "t,a\n0,1.5\n1,\n"
