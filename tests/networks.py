"""Thermal networks for the tests of the network and its solvers."""

from dataclasses import replace

import numpy as np

from twin.physics.motor_cooling import MOTOR_SOURCES, FanCooled
from twin.physics.oil import Drag, Oil
from twin.physics.thermal import Link, Node, Source, Surface, ThermalNetwork
from twin.scenario.gearbox.housing import single_node, with_drag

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
# Linear, and with a loop: five nodes, of which two have a surface.
RING = ThermalNetwork(
    nodes=tuple(map(Node, "abcde", (500.0, 4e3, 1e3, 2e4, 300.0))),
    links=tuple(map(Link, "abcde", "bcdea", (9.0, 3.0, 20.0, 5.0, 1.0))),
    surfaces=(Surface("air", "b", 2.0), Surface("air", "d", 6.0)),
    sources=(Source("first", "a"), Source("second", "c")),
)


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
