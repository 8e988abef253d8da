from itertools import product

import numpy as np
import pytest

from twin.physics.mesh import Mesh
from twin.physics.profile import Profile


@pytest.mark.parametrize("direction", [1, -1])
def test_friction_meets_the_efficiency_in_both_directions_of_power(direction):
    mesh, speed = Mesh(20, Profile.constant(0.8), 0.6, 0.7), 100.0 * direction
    driving, driven = 10.0 * direction, -10.0 * direction
    assert driving / (driving + mesh.friction_torque(driving, speed, direction)) == 0.8
    assert (driven + mesh.friction_torque(driven, speed, direction)) / driven == pytest.approx(0.7)


@pytest.mark.parametrize("backdrive", [None, 0.5, -0.1])
def test_floats_and_arrays_give_the_same_friction(backdrive):
    mesh = Mesh(20, Profile((0.0, 100.0), (0.6, 0.8)), 0.5, backdrive, 0.05, 3600.0)

    def laws(carried, speed, running_time):
        newness, direction = mesh.newness(running_time), np.sign(speed)
        static = mesh.static_friction(carried > 0, newness)
        return mesh.friction_torque(carried, speed, direction, newness), static

    cases = list(product((-8.0, 0.0, 5.0), (-150.0, 0.0, 40.0), (0.0, 1000.0, 9000.0)))
    singly = [laws(*case) for case in cases]
    np.testing.assert_allclose(np.transpose(laws(*np.transpose(cases))), singly)
