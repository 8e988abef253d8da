from dataclasses import replace

import numpy as np
import pytest
from networks import APART, FLANGED, GEARBOX, MOTOR, ONE_NODE, RING, random_duty
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from twin.physics.ambient import Ambient
from twin.physics.cooler import Cooler
from twin.physics.thermal import ThermalNetwork
from twin.scenario.gearbox.housing import single_node
from twin.simulation.thermal import periodic, sampled, transient

COOLERS = [(), (Cooler(40, 45, 10),), (Cooler(300, 45, 0.5, 15),)]


def integrated(network, start, durations, inputs, ambient):
    points = [start]
    for duration, held, air in zip(durations, inputs.T.tolist(), ambient.tolist(), strict=True):

        def rates(_, temperatures, held=held, air=air):
            return network.rates(temperatures.tolist(), held, air)

        solution = solve_ivp(rates, (0, duration), points[-1], "LSODA", rtol=1e-8, atol=1e-8)
        points.append(solution.y[:, -1])
    return np.array(points).T


@pytest.mark.parametrize("duration", [0.001, 20.0, 600.0, 5000.0, 3e5])
@pytest.mark.parametrize("coolers", COOLERS)
@pytest.mark.parametrize("network", [ONE_NODE, APART, FLANGED])
def test_steps_of_any_length_agree_with_an_ode_solver(network, coolers, duration):
    network, count = replace(network, coolers=coolers), 100 if duration == 20 else 12
    case = [-10.0] * len(network.nodes), np.full(count, duration), *random_duty(network, count)
    np.testing.assert_allclose(
        sampled.follow(network, *case), integrated(network, *case), atol=0.02
    )


def test_a_sharp_thermostat_settles_under_any_load():
    network = replace(single_node(500.0, 2.0), coolers=(Cooler(5000, 60, 0.5),))
    heat, ones = np.random.default_rng(0).choice([0.0, 100.0, 1e4], 3000), np.ones(3000)
    (oil,) = sampled.follow(network, [20.0], 60 * ones, [heat, ones], 20 * ones)
    assert oil.min() >= 20 and 60 < oil.max() < 60.5


def test_a_stalled_motor_runs_away_as_the_ode_solver_has_it():
    inputs = np.array([[6000.0, 6000.0, 0.0], [3000.0, 3000.0, 0.0], [0.35] * 3])
    case = [20.0, 20.0], np.array([30.0, 1e6, 3000.0]), inputs, np.full(3, 20.0)
    np.testing.assert_allclose(sampled.follow(MOTOR, *case), integrated(MOTOR, *case), atol=0.02)


def test_a_guess_and_the_blocks_leave_the_result_as_it_is(monkeypatch):
    case = [20.0] * 4, np.full(500, 30.0), *random_duty(APART, 500)
    tolerance = sampled.Tolerance(iteration=1e-6)
    plain = sampled.follow(APART, *case, None, tolerance)
    monkeypatch.setattr(sampled, "_BLOCK", 64)
    np.testing.assert_allclose(sampled.follow(APART, *case, plain + 5, tolerance), plain, atol=1e-5)


def test_no_nodes_no_steps_and_no_time():
    ones = np.ones(3)
    assert sampled.follow(ThermalNetwork(), [], ones, [], ones).shape == (0, 4)
    none = sampled.follow(MOTOR, [30, 25], ones[:0], np.empty((3, 0)), ones[:0])
    assert none.tolist() == [[30], [25]]
    still = sampled.follow(MOTOR, [30, 25], 0 * ones, np.ones((3, 3)), ones)
    np.testing.assert_allclose(still, [[30] * 4, [25] * 4])


def test_five_nodes_meet_the_matrix_exponential():
    capacities = np.array([500.0, 4e3, 1e3, 2e4, 300.0])
    conductances = np.array(
        [
            [10, -9, 0, 0, -1],
            [-9, 14, -3, 0, 0],
            [0, -3, 23, -20, 0],
            [0, 0, -20, 31, -5],
            [-1, 0, 0, -5, 6],
        ]
    )
    final = 20 + np.linalg.solve(conductances, [100, 0, 250, 0, 0])
    start, times = np.array([90.0, 10, 40, 20, 60]), np.append(0, np.geomspace(0.01, 1e5, 15))
    matrix = -conductances / capacities[:, None]
    expected = np.array([final + expm(matrix * time) @ (start - final) for time in times])
    inputs, ones = [100.0, 250.0, 1.0], np.ones(15)

    stepped = sampled.follow(RING, start, np.diff(times), np.outer(inputs, ones), 20 * ones)
    np.testing.assert_allclose(stepped.T, expected, atol=1e-4)
    rates = transient.constant_rates(RING, inputs, 20.0)
    followed = transient.follow(rates, start, times, Ambient(20.0), 0.0)
    np.testing.assert_allclose(followed, expected, atol=2e-3)
    np.testing.assert_allclose(periodic.steady(RING, inputs, 20.0), final, atol=1e-6)
    constants = -1 / np.linalg.eigvals(matrix)
    assert RING.slowest_time_constant(20.0, running=True) == pytest.approx(constants.sum())
    assert RING.quickest_time_constant(20.0) < constants.min()


def test_heat_made_is_heat_stored_and_given_off():
    network, durations = replace(FLANGED, coolers=COOLERS[1]), np.full(3000, 2.0)
    inputs, ambient = (np.repeat(rows, 300, axis=-1) for rows in random_duty(network, 10))
    nodes = sampled.follow(network, [20.0] * 4, durations, inputs, ambient)
    gained = sum(network.external_heat((nodes[:, :-1] + nodes[:, 1:]) / 2, inputs, ambient))
    assert nodes[0].max() > 45
    assert (nodes[:, -1] - 20) @ network.capacities == pytest.approx(gained @ durations, rel=1e-5)


def test_the_transient_solver_takes_over_where_cutting_fails(monkeypatch):
    network = replace(GEARBOX, coolers=COOLERS[2])
    case = [-10.0] * 2, np.full(6, 5000.0), *random_duty(network, 6)
    monkeypatch.setattr(sampled, "_MOST_PASSES", 1)
    expected = integrated(network, *case)
    np.testing.assert_allclose(sampled.follow(network, *case), expected, atol=0.002)


def test_the_linearised_solution_has_the_slopes_of_the_full_one():
    network, start, durations = replace(GEARBOX, coolers=COOLERS[1]), [20.0] * 2, np.full(50, 600.0)
    inputs, ambient = random_duty(network, 50)
    solution = sampled.follow(network, start, durations, inputs, ambient)
    nearby = sampled.linearised(network, durations, inputs, ambient, solution, sampled.Tolerance())

    def hotter(watts):
        return inputs + np.array([[watts], [0], [0]])

    slopes = (nearby(network, start, hotter(1e-4)) - nearby(network, start, inputs)) / 1e-4
    above, below = (integrated(network, start, durations, hotter(w), ambient) for w in (0.1, -0.1))
    np.testing.assert_allclose(slopes, (above - below) / 0.2, atol=0.03 * slopes.max())
