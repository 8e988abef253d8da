"""The torque-life curve, and the oil's life."""

import math
from dataclasses import replace

from twin.catalogue.spec import Figure, LifePoint, LifeRating, OilLife
from twin.errors import InputError
from twin.scenario.gearbox.housing import USUAL_SPEED
from twin.scenario.gearbox.section import Sources
from twin.scenario.parameters import about, assumed
from twin.trackers.damage import LifeCurve
from twin.units import HOUR


def life_rating(sources: Sources) -> LifeRating | None:
    """The user's rated point, or the catalogue's points with the user's changes."""
    section, spec, ledger = sources.section, sources.spec, sources.ledger
    printed, restated = spec.life, section.model_fields_set & {"rated_speed", "rated_life"}
    if section.rated_torque is None:
        stated = restated | (section.model_fields_set & {"life_exponent"})
        if (printed is None and stated) or (printed and restated and len(printed.points) > 1):
            raise InputError(
                f"gearbox.{min(stated)} describes gearbox.rated_torque, which is missing"
            )
        if printed is None:
            return None

    usual = (3.0, "usual for a bronze wheel") if sources.is_worm else (6.61, "ISO 6336-6, pitting")
    exponent = printed.exponent if printed else assumed(*usual, 3.0, 8.738)
    value = sources.get("life_exponent", exponent)
    is_printed = printed and not section.life_exponent
    exponent = replace(exponent, value=value) if is_printed else Figure(value, "user", "")
    if printed and section.rated_torque is None and len(printed.points) > 1:
        points = printed.points
        span = f"{min(p.torque for p in points):,.0f} to {max(p.torque for p in points):,.0f} Nm"
        ledger.choice("gearbox.life_curve", span, printed.origin, printed.source)
        return replace(printed, exponent=exponent)

    speed = Figure(USUAL_SPEED / spec.ratio, "assumed", "with a four-pole motor")
    life, torque = about(10_000 * HOUR, "a usual basis for ratings", 2.0), None
    if printed and len(printed.points) == 1:
        (point,) = printed.points
        torque = Figure(point.torque, "catalogue", printed.source)
        speed = Figure(point.output_speed or speed.value, "catalogue", printed.source)
        life = Figure(point.revolutions * math.tau / speed.value, printed.origin, printed.source)
        if printed.origin == "assumed":
            life = about(life.value, printed.source, 2.0)
    rated_speed = sources.get("rated_speed", speed)
    point = LifePoint(
        torque=sources.get("rated_torque", torque),
        revolutions=rated_speed * sources.get("rated_life", life) / math.tau,
        output_speed=rated_speed,
    )
    if printed and section.rated_torque is None:
        return replace(printed, points=(point,), exponent=exponent)
    return LifeRating((point,), exponent, "user", "your gearbox.rated_torque")


def life_curve(rating: LifeRating) -> LifeCurve:
    exponent = rating.exponent.value
    by_speed = sorted(
        {point.output_speed: point for point in rating.points if point.output_speed}.items()
    )
    if len(by_speed) > 1:
        _, base = by_speed[-1]
        strengths = tuple(
            point.torque / base.torque * (point.revolutions / base.revolutions) ** (1 / exponent)
            for _, point in by_speed
        )
        speeds = tuple(speed for speed, _ in by_speed)
        return LifeCurve((base.torque,), (base.revolutions,), exponent, speeds, strengths)

    # Where a table gives one torque for several lives, the unit lasts the longest of them.
    falling: list[LifePoint] = []
    for point in sorted(rating.points, key=lambda point: -point.revolutions):
        if not falling or point.torque > falling[-1].torque:
            falling.append(point)
    torques, revolutions = zip(*((p.torque, p.revolutions) for p in falling), strict=True)
    return LifeCurve(torques, revolutions, exponent)


def oil_life(sources: Sources) -> OilLife | None:
    stated = sources.optional("oil_life")
    if stated:
        return OilLife(
            ((70.0, stated),), "user", "your gearbox.oil_life, assumed valid up to 70 °C"
        )
    return sources.spec.oil_life
