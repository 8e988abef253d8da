from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from twin.physics.cooler import Cooler
from twin.physics.motor_cooling import MOTOR_SOURCES, FanCooled
from twin.physics.oil import Drag, Oil
from twin.physics.thermal import Link, Node, Surface, ThermalNetwork
from twin.scenario.gearbox.housing import single_node, with_drag
from twin.simulation.thermal import sampled

DRAG = Drag(0.0, 0.004, Oil("mineral", 320), 100.0)
ONE_NODE = with_drag(single_node(2e4, 8.0), DRAG)
GEARBOX = replace(
    ONE_NODE,
    nodes=(Node("oil", 2e4), Node("housing", 15e3)),
    links=(Link("oil", "housing", 60.0),),
    surfaces=(Surface("gearbox_airflow", "housing", 8.0, 0.5, 0.5, 150.0),),
)
MOTOR = ThermalNetwork(
    nodes=(Node("winding", 2e3), Node("frame", 14e3)),
    links=(Link("winding", "frame", 12.0),),
    surfaces=(FanCooled("motor_airflow", "frame", 11.0, 0.0, 0.35, 150.0),),
    sources=MOTOR_SOURCES,
)
APART = GEARBOX.joined(MOTOR)
FLANGED = replace(APART, links=(*APART.links, Link("frame", "housing", 5.0)))
COOLERS = [(), (Cooler(40, 45, 10),), (Cooler(300, 45, 0.5, 15),)]


def random_duty(network, count):
    random = np.random.default_rng(1)
    speed = random.choice([0.0, 75.0, 150.0], count)
    load = random.uniform(0, 1, count) * speed / 150
    inputs = network.inputs_at(
        speed,
        gearbox_heat=1500 * load,
        speed_squared=speed**2,
        winding_loss=500 * load,
        frame_loss=2 * speed,
    )
    return np.array(inputs), random.uniform(0, 30, count)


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
    plain = sampled.follow(APART, *case)
    monkeypatch.setattr(sampled, "_BLOCK", 64)
    np.testing.assert_allclose(sampled.follow(APART, *case, guess=plain + 5), plain, atol=1e-5)


def test_no_nodes_no_steps_and_no_time():
    ones = np.ones(3)
    assert sampled.follow(ThermalNetwork(), [], ones, [], ones).shape == (0, 4)
    none = sampled.follow(MOTOR, [30, 25], ones[:0], np.empty((3, 0)), ones[:0])
    assert none.tolist() == [[30], [25]]
    still = sampled.follow(MOTOR, [30, 25], 0 * ones, np.ones((3, 3)), ones)
    np.testing.assert_allclose(still, [[30] * 4, [25] * 4])
