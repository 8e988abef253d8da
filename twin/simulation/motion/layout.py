"""The solver's state vector: the name and the usual size of each state, from the components."""

from collections.abc import Sequence
from functools import cached_property

from twin.physics.ends import ANGLE
from twin.physics.spring import twist_state
from twin.physics.train import DriveTrain
from twin.simulation.motion.scales import Scales
from twin.simulation.state import Motion

_TEMPERATURE_SCALE = 20.0  # K


class Layout:
    """The speeds, the twists, the load's angle, the components' states, and the temperatures.

    The temperatures come last, so that they can be left out while they are not integrated.
    """

    def __init__(self, train: DriveTrain, scales: Scales) -> None:
        speeds = {f"speed_{body}": scale for body, scale in enumerate(scales.speeds)}
        twists = {twist_state(number): scale for number, scale in enumerate(scales.twists)}
        own: dict[str, float] = {}
        for body, component in train.components:
            added = component.state_scales(scales.speeds[body], scales.torques[body])
            if shared := own.keys() & added.keys():
                raise ValueError(f"two components have a state named {min(shared)!r}")
            own |= added
        motion = speeds | twists | {ANGLE: own.pop(ANGLE)} | own
        self.scales = motion | dict.fromkeys(train.heat.names, _TEMPERATURE_SCALE)
        self.positions = {name: position for position, name in enumerate(self.scales)}

        self.speeds = slice(0, len(speeds))
        self.twists = slice(len(speeds), len(speeds) + len(twists))
        self.angle = self.positions[ANGLE]
        self.internal = slice(self.angle + 1, len(motion))
        self.temperatures = slice(len(motion), len(self.scales))

    @cached_property
    def internal_scales(self) -> list[float]:
        return list(self.scales.values())[self.internal]

    def vector(self, motion: Motion) -> list[float]:
        return [*motion.speeds, *motion.twists, motion.angle, *motion.internal]

    def moved(self, motion: Motion, vector: Sequence[float]) -> Motion:
        """The motion with the vector's states in place of its own."""
        return motion._replace(
            speeds=tuple(vector[self.speeds]),
            twists=tuple(vector[self.twists]),
            angle=vector[self.angle],
            internal=tuple(vector[self.internal]),
        )
