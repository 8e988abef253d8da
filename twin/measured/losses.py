"""The gearbox's losses along a log, whose torque may be measured on either shaft."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twin.physics.elementwise import Array, Value
from twin.physics.mesh import Mesh
from twin.physics.oil import Drag

_USUAL_OIL = 60.0  # °C, only for telling which side drives
_LOCKED = 0.1  # below this back-driven efficiency, the input torque does not show a driving load


class Heat(NamedTuple):
    """Two inputs of the gearbox's thermal network."""

    gearbox_heat: Array  # W that do not depend on the oil's temperature
    speed_squared: Array  # times the viscous drag coefficient, it gives the other W


class PowerFlow(NamedTuple):
    output_torque: Array
    mesh_loss: Array
    drag_loss: Array


@dataclass(frozen=True)
class Losses:
    """A speed is the input's. A torque is the input's, or else the output's over the ratio."""

    mesh: Mesh
    drag: Drag
    torque_at_input: bool

    @property
    def self_locking(self) -> bool:
        return bool(self.mesh.friction_torque(-1.0, 0.0, 1) >= 1 - _LOCKED)

    def mesh_share(self, speed: Array, torque: Array, newness: Value = 0.0) -> Array:
        """The mesh's friction over the torque on the logged side; negative if the load drives."""
        if self.torque_at_input:
            torque = torque - self._drag_torque(speed, self.drag.viscous_at(_USUAL_OIL))
        carried = np.where(torque * speed >= 0, 1.0, -1.0)
        share: Array = carried * self.mesh.friction_torque(carried, speed, 1, newness)
        if not self.torque_at_input:
            return share
        # The torque into the mesh is the carried torque plus the friction.
        return np.divide(share, 1 + share, out=np.zeros_like(share), where=1 + share > _LOCKED)

    def heat(self, speed: Array, torque: Array, share: Array) -> Heat:
        seals, squared = self._drag_torque(speed, viscous=0.0) * speed, speed * speed
        if self.torque_at_input:  # the torque that the drag takes never reaches the mesh
            seals, squared = seals * (1 - share), squared * (1 - share)
        return Heat(seals + share * torque * speed, squared)

    def flow(self, speed: Array, torque: Array, share: Array, viscous: Value) -> PowerFlow:
        drag = self._drag_torque(speed, viscous)
        at_mesh = torque - drag if self.torque_at_input else torque
        friction = share * at_mesh
        carried = at_mesh - friction if self.torque_at_input else torque
        return PowerFlow(carried * self.mesh.ratio, friction * speed, drag * speed)

    def _drag_torque(self, speed: Array, viscous: Value) -> Array:
        return np.asarray(self.drag.torque_at(speed, np.sign(speed), viscous))
