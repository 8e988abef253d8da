"""Splits a catalogue's overall efficiency into mesh friction and no-load drag."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from twin.catalogue.spec import EfficiencyPoint, Figure
from twin.errors import InputError
from twin.physics import worm
from twin.physics.mesh import Mesh
from twin.physics.oil import Drag, Oil
from twin.physics.profile import Profile
from twin.scenario.gearbox.housing import USUAL_SPEED
from twin.scenario.gearbox.section import GearboxSection, Sources
from twin.scenario.parameters import about, assumed

_SEAL_SHARE = 0.3  # of the no-load loss, which depends on neither speed nor oil
_MOST_DRAG = 0.8  # of the loss at any rated point
# A worm's friction with each oil, against mineral oil.
_WORM_FRICTION = {"mineral": 1.0, "pao": 0.9, "pag": 0.8}

# The oil temperature that a heat at a speed settles at, as the maker would have measured it.
Settling = Callable[[float, float], float]


@dataclass(frozen=True)
class Losses:
    efficiency: Profile  # of the mesh alone, by input speed
    drag: Drag

    def heat(self, power: float, speed: float, oil: float) -> float:
        """W at an input power."""
        drag = self.drag.power(speed, oil)
        friction = Mesh(1.0, self.efficiency, 1.0).friction_torque(1.0, speed, 1)
        return float(drag + (power - drag) * friction / (1 + friction))


def reference_losses(sources: Sources, settling: Settling, sustainable: float) -> Losses:
    """The losses that meet each printed efficiency, for a run-in unit with the maker's oil.

    The drag is a share of the rated loss, or of the `sustainable` heat where that is less: no
    unit is built to overheat with no load.
    """
    section, spec = sources.section, sources.spec
    points = spec.efficiency_points
    if not points:
        usual = 0.7 if sources.is_worm else 0.95
        return Losses(Profile.constant(section.efficiency or usual), _stated_drag(section, Drag()))

    usual_share = 0.1 if sources.is_worm else 0.25
    share = about(usual_share, "of the rated loss is no-load drag", 2.0)
    drag_share = sources.get("drag_share", share) if section.efficiency is None else share.value
    heats = [point.input_power * (1 - point.efficiency.value) for point in points]
    oils = [settling(heat, point.input_speed) for heat, point in zip(heats, points, strict=True)]
    main = points.index(main_point(points))
    oil, speed = Oil(spec.oil_type, spec.oil_grade), points[main].input_speed
    torque = drag_share * min(heats[main], sustainable) / speed
    drag = Drag(
        _SEAL_SHARE * torque, (1 - _SEAL_SHARE) * torque / speed, oil, oil.viscosity(oils[main])
    )
    rated = list(zip(points, heats, oils, strict=True))
    excess = max(drag.power(p.input_speed, t) / (_MOST_DRAG * h or 1.0) for p, h, t in rated)
    if excess > 1:
        drag = replace(drag, torque=drag.torque / excess, viscous=drag.viscous / excess)
    mesh = [
        (p.input_speed, p.efficiency.value / (1 - drag.power(p.input_speed, t) / p.input_power))
        for p, _, t in rated
    ]
    return Losses(_by_speed(sources, mesh), drag)


def main_point(points: Sequence[EfficiencyPoint]) -> EfficiencyPoint:
    return min(points, key=lambda point: abs(point.input_speed - USUAL_SPEED))


def _by_speed(sources: Sources, points: list[tuple[float, float]]) -> Profile:
    centre_distance = sources.known("centre_distance")
    if not (sources.is_worm and centre_distance):
        return Profile(*zip(*points, strict=True))
    radius = worm.pitch_radius(centre_distance)
    if sources.spec.kind == "helical-worm":
        radius /= 3  # its worm turns behind a helical stage of about that ratio
    printed = sources.spec.figures.get("static_efficiency")
    return worm.efficiency_by_speed(points, radius, printed.value if printed else None)


def build_losses(sources: Sources, reference: Losses) -> tuple[Mesh, Drag]:
    """The unit as the user has it: with their oil, their figures, and perhaps new."""
    section, spec, ledger = sources.section, sources.spec, sources.ledger
    if section.efficiency is not None or not spec.efficiency_points:
        if section.drag_share is not None:
            raise InputError(
                "gearbox.drag_share splits a catalogue's loss; with a stated efficiency, give "
                "gearbox.drag_torque or drag_viscous"
            )
        usual = reference.efficiency.values[0]
        guess = assumed(
            usual, "usual for its kind", usual - (1 - usual) / 2, usual + (1 - usual) / 2
        )
        efficiency = Profile.constant(sources.get("efficiency", guess))
        static = Figure(efficiency.values[0], "derived", "as the stated efficiency")
        static_efficiency = ledger.pick(
            "gearbox.static_efficiency", "", section.static_efficiency, static
        )
        drag = Drag()
    else:
        efficiency = _catalogue_efficiency(sources, reference)
        drag = _with_own_oil(sources, reference.drag)
        static_efficiency = sources.get("static_efficiency", _usual_static(sources, efficiency))
    if (section.static_efficiency or 0.0) > max(efficiency.values) + 1e-9:
        raise InputError(
            f"gearbox.static_efficiency: it cannot exceed the running {max(efficiency.values):.3g}"
        )
    if static_efficiency > efficiency.values[0]:  # static friction is never below sliding friction
        efficiency = Profile(
            efficiency.times, tuple(max(e, static_efficiency) for e in efficiency.values)
        )
    backdrive = section.backdrive_efficiency
    implied = Figure(2 - 1 / efficiency.at(USUAL_SPEED), "derived", "2 − 1/η")
    sources.get("backdrive_efficiency", implied)
    mesh = Mesh(spec.ratio, efficiency, static_efficiency, backdrive, *_run_in(sources))
    for key, value, source in (
        ("drag_torque", drag.torque, "the seals' part of the no-load drag"),
        ("drag_viscous", drag.viscous_at(60.0), "with the oil at 60 °C"),
    ):
        sources.optional(key, Figure(value, "derived", source) if value else None)
    return mesh, _stated_drag(section, drag)


def _catalogue_efficiency(sources: Sources, reference: Losses) -> Profile:
    spec = sources.spec
    printed = main_point(spec.efficiency_points).efficiency
    low = min(printed.low or 1.0, 0.95 * printed.value)
    tolerance = replace(printed, low=low, high=printed.high or printed.value)
    factor = sources.get("efficiency", tolerance) / printed.value
    friction = 1.0
    oil_type = sources.section.oil_type or spec.oil_type
    if sources.is_worm and oil_type != spec.oil_type:
        usual = _WORM_FRICTION[oil_type] / _WORM_FRICTION[spec.oil_type]
        source = f"a worm's friction with {oil_type} oil, against {spec.oil_type}"
        friction = sources.get("oil_friction", about(usual, source, 1.1))
    curve = reference.efficiency
    values = (min(factor / (1 + friction * (1 / value - 1)), 1.0) for value in curve.values)
    return Profile(curve.times, tuple(values))


def _usual_static(sources: Sources, efficiency: Profile) -> Figure:
    loss = 1 / efficiency.values[0] - 1
    if sources.is_worm:
        factors, source = (1.21, 1.5, 1.0), "AGMA 6034's friction at rest"
    else:
        factors, source = (2.0, 3.0, 1.0), "twice the running friction"
    value, low, high = (1 / (1 + factor * loss) for factor in factors)
    return assumed(value, source, low, high)


def _with_own_oil(sources: Sources, drag: Drag) -> Drag:
    section, spec, ledger = sources.section, sources.spec, sources.ledger
    standard = "the oil that the ratings hold for"
    oil_type = section.oil_type or spec.oil_type
    ledger.choice(
        "gearbox.oil_type", oil_type, "user" if section.oil_type else "catalogue", standard
    )
    grade = sources.get("oil_grade", Figure(spec.oil_grade, "catalogue", standard))
    return replace(drag, oil=Oil(oil_type, grade))


def _stated_drag(section: GearboxSection, drag: Drag) -> Drag:
    if section.drag_torque is not None:
        drag = replace(drag, torque=section.drag_torque)
    if section.drag_viscous is not None:
        drag = replace(drag, viscous=section.drag_viscous, oil=None)
    return drag


def _run_in(sources: Sources) -> tuple[float, float]:
    """The share of its efficiency that a new unit lacks, and its run-in time."""
    section = sources.section
    if not (section.new or section.run_in_time or section.run_in_loss):
        if sources.known("run_in_time"):
            sources.ledger.notes.append(
                "The unit is taken as run in. A new one loses more and runs hotter at first: set "
                "gearbox.new = true to include that."
            )
        return 0.0, 0.0
    time = sources.optional("run_in_time")
    if time is None:
        raise InputError("gearbox.run_in_time is missing, and this unit's catalogue gives none")
    return sources.get("run_in_loss", assumed(0.05, "usual for a worm", 0.02, 0.1)), time
