"""The brake's highest friction work in one stop, and the wear of its linings."""

from twin.assessment.findings import Findings, against_limit, user_basis
from twin.physics.brake import Brake
from twin.simulation.record import Record
from twin.simulation.tally import Peak, Sum
from twin.units import show_duration


def assess_brake(brake: Brake, record: Record) -> Findings:
    found = Findings()
    highest, total = float(record.peaks[Peak.BRAKE_WORK]), float(record.sums[Sum.BRAKE_LOSS])
    life = brake.life_work * record.end.time / total if brake.life_work and total > 0 else None
    found.read("brake_work_J", "Brake, most work in a stop", highest, "J")
    found.read("brake_life_h", "Life of the brake linings", life, "h")

    work_basis = user_basis("brake.max_work", brake.max_work)
    worn_out = life is not None and life < record.end.time
    found.checks += [
        against_limit(
            "brake_work", "Brake work in a stop", highest, brake.max_work, "kJ", work_basis
        ),
        against_limit(
            "brake_wear",
            "Brake wear",
            total,
            brake.life_work,
            "MJ",
            user_basis("brake.life_work", brake.life_work),
            crossed=life or record.end.time,
            message=f"Renew the linings every {show_duration(life)}." if life and worn_out else "",
        ),
    ]
    return found
