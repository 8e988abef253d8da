"""The mesh and the drag of the simulation, for many rows at once and from either shaft."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from twin.physics.elementwise import Array
from twin.physics.mesh import Mesh
from twin.physics.oil import Drag

_USUAL_OIL = 60.0  # °C, only for telling which side drives
_LOCKED = 0.1  # back-driven efficiency below which the input tells nothing of a driving load
_GRID = np.arange(-40.0, 200.5, 0.25)  # °C, the range of Oil.viscosity


class Heat(NamedTuple):
    """W = fixed + viscous drag coefficient × per_viscous."""

    fixed: Array
    per_viscous: Array


class Flow(NamedTuple):
    output_torque: Array
    mesh_loss: Array
    drag_loss: Array


@dataclass(frozen=True)
class Losses:
    """Speeds are the input's. A torque is the input's, or else the output's over the ratio."""

    mesh: Mesh
    drag: Drag
    torque_at_input: bool

    @cached_property
    def _viscous(self) -> Array:
        return np.array([self.drag.viscous_at(oil) for oil in _GRID])

    def viscous(self, oil: Array) -> tuple[Array | float, Array | float]:
        """Drag.viscous_at, and its change with temperature."""
        if self.drag.oil is None:
            return self.drag.viscous, 0.0
        place = (np.clip(oil, _GRID[0], _GRID[-2]) - _GRID[0]) * 4
        index = place.astype(np.intp)
        below = self._viscous[index]
        rise = self._viscous[index + 1] - below
        return below + rise * (place - index), 4 * rise * (oil > _GRID[0])

    def viscous_at(self, oil: float) -> float:
        """The same for one temperature."""
        place = (min(max(oil, -40.0), 200.0) + 40) * 4
        below, above = self._viscous[int(place) : int(place) + 2].tolist()
        return float(below + (above - below) * (place % 1))

    @property
    def self_locking(self) -> bool:
        return bool(self.mesh.sliding_friction(0.0, False) >= 1 - _LOCKED)

    def mesh_share(self, speed: Array, torque: Array, newness: Array | float = 0.0) -> Array:
        """The mesh's friction over the torque known beside it; negative where the load drives."""
        mesh, curve = self.mesh, self.mesh.efficiency
        efficiency: Array | float = curve.values[0]
        if len(curve.values) > 1:
            efficiency = np.interp(np.abs(speed), curve.times, curve.values)
        efficiency = efficiency * (1 - mesh.run_in_loss * newness)
        back = (
            2 - 1 / efficiency if mesh.backdrive_efficiency is None else mesh.backdrive_efficiency
        )
        if not self.torque_at_input:
            return np.where(torque * speed >= 0, 1 / efficiency - 1, back - 1)
        beyond_drag = torque - self._drag_torque(speed, self.drag.viscous_at(_USUAL_OIL))
        driven = np.where(back > _LOCKED, 1 - 1 / np.maximum(back, _LOCKED), 0.0)
        return np.where(beyond_drag * speed >= 0, 1 - efficiency, driven)

    def heat(self, speed: Array, torque: Array, share: Array) -> Heat:
        fixed, per_viscous = self.drag.torque * np.abs(speed), speed * speed
        if self.torque_at_input:  # what the drag takes never reaches the mesh
            fixed, per_viscous = fixed * (1 - share), per_viscous * (1 - share)
        return Heat(fixed + share * torque * speed, per_viscous)

    def flow(self, speed: Array, torque: Array, share: Array, viscous: Array | float) -> Flow:
        drag = self._drag_torque(speed, viscous)
        beside_mesh = torque - drag if self.torque_at_input else torque
        friction = share * beside_mesh
        carried = beside_mesh - friction if self.torque_at_input else torque
        return Flow(carried * self.mesh.ratio, friction * speed, drag * speed)

    def _drag_torque(self, speed: Array, viscous: Array | float) -> Array:
        return np.asarray(self.drag.torque * np.sign(speed) + viscous * speed)
