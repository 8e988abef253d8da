"""One call of `solve_ivp`, in one mode, and the sampling of what it returns."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from twin.errors import SolverError
from twin.physics.elementwise import Array
from twin.simulation.equations import OUTPUT_SPEED, STUCK, Equations, Signals
from twin.simulation.methods import BriefLsoda, BriefRadau
from twin.simulation.scales import Scales
from twin.simulation.trace import Trace

Margin = Callable[[float, list[float]], float]

_DEEPEST_SPLIT = 10
_TEMPERATURE_SCALE = 20.0  # K


class _ModeEnds:
    """The terminal event.

    It repeats its answers at the ends of a step: the solver's interpolant differs slightly there,
    and would leave the root finder without a change of sign when an event lands on one.
    """

    terminal = True
    direction = -1

    def __init__(self, margin: Margin, start: float) -> None:
        self._margin, self._start = margin, start
        self._at_ends: list[tuple[float, float]] = []

    def __call__(self, elapsed: float, y: Array | list[float]) -> float:
        for time, value in self._at_ends:
            if time == elapsed:
                return value
        value = min(self._margin(self._start + float(elapsed), np.asarray(y).tolist()), 1.0)
        if not self._at_ends or elapsed > self._at_ends[-1][0]:
            self._at_ends = [*self._at_ends[-1:], (elapsed, value)]
        return value


@dataclass(frozen=True)
class Segment:
    trace: Trace
    end: float  # s in the step
    y: list[float]
    interrupted: bool  # by an event
    evaluations: int


def integrate(
    equations: Equations,
    margin: Margin,
    span: tuple[float, float],
    y: list[float],
    scales: Scales,
    tolerance: float,
    calm: bool,
) -> Segment:
    """Integrates until the span ends, the margin is gone, or the method has taken its steps.

    LSODA is the cheaper through a transient. Once that is `calm`, only Radau is stable enough on
    the lightly damped shaft to take steps of minutes.
    """
    start, end = span
    train = equations.train
    sizes = [scales.input_speed, scales.twist, scales.output_speed, 1.0]
    sizes += [*[_TEMPERATURE_SCALE] * 4, *train.driver.electrical_scales]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # LSODA also warns of the failures that it returns
        # Time counts from the segment's start, or an impact late in a life would lose its digits.
        solution = solve_ivp(
            lambda elapsed, state: equations.rates(start + float(elapsed), state.tolist()),
            (0.0, end - start),
            y,
            method=BriefRadau if calm else BriefLsoda,
            events=_ModeEnds(margin, start),
            dense_output=True,
            rtol=tolerance / 10,
            atol=tolerance * np.array(sizes),
            first_step=min(scales.swing_time * (10 if calm else 0.01), end - start),
            max_step=_longest_step(equations, scales, y),
        )
    if solution.status < 0 or not np.isfinite(solution.y).all():
        when = equations.phase.clock + start + solution.t[-1]
        why = solution.message if solution.status < 0 else "a speed or a torque grew without bound"
        raise SolverError(f"the solver failed at {when:.6g} s: {why}")

    sampler = _Sampler(equations, margin, scales, start, y)
    times, states = solution.t.tolist(), solution.y.T.tolist()
    for time, state, interpolant in zip(
        times[1:], states[1:], solution.sol.interpolants, strict=False
    ):
        if not sampler.cover(time, state, interpolant):
            break
    interrupted = solution.status == 1 or sampler.elapsed < times[-1]
    reached = end if sampler.elapsed >= end - start else start + sampler.elapsed
    return Segment(sampler.trace(), reached, sampler.y, interrupted, solution.nfev)


def _longest_step(equations: Equations, scales: Scales, y: list[float]) -> float:
    """s, so as to miss neither a turn of the ambient nor a pulse in the torque by angle."""
    phase = equations.phase
    longest = math.inf if phase.frozen else equations.train.ambient.longest_stride
    if equations.output_mode == STUCK:
        return longest
    expected = scales.output_speed * (1.0 if phase.stage.switched_on else 0.01)
    return min(longest, phase.load.finest_angle / max(expected, abs(y[OUTPUT_SPEED])))


class _Sampler:
    """Samples each solver step finely enough for Simpson's rule, for peaks and for plots.

    It also finds what the solver cannot see from the ends of a step: a mode that ends and
    resumes within it, or a flank touched and left. The segment is then cut short there.
    """

    def __init__(
        self, equations: Equations, margin: Margin, scales: Scales, start: float, y: list[float]
    ) -> None:
        self._equations, self._margin, self._scales, self._start = equations, margin, scales, start
        self._rows = [equations.signals(start, y)]
        self._weights = [0.0]
        self._torque = 0.02 * scales.torque
        self._speed = scales.output_speed
        self.elapsed, self.y = 0.0, y

    def trace(self) -> Trace:
        return Trace(np.array(self._rows), np.array(self._weights))

    def cover(self, end: float, y: list[float], interpolant: Callable[[float], Array]) -> bool:
        """Samples up to `end`; False if it had to stop before."""
        equations, start = self._equations, self._start
        begin = self.elapsed
        if end <= begin:
            return True
        guards = [self._margin]
        if equations.gap(start + begin, self.y) > 0 and equations.gap(start + end, y) > 0:
            touch = 1e-3 * self._scales.twist
            guards.append(lambda time, state: equations.gap(time, state) + touch)

        shortest = (end - begin) / 2**_DEEPEST_SPLIT
        pending = [(end, y, equations.signals(start + end, y))]
        whole = True
        while pending:
            right, right_y, right_row = pending[-1]
            middle = (self.elapsed + right) / 2
            middle_y = interpolant(middle).tolist()
            crossing = self._missed(guards, middle, middle_y, interpolant) if whole else None
            if crossing is not None:
                state = interpolant(crossing).tolist()
                pending, whole = (
                    [(crossing, state, equations.signals(start + crossing, state))],
                    False,
                )
                continue
            middle_row = equations.signals(start + middle, middle_y)
            width = right - self.elapsed
            if width > shortest and self._too_coarse(self._rows[-1], middle_row, right_row):
                pending.append((middle, middle_y, middle_row))
                continue
            self._weights[-1] += width / 6
            self._weights += [2 * width / 3, width / 6]
            self._rows += [middle_row, right_row]
            self.elapsed, self.y = right, right_y
            pending.pop()
        return whole

    def _missed(
        self,
        guards: list[Margin],
        time: float,
        y: list[float],
        interpolant: Callable[[float], Array],
    ) -> float | None:
        """When a guard gave way, if one has by `time`."""

        def least(at: float, state: list[float] | None = None) -> float:
            state = state or interpolant(at).tolist()
            return min(1.0, *(guard(self._start + at, state) for guard in guards))

        if least(time, y) >= 0:
            return None
        if least(self.elapsed) <= 0:
            return time
        return float(brentq(least, self.elapsed, time, xtol=1e-15))

    def _too_coarse(self, left: Signals, middle: Signals, right: Signals) -> bool:
        self._torque = torque = max(self._torque, abs(middle.output_torque))
        self._speed = speed = max(self._speed, abs(middle.output_speed), abs(middle.gear_speed))
        twist = self._scales.twist * max(torque / self._scales.torque, 1.0)
        return (
            abs(right.output_torque - left.output_torque) > 0.25 * torque
            or abs(left.output_torque + right.output_torque - 2 * middle.output_torque)
            > 0.01 * torque
            or abs(right.gear_speed - left.gear_speed) > 0.1 * speed
            or abs(left.gear_speed + right.gear_speed - 2 * middle.gear_speed) > 0.002 * speed
            or abs(left.twist + right.twist - 2 * middle.twist) > 0.1 * twist
            or abs(left.oil + right.oil - 2 * middle.oil) > 0.1
            or abs(left.winding + right.winding - 2 * middle.winding) > 0.2 + 1e-3 * middle.winding
        )
