"""A TwoNode's temperatures over many steps at once.

Each step is the generalised midpoint rule, weighted so that it is exact for one linear node and
never overshoots. The steps' equations together are a banded triangular system, which LAPACK solves;
Newton's method takes care of radiation, viscosity and the thermostat. A very sharp thermostat
holds that method up, and then the same equations are solved one step at a time.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import dtbtrs

from twin.measured.losses import Losses
from twin.physics.cooler import Cooler
from twin.physics.elementwise import Array
from twin.physics.oil import KELVIN
from twin.physics.two_node import STEFAN_BOLTZMANN, TwoNode

_TOLERANCE = 1e-6  # K
_MOST_PARTS = 32  # of one step
_MOST_ITERATIONS = 14  # which cost about as much as going step by step
_AT_ONCE = 8192  # steps
_USUAL_AIR = 20.0  # °C


class Steps(NamedTuple):
    """What holds through each step."""

    duration: Array
    fixed_heat: Array
    per_viscous: Array
    airflow: Array
    ambient: Array
    cooled: Array  # 1, or 0 to leave the cooler out

    def at(self, which: Any) -> "Steps":
        return Steps(*(column[which] for column in self))


def stirring(speed: Array, reference_speed: float) -> Array:
    """How much of the convection that is lost at rest a speed brings back; see `airflow`."""
    still = 1 - np.minimum(np.abs(speed) / reference_speed, 1.0)
    return np.asarray(1 - still * still)


def housing_beside(network: TwoNode, oil: float, ambient: float, running: bool) -> float:
    """To begin from, where only the oil is measured: settled if it runs, else cooling down."""
    outward = network.shell_to_air(oil, ambient, 1.0 if running else network.rest_share)
    # At rest, only the oil's own share of the heat given off passes from it to the housing.
    passing = outward * (1.0 if running else network.core_capacity / network.capacity)
    return ambient + (oil - ambient) / (1 + passing / network.core_to_shell)


def time_constant(network: TwoNode) -> float:
    return network.time_constant(_USUAL_AIR, 1.0)


@dataclass
class Hint:
    """The latest solution, for a fit to begin the next from. It changes only the time taken."""

    nodes: Array | None = None


def follow(
    network: TwoNode,
    losses: Losses,
    start: tuple[float, float],
    steps: Steps,
    hint: Hint | None = None,
) -> Array:
    """A row of oil and one of housing temperatures: at the start, and after each step."""
    quickest, slowest = network.quickest_time_constant(_USUAL_AIR), time_constant(network)
    linear = not (network.cooler or network.radiating_area or losses.drag.oil)
    # A power of two, so that a slight change of a parameter leaves the steps as they are.
    wanted = np.clip(quickest, slowest / 100, slowest / 12)
    longest = np.inf if linear else 2 ** np.floor(np.log2(wanted))
    ends: Any = slice(None)
    if steps.duration.max(initial=0.0) > longest:
        parts = np.clip(np.ceil(steps.duration / longest), 1, _MOST_PARTS).astype(np.intp)
        steps = steps._replace(duration=steps.duration / parts)
        steps = steps.at(np.repeat(np.arange(len(parts)), parts))
        ends = np.append(0, np.cumsum(parts))
    weight = _end_weight(steps.duration, slowest, quickest)
    nodes = np.empty((2, len(weight) + 1))
    nodes[:, 0] = start[0] if network.single_node else start
    earlier = hint.nodes if hint and hint.nodes is not None else nodes[:, :0]
    for first in range(0, len(weight), _AT_ONCE):
        some, out = slice(first, first + _AT_ONCE), nodes[:, first : first + _AT_ONCE + 1]
        is_hinted = earlier.shape == nodes.shape
        out[:, 1:] = earlier[:, first + 1 : first + _AT_ONCE + 1] if is_hinted else out[:, :1]
        _settle(network, losses, steps.at(some), weight[some], out, linear)
    if hint:
        hint.nodes = nodes
    return nodes[:, ends]


def _end_weight(duration: Array, slowest: float, quickest: float) -> Array:
    """How far through a step its rates are taken: a half if it is short, all of it if endless."""
    length = np.maximum(duration / slowest, 1e-4)
    exact = -1 / np.expm1(-length) - 1 / length
    return np.asarray(np.maximum(exact, 1 - quickest / np.maximum(duration, 1e-9)))


def _settle(
    network: TwoNode, losses: Losses, steps: Steps, weight: Array, nodes: Array, once: bool
) -> None:
    """Improves `nodes` from its first column on. Earlier steps settle first, and drop out."""
    guess = nodes[:, :-1] + weight * (nodes[:, 1:] - nodes[:, :-1])
    for _ in range(_MOST_ITERATIONS):
        nodes[:, 1:] = _solve(network, losses, steps, weight, nodes[:, 0], guess)
        if once:
            return
        middle = nodes[:, :-1] + weight * (nodes[:, 1:] - nodes[:, :-1])
        settled = (np.abs(middle - guess) <= _TOLERANCE).all(axis=0)
        if settled.all():
            return
        if network.cooler:
            _stop_in_band(network.cooler, guess[0], middle[0])
        rest = slice(int(settled.argmin()), None)
        steps, weight, nodes, guess = steps.at(rest), weight[rest], nodes[:, rest], middle[:, rest]
    nodes[:, 1:] = _one_by_one(network, losses, steps, weight, nodes[:, 0])


def _one_by_one(
    network: TwoNode, losses: Losses, steps: Steps, weight: Array, start: Array
) -> Array:
    core, shell = start.tolist()
    cooler, link, single = network.cooler, network.core_to_shell, network.single_node
    varies = bool(network.radiating_area or losses.drag.oil)
    viscous = losses.drag.viscous
    ends: list[float] = []
    columns = (column.tolist() for column in (weight, *steps))
    for late, time, heat, per_viscous, airflow, air, cooled in zip(*columns, strict=True):
        time *= late
        oil, wall, outward = core, shell, network.convection * airflow
        for _ in range(100):
            if varies:
                viscous = losses.viscous_at(oil)
                outward = network.shell_to_air(wall, air, airflow)
            # The core sees the shell as one conductance to one temperature.
            to_sink, sink = outward, air
            if not single:
                held = network.shell_capacity + time * outward
                sink = (network.shell_capacity * shell + time * outward * air) / held
                to_sink = link * held / (held + time * link)
            inertia = network.core_capacity + time * to_sink
            gain = heat + viscous * per_viscous + to_sink * (sink - core)
            before, oil = oil, core + time * gain / inertia
            if cooler and cooled and oil > cooler.opens_at:
                oil = _cooled(cooler, oil, time / inertia, air)
            wall = oil if single else oil - to_sink / link * (oil - sink)
            if not varies or abs(oil - before) < 1e-3 * _TOLERANCE:
                break
        core, shell = core + (oil - core) / late, shell + (wall - shell) / late
        ends += (core, shell)
    return np.reshape(ends, (-1, 2)).T


def _cooled(cooler: Cooler, uncooled: float, kelvin_per_watt: float, air: float) -> float:
    """The oil for which oil + kelvin_per_watt × cooler.heat(oil) = uncooled."""
    coolant = air if cooler.coolant is None else cooler.coolant
    strength = kelvin_per_watt * cooler.heat_transfer
    fully_open = (uncooled + strength * coolant) / (1 + strength)
    if fully_open >= cooler.opens_at + cooler.band:
        return fully_open
    steep, excess = strength / cooler.band, uncooled - cooler.opens_at
    linear = 1 + steep * (cooler.opens_at - coolant)
    return cooler.opens_at + 2 * excess / (linear + math.sqrt(linear**2 + 4 * steep * excess))


def _stop_in_band(cooler: Cooler, old: Array, new: Array) -> None:
    """Newton's method would leap to and fro across a thermostat's band for ever."""
    low, high = cooler.opens_at, cooler.opens_at + cooler.band
    new[((old <= low) & (new >= high)) | ((old >= high) & (new <= low))] = (low + high) / 2


def _solve(
    network: TwoNode, losses: Losses, steps: Steps, late: Array, start: Array, guess: Array
) -> Array:
    """With each node's net heat taken as source − conductance × temperature, about `guess`."""
    core_source, core_loss = _core_heat(network.cooler, losses, steps, guess[0])
    shell_source, shell_loss = _shell_heat(network, steps, guess[1])
    time, count = steps.duration, len(late)
    after, before = time * late, time * (1 - late)
    if network.single_node:
        loss, capacity = core_loss + shell_loss, network.core_capacity
        held = capacity + after * loss
        kept, gained = (capacity - before * loss) / held, time * (core_source + shell_source) / held
        gained[0] += kept[0] * start[0]
        band = np.zeros((2, count), order="F")
        band[1, :-1] = -kept[1:]
        return _forward(band, gained)

    link, core, shell = network.core_to_shell, network.core_capacity, network.shell_capacity
    core_loss, shell_loss = core_loss + link, shell_loss + link
    core_held, shell_held, shared = (
        core + after * core_loss,
        shell + after * shell_loss,
        after * link,
    )
    scale = 1 / (core_held * shell_held - shared * shared)

    def divided(to_core: Array, to_shell: Array) -> tuple[Array, Array]:
        return (
            (shell_held * to_core + shared * to_shell) * scale,
            (shared * to_core + core_held * to_shell) * scale,
        )

    from_core = divided(core - before * core_loss, before * link)
    from_shell = divided(before * link, shell - before * shell_loss)
    gained = np.column_stack(divided(time * core_source, time * shell_source))
    band = np.zeros((4, 2 * count), order="F")
    for node in (0, 1):
        gained[0, node] += from_core[node][0] * start[0] + from_shell[node][0] * start[1]
        band[2 + node, :-2:2] = -from_core[node][1:]
        band[1 + node, 1:-2:2] = -from_shell[node][1:]
    return _forward(band, gained.ravel()).reshape(-1, 2).T


def _forward(band: Array, right: Array) -> Array:
    return np.asarray(dtbtrs(band, right, uplo="L", diag="U", overwrite_b=True)[0]).ravel()


def _core_heat(
    cooler: Cooler | None, losses: Losses, steps: Steps, oil: Array
) -> tuple[Array, Array]:
    coefficient, slope = losses.viscous(oil)
    heat, loss = steps.fixed_heat + coefficient * steps.per_viscous, -slope * steps.per_viscous
    if cooler:
        excess = oil - (steps.ambient if cooler.coolant is None else cooler.coolant)
        opening = np.clip((oil - cooler.opens_at) / cooler.band, 0.0, 1.0)
        transfer = cooler.heat_transfer * steps.cooled
        heat -= transfer * opening * excess
        moving = (opening > 0) & (opening < 1) & (excess > 0)
        loss += transfer * (opening + moving * excess / cooler.band)
    return heat + loss * oil, loss


def _shell_heat(network: TwoNode, steps: Steps, shell: Array) -> tuple[Array, Array]:
    loss = network.convection * steps.airflow
    source = loss * steps.ambient
    if network.radiating_area:
        strength, hot = STEFAN_BOLTZMANN * network.radiating_area, shell + KELVIN
        cubed = hot * hot * hot
        radiated = strength * (cubed * hot - np.square(np.square(steps.ambient + KELVIN)))
        slope = 4 * strength * cubed
        source, loss = source - radiated + slope * shell, loss + slope
    return source, loss
