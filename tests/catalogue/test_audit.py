import shutil

import pytest
from catalogue_example import edit, write_acme, write_ratings

from twin.catalogue.audit import check_catalogue, check_catalogues
from twin.files.resources import shipped

CORRECTIONS = "file,unit,ratio,column,printed,corrected,reason\n"


@pytest.fixture
def acme(tmp_path):
    return write_acme(tmp_path)


def suspects(folder):
    return {(each.unit, each.ratio, each.column) for each in check_catalogue(folder).unexplained}


def test_nothing_shipped_is_unexplained(acme):
    audits = check_catalogues([acme])
    assert len(audits) == 6
    assert [finding for audit in audits for finding in audit.unexplained] == []


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        ("6.5,420", "6.5,320", "rated_torque"),
        ("6.5,420", "65,420", "rated_torque"),
        ("4.48,450", "3.98,400", "rated_torque"),  # true to its power, but out of order
        ("AH 40,10,9.87,900,4.48,450\nAH 40,10,", "AH 40,16,9.87,900,4.48,450\nAH 40,16,", "ratio"),
    ],
)
def test_a_planted_misprint_is_caught(acme, old, new, column):
    edit(acme / "ratings.csv", old, new)
    assert suspects(acme) == {("AH 40", 9.87, column)}


def test_a_peak_below_the_rating_is_caught(acme):
    edit(acme / "units.csv", "1700", "170")
    assert suspects(acme) == {("AH 50", 19.62, "rated_torque")}


@pytest.mark.parametrize(
    ("torques", "ratio"), [((90, 10, 110, 120), 20), ((90, 100, 110, 1200), 40)]
)
def test_a_figure_unlike_its_neighbours_is_caught(tmp_path, torques, ratio):
    lines = (f"A,{10 * (i + 1)},1400,{torque},0.9" for i, torque in enumerate(torques))
    write_ratings(tmp_path, "unit,ratio,input_speed [rpm],rated_torque [Nm],efficiency", *lines)
    assert suspects(tmp_path) == {("A", ratio, "rated_torque")}


@pytest.mark.parametrize("torque", [105, 8])
def test_a_torque_life_curve_must_fall_but_not_too_steeply(tmp_path, torque):
    write_ratings(
        tmp_path,
        "unit,ratio,speed_hours [rpm h],rated_torque [Nm]",
        *("A,4,10000,100", "A,4,20000,89", f"A,4,50000,{torque}"),
        toml='efficiency = 0.97\ninput_speed = "1500 rpm"\n',
    )
    assert suspects(tmp_path) == {("A", 4, "rated_torque")}


def test_a_motor_must_obey_its_own_nameplate(acme):
    (acme / "motors.csv").write_text(
        "name,poles,power [kW],rated_speed [rpm],voltage [V],rated_current [A],power_factor,"
        "efficiency\nM1,4,4,1440,400,8.2,0.83,0.85\nM2,4,4,1440,400,82,0.83,0.85\n"
        "M3,6,4,1440,400,8.2,0.83,0.85\n"
    )
    assert suspects(acme) == {("M2", None, "rated_current"), ("M3", None, "rated_speed")}


def test_the_makers_own_misprint_is_caught_when_put_back(tmp_path):
    copy = shutil.copytree(shipped("catalogues") / "sabinov", tmp_path / "copy")
    edit(copy / "ratings.csv", ",17.1,", ",171,")
    assert ("UCG 200", 12.75, "input_power") in suspects(copy)


@pytest.mark.parametrize(
    ("row", "explained"),
    [
        ("ratings.csv,AH 40,9.87,rated_torque,320,,as printed", True),
        ("ratings.csv,ah40,10,input_power,6.5,,as printed", True),
        ("ratings.csv,AH 40,,rated_torque,,,as printed", True),
        ("ratings.csv,AH 40,20,rated_torque,,,another ratio", False),
        ("ratings.csv,AH 50,,rated_torque,,,another unit", False),
        ("ratings.csv,AH 40,9.87,input_power,448,4.48,a repair elsewhere", False),
    ],
)
def test_a_correction_explains_only_its_own_cell(acme, row, explained):
    edit(acme / "ratings.csv", "6.5,420", "6.5,320")
    (acme / "corrections.csv").write_text(CORRECTIONS + row)
    audit = check_catalogue(acme)
    assert (bool(audit.explained), bool(audit.unexplained)) == (explained, not explained)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("ratings.csv,AH 40,9.87,input_power,65,6.5,comma lost", None),
        ("maker.toml,,,defaults.stages,7,2,misread", None),
        ("ratings.csv,AH 40,9.87,input_power,65,6.6,comma lost", "does not hold"),
        ("maker.toml,,,stages,7,3,misread", "does not hold"),
        ("ratings.csv,AH 40,11,input_power,65,6.5,comma lost", "no such row"),
        ("ratings.csv,AH 40,9.87,power,65,6.5,comma lost", "no such column"),
        ("rating.csv,AH 40,9.87,input_power,65,6.5,comma lost", "no table"),
    ],
)
def test_a_correction_must_match_its_table(acme, row, message):
    (acme / "corrections.csv").write_text(CORRECTIONS + row)
    found = [each.message for each in check_catalogue(acme).unexplained]
    assert [message in each for each in found] == [True] if message else found == []
