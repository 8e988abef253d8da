"""The components, put together."""

import math
from dataclasses import dataclass
from functools import cached_property

from twin.physics.adjuster import Adjuster
from twin.physics.ambient import Ambient
from twin.physics.backlash import Backlash
from twin.physics.backstop import Backstop
from twin.physics.brake import Brake
from twin.physics.clutch import SlipClutch
from twin.physics.driver import Driver
from twin.physics.load import Load
from twin.physics.mesh import Mesh
from twin.physics.oil import Drag
from twin.physics.step import Step
from twin.physics.thermal import ThermalNetwork


@dataclass(frozen=True)
class DriveTrain:
    """Driver, brake and gears turn as one body, the load as another, with the backlash between."""

    driver: Driver
    mesh: Mesh
    backlash: Backlash
    load: Load
    ambient: Ambient
    gearbox_inertia: float = 0.0  # kg m² at the input
    drag: Drag = Drag()  # noqa: RUF009 (frozen)
    brake: Brake | None = None
    clutch: SlipClutch | None = None
    backstop: Backstop | None = None
    adjuster: Adjuster | None = None
    gearbox_heat: ThermalNetwork | None = None  # None: its temperatures are not known
    motor_heat: ThermalNetwork | None = None

    @cached_property
    def input_inertia(self) -> float:
        brake = self.brake.inertia if self.brake else 0.0
        return self.driver.inertia + brake + self.gearbox_inertia

    def hanging_twist(self, step: Step, play: float, angle: float = 0.0) -> float | None:
        """rad at which the load rests on its flank as a step begins; None if friction holds it."""
        weight, friction = (profile.at(0.0) for profile in step.torques(self.load))
        weight += self.load.angle_torque(angle)
        if abs(weight) <= friction:
            return None
        return math.copysign(play / 2, weight) + weight / self.backlash.stiffness

    def airflows(self, speed: float) -> tuple[float, float]:
        """The share of their full convection that the gearbox and the motor have."""
        return (
            self.gearbox_heat.surfaces[0].airflow(speed) if self.gearbox_heat else 1.0,
            self.motor_heat.surfaces[0].airflow(speed) if self.motor_heat else 1.0,
        )

    @cached_property
    def natural_frequency(self) -> float:
        """rad/s at which the two bodies swing against each other, the flanks touching."""
        reflected = self.input_inertia * self.mesh.ratio**2
        mobility = 1 / self.load.inertia + (1 / reflected if reflected else 0.0)
        return math.sqrt(self.backlash.stiffness * mobility)
