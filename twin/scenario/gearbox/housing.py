"""The gearbox's thermal network, from one thermal rating or from the housing's area."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from twin.catalogue.spec import Figure, ThermalRating
from twin.errors import InputError
from twin.physics.cooler import Cooler
from twin.physics.oil import Drag
from twin.physics.thermal import Link, Node, Source, Surface, ThermalNetwork
from twin.scenario.gearbox.section import CoolerSection, Sources
from twin.scenario.parameters import Keys, Ledger, about, assumed
from twin.units import RPM, show

USUAL_SPEED = 1400 * RPM
DEFAULT_OIL_LIMIT = 90.0  # °C
_CONVECTION = 10.0  # W/m²K, with the air stirred by a running motor and shafts
_EMISSIVITY = 0.9  # of paint
_OIL_TO_HOUSING = 90.0  # W/m²K, for splashed oil
_IRON = 480.0  # J/(kg K)
_OIL = 0.88 * 2000e3  # J/(m³ K)
_GEAR_SHARE = 0.4  # of the mass, which follows the oil
_DENSITY = 2600.0  # kg/m³ of a cube with the housing's area
# The cooling that printed thermal ratings imply, divided by what the area gives: the lowest, median
# and highest ratio that `twin validate` measures. The estimate is not corrected by them.
AREA_ERROR = (0.57, 2.3, 3.9)
_HEAT = Source("gearbox_heat", "oil")  # all losses that do not depend on the oil's temperature


@dataclass(frozen=True)
class Cooling:
    """A housing's cooling for each square metre; a thermal rating sets how many there are."""

    rest_share: float
    reference_speed: float

    def of_area(self, area: float) -> ThermalNetwork:
        """The network of that area. Its capacities are 1 J/K, which will do for steady states."""
        surface = Surface(
            "gearbox_airflow",
            "housing",
            convection=_CONVECTION * area,
            radiating_area=_EMISSIVITY * area,
            rest_share=self.rest_share,
            reference_speed=self.reference_speed,
        )
        return ThermalNetwork(
            nodes=(Node("oil", 1.0), Node("housing", 1.0)),
            links=(Link("oil", "housing", _OIL_TO_HOUSING * area),),
            surfaces=(surface,),
            sources=(_HEAT,),
        )


@lru_cache(maxsize=256)
def settled_oil(cooling: Cooling, flux: float, ambient: float, speed: float) -> float:
    """°C that a constant heat leads to. `flux` is that heat in W for each square metre."""
    from twin.simulation.thermal.periodic import steady  # SciPy is slow to import

    network = _square_metre(cooling)
    return steady(network, network.inputs_at(speed, gearbox_heat=flux), ambient)[0]


@lru_cache(maxsize=256)
def flux_at(cooling: Cooling, node: str, temperature: float, ambient: float, speed: float) -> float:
    """W for each square metre that hold the oil or the housing at a temperature."""
    from twin.simulation.thermal.periodic import steady_at_limit

    network = _square_metre(cooling)
    inputs, index = network.inputs_at(speed), network.names.index(node)
    return steady_at_limit(network, inputs, ambient, index, temperature, _HEAT.input)[1]


@lru_cache(maxsize=16)
def _square_metre(cooling: Cooling) -> ThermalNetwork:
    return cooling.of_area(1.0)


def single_node(capacity: float, heat_transfer: float) -> ThermalNetwork:
    """The whole unit at the oil's temperature, with the same cooling running and at rest."""
    surface = Surface("gearbox_airflow", "oil", heat_transfer)
    return ThermalNetwork((Node("oil", capacity),), surfaces=(surface,), sources=(_HEAT,))


def with_drag(network: ThermalNetwork, drag: Drag) -> ThermalNetwork:
    """Adds the viscous drag as a source of its own, as it depends on the oil's temperature."""
    return replace(network, sources=(_HEAT, Source("speed_squared", "oil", drag.viscous_at)))


def thermal_rating(sources: Sources) -> ThermalRating | None:
    """The user's continuous thermal rating, else the catalogue's."""
    section, printed = sources.section, sources.spec.thermal_rating
    if section.thermal_power is None:
        for key in section.model_fields_set & {"thermal_speed", "thermal_ambient"}:
            raise InputError(f"gearbox.{key} describes gearbox.thermal_power, which is missing")
        if printed is None or section.heat_transfer is not None:
            return printed
        figure = Figure(printed.input_power, printed.origin, printed.source)
        power = sources.get("thermal_power", figure)
        reached = sources.get("thermal_temperature", printed.temperature, "degC")
        return replace(
            printed, input_power=power, temperature=replace(printed.temperature, value=reached)
        )
    return ThermalRating(
        input_power=sources.get("thermal_power"),
        input_speed=sources.get("thermal_speed", assumed(USUAL_SPEED, "a four-pole motor")),
        ambient=sources.get("thermal_ambient", assumed(20.0, "the usual reference")),
        temperature=assumed(DEFAULT_OIL_LIMIT, "the usual reference"),
        source="your gearbox.thermal_power",
    )


def cooling(sources: Sources, rating: ThermalRating | None) -> Cooling:
    share = assumed(0.5, "of the convection remains at rest", 0.35, 0.8)
    # A stated heat transfer holds running and at rest, so this parameter is then not listed.
    used = sources.section.heat_transfer is None and (rating or known_area(sources))
    rest_share = sources.get("cooling_at_rest", share) if used else share.value
    if sources.section.cooling_at_rest and not used:
        sources.ledger.notes.append(
            "gearbox.cooling_at_rest is not used: it acts on the cooling that follows from a "
            "thermal rating or an area, and a stated heat_transfer holds running and at rest."
        )
    return Cooling(rest_share, rating.input_speed if rating else USUAL_SPEED)


def known_area(sources: Sources) -> float | None:
    """m²: the housing's, as stated or printed, or else as its mass suggests."""
    mass = sources.known("mass")
    return sources.known("surface_area") or (6 * (mass / _DENSITY) ** (2 / 3) if mass else None)


def estimated_area(sources: Sources) -> float | None:
    """m² that cool a unit with no thermal rating."""
    area = known_area(sources)
    if area is None or sources.section.heat_transfer is not None:
        return area
    area = sources.get("surface_area", about(area, "a cube of that mass", 1.3))
    if sources.section.area_estimate:
        return area * sources.get("area_estimate")
    low, median, high = AREA_ERROR
    source = "with no thermal rating, the area sets the cooling; the range is that of rated units"
    sources.ledger.notes.append(
        f"The cooling is a rough estimate from the area. Printed thermal ratings imply "
        f"{low:g} to {high:g} times as much; typically {median:g}, and less on a large housing. So "
        "the simulated oil is more likely too hot than too cool. If heat governs, ask the maker "
        "for a thermal rating, and give it as gearbox.thermal_power."
    )
    return area * sources.get("area_estimate", assumed(1.0, source, low, high))


def area_error_span(
    ledger: Ledger, network: ThermalNetwork | None, oil: float, ambient: float
) -> tuple[float, float] | None:
    """The range of the highest oil temperature, over the range of the area estimate's error.

    It takes the constant heat that would settle at `oil`, and finds where that heat settles with
    the most and with the least cooling. Heat capacity, drag and a cooler all reduce the change, so
    a full run with either lies inside the range.
    """
    from twin.simulation.thermal.periodic import steady, steady_at_limit

    estimate = ledger.parameters.get("gearbox.area_estimate")
    if estimate is None or estimate.origin == "user" or network is None or oil < ambient + 1:
        return None
    network, (low, _, high) = replace(network, coolers=()), AREA_ERROR
    _, heat = steady_at_limit(network, network.inputs_at(math.inf), ambient, 0, oil, _HEAT.input)
    heat *= float(estimate.value)
    coolest, hottest = (
        steady(network, network.inputs_at(math.inf, gearbox_heat=heat / error), ambient)[0]
        for error in (high, low)
    )
    return coolest, hottest


def build_network(
    sources: Sources, cooling: Cooling, area: float | None, cooler: CoolerSection | None
) -> ThermalNetwork | None:
    """The network for an effective `area`; None if nothing is known about the cooling."""
    section, ledger = sources.section, sources.ledger
    if section.heat_transfer is not None:
        if section.fan:
            raise InputError(
                "gearbox.fan: a stated heat_transfer is used as given; include the fan in it"
            )
        conductance = ledger.pick("gearbox.heat_transfer", "W/K", section.heat_transfer)
        capacity, _ = _capacity(sources, conductance)
        return replace(single_node(capacity, conductance), coolers=_coolers(cooler, ledger))
    if area is None:
        if cooler or section.fan:
            raise InputError(
                "gearbox.heat_transfer is missing: a fan or a cooler adds to the housing's own "
                "cooling, so give that, or gearbox.thermal_power, surface_area or mass"
            )
        return None

    network = cooling.of_area(area * (sources.optional("cooling_factor") or 1.0))
    (surface,), (link,) = network.surfaces, network.links
    if section.fan:
        gain = assumed(1.8, "a shaft fan's air, about 3 m/s, over the housing", 1.4, 2.4)
        factor = sources.get("fan_convection", gain)
        surface = replace(
            surface, convection=factor * surface.convection, rest_share=surface.rest_share / factor
        )
    conductance = 1 / (1 / surface.conductance(80.0, 20.0, 1.0) + 1 / link.conductance)
    source = f"oil to air while running hot, on an effective {show(area, 'm^2', 3)}"
    ledger.derive("gearbox.heat_transfer", "W/K", conductance, source)
    capacity, oil_share = _capacity(sources, conductance)
    nodes = Node("oil", oil_share * capacity), Node("housing", (1 - oil_share) * capacity)
    return replace(network, nodes=nodes, surfaces=(surface,), coolers=_coolers(cooler, ledger))


def _capacity(sources: Sources, conductance: float) -> tuple[float, float]:
    """The total heat capacity in J/K, and the share of it that is at the oil's temperature."""
    if sources.section.heat_capacity is not None or sources.known("mass") is None:
        guess = about(2700 * conductance, "a time constant of 45 min", 2.0)
        return sources.get("heat_capacity", guess), 0.5
    mass = sources.optional("mass") or 0.0
    volume = sources.get("oil_volume", about(4e-5 * mass, "40 ml a kilogram", 1.6))
    total = _IRON * mass + _OIL * volume
    figure = Figure(total, "derived", "from its mass and oil fill", 0.8 * total, 1.25 * total)
    core = _IRON * _GEAR_SHARE * mass + _OIL * volume
    return sources.get("heat_capacity", figure), core / total


def _coolers(section: CoolerSection | None, ledger: Ledger) -> tuple[Cooler, ...]:
    if section is None:
        return ()
    if section.heat_transfer is None:
        raise InputError(
            "cooler.heat_transfer is missing: the cooler's rated heat over the difference between "
            'oil and coolant that it is rated at, such as "60 W/K"'
        )
    keys = Keys("cooler", section, ledger)
    cooler = Cooler(
        heat_transfer=ledger.pick("cooler.heat_transfer", "W/K", section.heat_transfer),
        opens_at=keys.get("opens_at", assumed(60.0, "usual")),
        band=keys.get("band", assumed(10.0, "usual for a wax valve")),
        coolant=keys.optional("coolant"),
    )
    return (cooler,)
