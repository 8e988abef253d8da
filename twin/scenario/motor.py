"""[motor]: a catalogue motor, the user's own, or an ideal source."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from twin.catalogue.library import find_motor
from twin.catalogue.spec import Figure
from twin.errors import InputError
from twin.physics.circuit import Circuit
from twin.physics.motor import InductionMotor
from twin.physics.motor_cooling import MOTOR_SOURCES, FanCooled
from twin.physics.thermal import Link, Node, ThermalNetwork
from twin.scenario import fields
from twin.scenario.circuit import CircuitSection, fitted_circuit, given_circuit, implied_nameplate
from twin.scenario.fields import Quantity, Section
from twin.scenario.parameters import Keys, Ledger, about, assumed
from twin.units import show

INSULATION_LIMITS = {"B": 130.0, "F": 155.0, "H": 180.0}  # °C, IEC 60085
_CATALOGUE_FREQUENCY = 50.0  # Hz
_COPPER, _IRON = 390.0, 480.0  # J/(kg K)
_WINDING_SHARE_OF_RISE = 0.3  # the rest of the rise is between the frame and the air


class MotorSection(Section):
    type: Literal["induction", "speed", "torque"] = "induction"
    model: Literal["torque-slip", "dq"] = "torque-slip"
    circuit: CircuitSection | None = None
    inertia: fields.Inertia | None = None
    # An ideal source's command, for steps that give none.
    speed: fields.Speed | None = None
    torque: fields.Torque | None = None
    # The nameplate.
    power: fields.Power | None = None
    poles: Annotated[int, Field(ge=2, le=24, multiple_of=2)] | None = None
    frequency: Annotated[float, Quantity("Hz", 5, 1000)] | None = None
    voltage: Annotated[float, Quantity("V", 10, 20000)] | None = None
    rated_speed: fields.RatedSpeed | None = None
    rated_current: Annotated[float, Quantity("A", 1e-3, 1e5)] | None = None
    power_factor: Annotated[float, Quantity("", 0.2, 0.99)] | None = None
    efficiency: Annotated[float, Quantity("", 0.2, 0.995)] | None = None
    starting_torque: fields.RatedTorque | None = None
    starting_torque_ratio: Annotated[float, Quantity("", 0.1, 6)] | None = None
    breakdown_torque: fields.RatedTorque | None = None
    breakdown_torque_ratio: Annotated[float, Quantity("", 1.05, 8)] | None = None
    starting_current_ratio: Annotated[float, Quantity("", 1.5, 15)] | None = None
    mass: fields.Mass | None = None
    insulation_class: Literal["B", "F", "H"] | None = None
    temperature_rise: Annotated[float, Quantity("K", 10, 150)] | None = None
    cooling: Literal["self", "forced"] = "self"


@dataclass(frozen=True)
class Motor:
    name: str
    machine: InductionMotor
    frequency: float  # Hz, rated
    voltage: float  # V, rated
    heat: ThermalNetwork
    winding_limit: float | None
    circuit: Circuit | None = None  # of the dq model


def build_motor(section: MotorSection, folders: Sequence[Path], ledger: Ledger) -> Motor:
    if section.power is None:
        raise InputError(
            "motor.power is missing; give it with motor.poles, or choose an ideal source with "
            'motor.type = "speed" or "torque"'
        )
    if section.circuit and section.model != "dq":
        raise InputError('motor.circuit is for motor.model = "dq"')
    keys = Keys("motor", section, ledger)
    frequency = keys.get("frequency", assumed(_CATALOGUE_FREQUENCY, "European mains"))
    poles = _poles(keys, frequency)
    name, listed = _catalogue_motor(section, poles, frequency, folders)
    printed = dict(listed)
    if section.voltage is not None:
        printed.pop("rated_current", None)
    keys = replace(keys, printed=printed)

    power, speed = keys.get("power"), keys.get("rated_speed")
    synchronous = 2 * math.tau * frequency / poles
    if not 0.7 * synchronous <= speed < synchronous:
        raise InputError(
            f"motor.rated_speed: with {poles} poles at {frequency:g} Hz it must lie a little below "
            f"{show(synchronous, 'rpm')}, not at {show(speed, 'rpm')}"
        )
    torque = power / speed
    voltage = keys.get("voltage", assumed(400.0, "European mains"))
    circuit = None
    if section.circuit:
        circuit = given_circuit(section.circuit, voltage, synchronous, ledger)
        keys = replace(keys, printed=implied_nameplate(circuit, power, speed) | printed)
    usual_efficiency = min(1 - 0.23 * (power / 1000) ** -0.3, 0.985 * speed / synchronous)
    efficiency = keys.get("efficiency", assumed(max(usual_efficiency, 0.3), "usual for its power"))
    if efficiency >= speed / synchronous:
        raise InputError(
            f"motor.efficiency: the slip alone limits it to less than {speed / synchronous:.3f}; "
            "check it and motor.rated_speed"
        )
    power_factor = keys.get("power_factor", assumed(0.82, "usual for a cage motor"))
    current = power / (math.sqrt(3) * voltage * power_factor * efficiency)
    starting, breakdown = _torque_ratios(keys, torque)
    copper_share = assumed(0.6, "of the losses outside the rotor", 0.5, 0.7)
    if circuit:
        outside_rotor = power / efficiency - torque * synchronous
        share = min(circuit.copper_loss(1 - speed / synchronous) / outside_rotor, 1.0)
        copper_share = Figure(share, "derived", "from motor.circuit")
        circuit = replace(circuit, iron_loss=(1 - share) * outside_rotor)
    machine = InductionMotor(
        power=power,
        rated_speed=speed,
        synchronous_speed=synchronous,
        starting_torque_ratio=starting,
        breakdown_torque_ratio=breakdown,
        rated_current=keys.get("rated_current", Figure(current, "derived", "P / (√3 U cos φ η)")),
        starting_current_ratio=keys.get(
            "starting_current_ratio", assumed(6.5, "usual for a cage motor", 5.0, 8.0)
        ),
        power_factor=power_factor,
        efficiency=efficiency,
        copper_share=keys.get("copper_share", copper_share),
        inertia=keys.get("inertia", about(1.3e-4 * torque**1.35, "usual for its torque", 1.6)),
    )
    if machine.inertia <= 0:
        raise InputError("motor.inertia: it must be above 0 for an induction motor")
    if machine.breakdown_slip > 0.9 and not circuit:
        raise InputError(
            "motor.rated_speed: the slip is too large for a breakdown torque of "
            f"{breakdown:g} times the rated one; check it and motor.breakdown_torque_ratio"
        )
    mass = keys.get("mass", about(2.6 * torque**0.78, "usual for its torque", 1.4))
    limit = _winding_limit(keys, is_listed=bool(listed))
    if section.model == "dq" and not circuit:
        circuit = fitted_circuit(machine, voltage, ledger)
    heat = _heat(keys, machine, mass)
    return Motor(name, machine, frequency, voltage, heat, limit, circuit)


def _poles(keys: Keys[MotorSection], frequency: float) -> int:
    usual = assumed(4, "the most common")
    if rated_speed := keys.section.rated_speed:
        pairs = max(math.floor(math.tau * frequency / rated_speed + 1e-9), 1)
        usual = Figure(2 * pairs, "derived", "from the rated speed")
    return round(keys.get("poles", usual))


def _catalogue_motor(
    section: MotorSection, poles: int, frequency: float, folders: Sequence[Path]
) -> tuple[str, Mapping[str, Figure]]:
    assert section.power
    try:
        if frequency != _CATALOGUE_FREQUENCY:
            raise InputError("motor.frequency: the catalogue's motors are rated at 50 Hz")
        spec = find_motor(section.power, poles, folders)
    except InputError as error:
        if section.rated_speed is None:
            raise InputError(f"{error}; to describe your own, add motor.rated_speed") from None
        return f"{show(section.power, 'kW')} motor, {poles} poles", {}
    size = spec.name.split(" (")[0]
    return f"{show(section.power, 'kW')} motor {size}, {poles} poles", spec.figures


def _torque_ratios(keys: Keys[MotorSection], rated_torque: float) -> tuple[float, float]:
    """Starting and breakdown torque as multiples of the rated torque. Either form may be given."""
    section = keys.section
    for key in ("starting_torque", "breakdown_torque"):
        if torque := getattr(section, key):
            if getattr(section, f"{key}_ratio"):
                raise InputError(f"motor.{key}: give it or motor.{key}_ratio, not both")
            section = section.model_copy(update={f"{key}_ratio": torque / rated_torque})
    keys = replace(keys, section=section)
    ratio = min(2.2, 0.9 * (section.breakdown_torque_ratio or math.inf))
    usual = assumed(ratio, "usual for a cage motor", 0.8 * ratio, 1.1 * ratio)
    starting = keys.get("starting_torque_ratio", usual)
    usual = about(max(1.15 * starting, 2.2), "15 % above the starting torque, 2.2 at least", 1.15)
    breakdown = keys.get("breakdown_torque_ratio", usual)
    if breakdown < max(starting, 1.05) - 1e-9:
        raise InputError(
            f"motor.breakdown_torque_ratio: {breakdown:.3g} must be at least 1.05, and no less "
            f"than the starting torque's {starting:.3g}"
        )
    return starting, breakdown


def _winding_limit(keys: Keys[MotorSection], is_listed: bool) -> float | None:
    limit = None
    if stated := keys.section.insulation_class:
        limit = Figure(INSULATION_LIMITS[stated], "derived", f"your insulation class {stated}")
    elif is_listed:
        limit = assumed(INSULATION_LIMITS["F"], "insulation class F, as standard motors have")
    return keys.optional("winding_limit", limit, "degC")


def _heat(keys: Keys[MotorSection], machine: InductionMotor, mass: float) -> ThermalNetwork:
    rise = keys.get("temperature_rise", assumed(80.0, "class B rise at rated load", 60.0, 105.0))
    winding = keys.get("winding_mass", about(0.15 * mass, "15 % of the motor's mass", 1.4), "kg")
    at_rest = assumed(0.35, "a self-cooled motor's fan stops with it", 0.25, 0.5)
    if keys.section.cooling == "forced":
        at_rest = Figure(1.0, "derived", "your motor.cooling: a fan with a motor of its own")
    conductance = machine.copper_share * machine.stator_loss / (_WINDING_SHARE_OF_RISE * rise)
    surface = FanCooled(
        "motor_airflow",
        "frame",
        convection=machine.rated_loss / ((1 - _WINDING_SHARE_OF_RISE) * rise),
        rest_share=keys.get("cooling_at_rest", at_rest),
        reference_speed=machine.rated_speed,
    )
    return ThermalNetwork(
        nodes=(Node("winding", _COPPER * winding), Node("frame", _IRON * (mass - winding))),
        links=(Link("winding", "frame", conductance),),
        surfaces=(surface,),
        sources=MOTOR_SOURCES,
    )
