import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from networks import APART, FLANGED, GEARBOX, MOTOR, random_duty

from twin.physics.ambient import YEAR, Ambient
from twin.physics.cooler import Cooler
from twin.physics.thermal import ThermalNetwork


def test_floats_and_arrays_give_the_same_rates():
    network = replace(FLANGED, coolers=(Cooler(40, 45, 10),))
    temperatures = np.random.default_rng(0).uniform(-60, 350, (4, 50))
    inputs, ambient = random_duty(network, 50)
    columns = zip(temperatures.T.tolist(), inputs.T.tolist(), ambient.tolist(), strict=True)
    singly = [network.rates(*column) for column in columns]
    assert {type(rate) for rates in singly for rate in rates} == {float}
    np.testing.assert_allclose(np.transpose(network.rates(temperatures, inputs, ambient)), singly)


def test_the_rates_are_linear_in_the_inputs():
    (one, other), temperatures = random_duty(FLANGED, 2)[0].T, [70.0, 60.0, 110.0, 80.0]
    rates = [FLANGED.rates(temperatures, each, 20.0) for each in (one, other, (one + other) / 2)]
    np.testing.assert_allclose(np.mean(rates[:2], axis=0), rates[2])


def test_links_move_heat_and_make_none():
    case = [70.0, 60.0, 110.0, 80.0], FLANGED.inputs_at(100.0, gearbox_heat=300.0), 20.0
    stored = np.dot(FLANGED.rates(*case), FLANGED.capacities)
    assert stored == pytest.approx(sum(FLANGED.external_heat(*case)))


def test_joined_networks_fall_into_their_parts_again():
    assert APART.names == ("oil", "housing", "winding", "frame")
    assert APART.parts == (GEARBOX, MOTOR)
    assert FLANGED.parts == (FLANGED,)
    assert APART.airflows(0.0) == {"gearbox_airflow": 0.5, "motor_airflow": 0.35}
    assert APART.usual_time_constant == max(GEARBOX.usual_time_constant, MOTOR.usual_time_constant)
    with pytest.raises(ValueError, match="frame"):
        APART.joined(MOTOR)


def test_a_network_with_no_nodes():
    empty = ThermalNetwork()
    assert (empty.rates([], [], 20.0), empty.inputs, empty.parts) == ([], (), ())
    assert empty.slowest_time_constant(20.0, running=False) == 0
    assert empty.quickest_time_constant(20.0) == math.inf
    assert empty.joined(MOTOR) == MOTOR


def test_a_used_network_can_be_sent_to_another_process():
    case = [70.0, 60.0, 110.0, 80.0], APART.inputs_at(100.0, speed_squared=1e4), 20.0
    assert APART.rates(*case) == pickle.loads(pickle.dumps(APART)).rates(*case)


def test_the_ambient_takes_an_array_of_times():
    ambient, times = Ambient(20.0, 5.0, 10.0), np.linspace(0, YEAR, 37)
    np.testing.assert_allclose(ambient.at(times), [ambient.at(time) for time in times.tolist()])
