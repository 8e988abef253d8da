import numpy as np
import pytest
from scipy.integrate import solve_ivp

from twin.measured import oil_filter
from twin.measured.losses import Losses
from twin.measured.oil_filter import Steps, follow
from twin.physics.cooler import Cooler
from twin.physics.mesh import Mesh
from twin.physics.oil import Drag, Oil
from twin.physics.profile import Profile
from twin.physics.two_node import TwoNode

DRAG = Drag(0.0, 0.004, Oil("mineral", 320), 100.0)
LOSSES = Losses(Mesh(10, Profile.constant(0.9), 0.9), DRAG, False)


@pytest.mark.parametrize("duration", [20.0, 600.0])
@pytest.mark.parametrize("cooler", [None, Cooler(40, 45, 10), Cooler(300, 45, 0.5, 15)])
@pytest.mark.parametrize("shell", [(), (15e3, 60.0, 0.5)])
def test_it_follows_the_network_of_the_simulation(shell, cooler, duration, monkeypatch):
    network = TwoNode(2e4, 8.0, *shell, cooler=cooler)
    heats, count = [900.0, 0.0, 400.0, 1500.0], int(2400 / duration)
    expected = [(-10.0, -10.0)]
    for heat in heats:

        def rates(time, nodes, heat=heat):
            return network.rates(*nodes, heat + 2e4 * DRAG.viscous_at(nodes[0]), 0.0, 0.8, 10.0)

        expected.append(solve_ivp(rates, (0, 2400), expected[-1], "LSODA", rtol=1e-7).y[:, -1])
    steps = Steps(*np.broadcast_arrays(duration, np.repeat(heats, count), 2e4, 0.8, 10.0, 1.0))
    nodes = follow(network, LOSSES, expected[0], steps)
    np.testing.assert_allclose(nodes[:, ::count].T, expected, atol=0.15)
    monkeypatch.setattr(oil_filter, "_MOST_ITERATIONS", 0)
    np.testing.assert_allclose(follow(network, LOSSES, expected[0], steps), nodes, atol=1e-6)


def test_a_sharp_thermostat_settles_under_any_load():
    network = TwoNode(500.0, 2.0, cooler=Cooler(5000, 60, 0.5))
    heat = np.random.default_rng(0).choice([0.0, 100.0, 1e4], 3000)
    steps = Steps(*np.broadcast_arrays(60.0, heat, 0.0, 1.0, 20.0, 1.0))
    oil = follow(network, LOSSES, (20.0, 20.0), steps)[0]
    assert oil.min() >= 20 and 60 < oil.max() < 60.5
