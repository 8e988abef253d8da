"""The maker's own selection rule, compared with the simulated checks."""

from collections.abc import Sequence
from dataclasses import replace

from twin.assessment.findings import Check, Findings, against_limit
from twin.catalogue.rules import RuleOutcome, Service
from twin.scenario.assembly import Installed
from twin.units import show


def assess_maker_rule(
    assembly: Installed, service: Service, simulated: Sequence[Check]
) -> Findings:
    found, gearbox = Findings(), assembly.gearbox
    if gearbox.unit is None or not service.input_speed:
        return found
    stated = assembly.scenario.settings.service.load_class
    why = "" if stated else "for the maker's rule only; give service.load_class"
    assembly.ledger.choice(
        "service.load_class", service.load_class, "user" if stated else "assumed", why
    )
    for name, value in service.factors.items():
        assembly.ledger.pick(f"service.factors.{name}", "", value)

    counterparts = {check.name: check for check in simulated}
    for outcome in gearbox.unit.selection_rule(service, gearbox.spec):
        if service.cooler and outcome.counterpart.endswith("_temperature"):
            continue  # a thermal rating says when a cooler is needed, and this drive has one
        found.checks.append(
            _check(outcome, gearbox.spec.maker, counterparts.get(outcome.counterpart))
        )

    flow, cooler = gearbox.unit.cooling_oil_flow(service), assembly.scenario.settings.cooler
    if flow and cooler:
        found.read(
            "cooling_oil_flow_l_per_min", "Oil flow that the maker requires", flow.value, "l/min"
        )
        basis = (
            flow.source if cooler.oil_flow else f"{flow.source}; give cooler.oil_flow to check it"
        )
        found.checks.append(
            against_limit(
                "oil_flow", "Cooling oil flow", flow.value, cooler.oil_flow, "l/min", basis
            )
        )
    elif flow and counterparts["housing_temperature"].status == "fail":
        found.notes.append(
            f"With a [cooler], the maker requires {show(flow.value, 'l/min', 3)} of oil."
        )
    return found


def _check(outcome: RuleOutcome, maker: str, simulated: Check | None) -> Check:
    subject = outcome.name.removeprefix("maker_").replace("_", " ")
    capacity = None if outcome.missing else outcome.capacity
    check = against_limit(
        outcome.name,
        f"Maker's rule: {subject}",
        outcome.demand,
        capacity,
        outcome.unit,
        f"{maker}: {outcome.statement}",
    )
    return replace(
        check,
        message=_comparison(outcome, check, simulated),
        arithmetic=outcome.arithmetic,
        counterpart=outcome.counterpart,
    )


def _comparison(outcome: RuleOutcome, rule: Check, simulated: Check | None) -> str:
    if outcome.missing:
        return f"Missing: {', '.join(outcome.missing)}. Give factors under [service.factors]."
    if simulated is None or {rule.status, simulated.status} != {"pass", "fail"}:
        return ""
    subject = simulated.title.lower()
    if rule.status == "pass":
        return f"The two disagree: the maker's rule passes, but the simulated {subject} fails."
    return (
        f"The two disagree: the simulated {subject} passes, but the maker's rule fails. "
        "The maker warrants only what its rule accepts."
    )
