"""[shaft_line] and [coupling]: the bodies and springs on both sides of the gearbox."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, model_validator

from twin.errors import InputError
from twin.physics.bearing import BearingFriction
from twin.physics.mesh import Mesh
from twin.physics.shaft_line import ShaftLine
from twin.physics.sources import SpeedSource
from twin.physics.spring import Spring, torque_signal
from twin.physics.train import DriveTrain, Mounted
from twin.scenario import fields
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Ledger, about, assumed
from twin.simulation.motion.scales import Scales
from twin.simulation.programme import Duty
from twin.units import show

MOST_ELEMENTS = 20  # on each side of the gearbox
_HIGHEST_FREQUENCY = 1e6  # rad/s
_MOST_VIBRATIONS = 100_000  # periods that the solver may have to follow, which takes minutes
_RESOLVED_CYCLES = 30  # about as many are resolved where the cycles never repeat
_DECAY = 8.0  # time constants after which a vibration is below the solver's tolerance
_LARGE_TWIST = math.tau  # rad
# The usual damping ratio, its range, and the reason.
_RUBBER = (0.07, 0.03, 0.12, "7 % of critical, for rubber")
_ANY_ELEMENT = (0.04, 0.02, 0.08, "4 % of critical, as measured on a small geared drive")

Side = Literal["input", "output"]


class ElementSection(Section):
    name: fields.Text | None = None
    inertia: fields.Inertia | None = None
    stiffness: fields.Stiffness
    damping: fields.Damping | None = None
    damping_ratio: Annotated[float, Quantity("", 0, 1)] | None = None
    backlash: Annotated[float, Quantity("arcmin", 0, 21_600)] | None = None
    peak_torque: fields.RatedTorque | None = None


class ShaftLineSection(Section):
    input: list[ElementSection] = Field(default_factory=list, max_length=MOST_ELEMENTS)
    output: list[ElementSection] = Field(default_factory=list, max_length=MOST_ELEMENTS)
    bearing_friction: Annotated[float, Quantity("", 0, 0.2)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _has_sides(cls, data: object) -> object:
        if isinstance(data, list):
            raise InputError("write [[shaft_line.input]] or [[shaft_line.output]] for each element")
        return data


class CouplingSection(Section):
    stiffness: fields.Stiffness
    damping: fields.Damping | None = None
    shaft: Side = "output"
    peak_torque: fields.RatedTorque | None = None


class AttachmentSection(Section):
    """A table of the scenario that mounts one more component on the shaft line."""

    def build(self, line: ShaftLine, ledger: Ledger) -> Mounted:
        raise NotImplementedError


@dataclass(frozen=True)
class Element:
    """A spring of the line as the user stated it, or the gearbox's own."""

    key: str  # such as shaft_line.output[0], coupling or gearbox
    name: str
    side: Side
    spring: Spring
    peak_torque: float | None
    number: int  # of the simulated spring that it is a part of
    torque_factor: float = 1.0  # its torque over that spring's

    @property
    def signal(self) -> str:
        return torque_signal(self.number)

    @property
    def label(self) -> str:
        """The key as a name for checks, summary keys and columns."""
        return self.key.replace(".", "_").replace("[", "_").replace("]", "")


class Ends(NamedTuple):
    """kg m² of the bodies that every drive has."""

    rotor: float  # with the brake
    gearbox: float  # at its input
    load: float
    rotor_held: bool  # by an ideal speed source


class _Stated(NamedTuple):
    key: str
    name: str
    section: ElementSection


def build_line(
    section: ShaftLineSection,
    coupling: CouplingSection | None,
    ends: Ends,
    mesh: Mesh,
    gearbox_spring: Callable[[float], Spring],
    ledger: Ledger,
) -> tuple[ShaftLine, tuple[Element, ...]]:
    """`gearbox_spring` is told the inertia that swings on it."""
    inputs, outputs = (_stated(section, coupling, side, ledger) for side in ("input", "output"))
    gear, ratio = len(inputs), mesh.ratio
    own = [
        ledger.optional(f"{k}.inertia", "kg m^2", s.inertia) or 0.0 for k, _, s in inputs + outputs
    ]
    inertias = [ends.rotor, *own, ends.load]
    inertias[gear] += ends.gearbox
    referred = [inertia * (ratio**2 if n <= gear else 1) for n, inertia in enumerate(inertias)]

    elements = []
    for number, stated in enumerate([*inputs, None, *outputs]):
        # As if it were the only spring, and all the others were rigid.
        before, behind = sum(referred[: number + 1]), sum(referred[number + 1 :])
        swinging = behind if ends.rotor_held else before * behind / (before + behind)
        side: Side = "input" if number < gear else "output"
        if stated:
            key, name, own_section = stated
            spring = _spring(stated, swinging / (ratio**2 if number < gear else 1), ledger)
            limit = ledger.optional(f"{key}.peak_torque", "Nm", own_section.peak_torque)
            elements.append(Element(key, name, side, spring, limit, number))
        else:
            spring = gearbox_spring(swinging)
            elements.append(Element("gearbox", "gearbox", side, spring, None, number))
    return _without_empty_bodies(inertias, elements, gear, mesh)


def _stated(
    section: ShaftLineSection, coupling: CouplingSection | None, side: Side, ledger: Ledger
) -> list[_Stated]:
    """The elements of one side, from the rotor toward the load. [coupling] is at the gearbox."""
    stated = [
        _Stated(f"shaft_line.{side}[{number}]", each.name or f"{side}[{number}]", each)
        for number, each in enumerate(getattr(section, side))
    ]
    names = [each.name for each in (*section.input, *section.output)]
    stated = [
        each._replace(name=f"{each.name} ({each.key.removeprefix('shaft_line.')})")
        if names.count(each.name) > 1
        else each
        for each in stated
    ]
    if coupling and coupling.shaft == side:
        is_given = "shaft" in coupling.model_fields_set
        ledger.choice("coupling.shaft", side, "user" if is_given else "assumed")
        element = ElementSection.model_construct(**coupling.model_dump(exclude={"shaft"}))
        stated.insert(
            len(stated) if side == "input" else 0, _Stated("coupling", "coupling", element)
        )
    return stated


def _spring(stated: _Stated, swinging: float, ledger: Ledger) -> Spring:
    key, _, section = stated
    if section.damping is not None and section.damping_ratio is not None:
        raise InputError(f"{key}: give damping or damping_ratio, not both")
    stiffness = ledger.pick(f"{key}.stiffness", "Nm/rad", section.stiffness)
    critical = 2 * math.sqrt(stiffness * swinging)
    if (share := ledger.optional(f"{key}.damping_ratio", "", section.damping_ratio)) is not None:
        damping = ledger.derive(f"{key}.damping", "Nm s/rad", share * critical, "damping_ratio")
    else:
        usual, low, high, why = _RUBBER if key == "coupling" else _ANY_ELEMENT
        figure = assumed(usual * critical, why, low * critical, high * critical)
        damping = ledger.pick(f"{key}.damping", "Nm s/rad", section.damping, figure)
    play = ledger.optional(f"{key}.backlash", "arcmin", section.backlash)
    return Spring(stiffness, damping, play or 0.0)


def _without_empty_bodies(
    inertias: list[float], elements: list[Element], gear: int, mesh: Mesh
) -> tuple[ShaftLine, tuple[Element, ...]]:
    """The springs on both sides of a body with no inertia become one, in series."""
    springs = [element.spring for element in elements]
    for body in reversed(range(1, len(springs))):
        if inertias[body]:
            continue
        first = springs[body - 1]
        if body == gear:  # the input's spring joins the gearbox's, behind the mesh
            first, factor = first.referred(mesh.ratio), 1 / (mesh.ratio * mesh.static_efficiency)
            elements[body - 1] = replace(elements[body - 1], torque_factor=factor)
        springs[body - 1 : body + 1] = [first.in_series(springs[body])]
        del inertias[body]
        gear -= body <= gear
        elements = [replace(each, number=each.number - (each.number >= body)) for each in elements]
    return ShaftLine(tuple(inertias), tuple(springs), gear, mesh.ratio), tuple(elements)


def require_solvable(train: DriveTrain, elements: tuple[Element, ...], duty: Duty) -> None:
    """Refuses a line that vibrates too quickly, or for too long, for the solver to follow."""
    modes = train.modes()
    cycles = min(duty.duration / duty.cycle.duration, _RESOLVED_CYCLES)
    for mode in reversed(modes):
        number = mode.energy_shares.index(max(mode.energy_shares))
        in_series = [element for element in elements if element.number == number]
        key = min(in_series, key=lambda each: each.spring.stiffness / each.torque_factor**2).key
        hertz = mode.frequency / math.tau
        if mode.frequency > _HIGHEST_FREQUENCY:
            raise InputError(
                f"{key}.stiffness: with the inertias at its ends, this spring would vibrate at "
                f"{show(hertz, 'Hz', 2)}. Check the units of all three, or leave out an "
                "element's inertia if it is very small"
            )
        lasting = _DECAY / max(mode.damping_ratio * mode.frequency, 1e-300)
        ringing = cycles * sum(min(step.duration, lasting) for step in duty.steps)
        # The vibration of a single spring is periodic, so the solver can skip most of it.
        if len(modes) > 1 and hertz * ringing > _MOST_VIBRATIONS:
            raise InputError(
                f"{key}.damping: the line's mode at {show(hertz, 'Hz', 3)} has only "
                f"{100 * mode.damping_ratio:.2g} % of critical damping, and vibrates for too long "
                "to be simulated. Give it the damping that it really has, or shorten the duty"
            )


def with_bearing_friction(section: ShaftLineSection, scales: Scales, ledger: Ledger) -> DriveTrain:
    """With no friction, a body between two plays would bounce for ever. A real shaft does not."""
    train, given = scales.train, section.bearing_friction
    bodies = train.line.floating_bodies(bool(train.brake) or isinstance(train.driver, SpeedSource))
    if not bodies and given is not None:
        ledger.notes.append("shaft_line.bearing_friction has no effect: no body floats in a play.")
    if not bodies or (given is None and train.mesh.static_efficiency == 1):  # ideal stays ideal
        return train
    usual = about(1e-3, "of the duty's torque, on each body that floats between plays", 3.0)
    share = ledger.pick("shaft_line.bearing_friction", "", given, usual)
    bearings = [(body, BearingFriction(share * scales.torques[body])) for body in bodies if share]
    return replace(train, attachments=(*train.attachments, *bearings))


def line_notes(elements: tuple[Element, ...], scales: Scales, has_stage: bool) -> Iterator[str]:
    for element in elements:
        twist = (
            scales.torques[element.number + 1] * element.torque_factor / element.spring.stiffness
        )
        if element.key != "gearbox" and twist > _LARGE_TWIST:
            yield (
                f"The duty's torque twists {element.name} by {show(twist, 'deg', 3)}, which is "
                f"more than a turn. Check the unit of {element.key}.stiffness."
            )
    if has_stage and elements[-1].key != "gearbox":
        yield (
            "The torques of the output elements are those at the gearbox's output speed. For a "
            "part on the machine's side of load.stage, multiply them by the stage's ratio."
        )
