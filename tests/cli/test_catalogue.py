import argparse
import json
import re
import shlex

import pytest
from catalogue_example import PAGE, edit, write_acme

from twin.cli.catalogue import configure, execute
from twin.errors import InputError
from twin.scenario.assembly import assemble
from twin.scenario.loading import load


@pytest.fixture
def twin(tmp_path, monkeypatch, capsys):
    write_acme(tmp_path)
    monkeypatch.chdir(tmp_path)
    parser = argparse.ArgumentParser()
    parser.add_argument("--json", action="store_true")
    configure(parser)

    def run(command):
        return execute(parser.parse_args(shlex.split(command))), capsys.readouterr().out

    return run


def test_the_worked_examples_commands_run(twin):
    check, listing, show = map(twin, re.findall(r"^twin catalogue (.*)", PAGE, re.M))
    assert (check[0], listing[0], show[0]) == (0, 0, 0)
    assert check[1].endswith("Nothing is unexplained.\n")
    assert re.search(r"Acme +AH 40 +helical +2 +9.87 to 20.35 +420 to 480 +7.5", listing[1])
    assert re.search(r"1400 +3.38 +450", show[1])
    assert re.search(r"backlash +12 arcmin +8 to 16 +assumed", show[1])


def test_the_worked_examples_scenario_assembles(tmp_path):
    path = write_acme(tmp_path).with_name("drive.toml")
    path.write_text(re.search(r"```toml\n(catalogues.*?)```", PAGE, re.S)[1])
    parameters = assemble(load(path)).ledger.parameters
    assert parameters["gearbox.ratio"].value == 20.35
    assert parameters["gearbox.thermal_power"].value == 7.5


@pytest.mark.parametrize("command", ["--json list ahf 5", "list ahf 5 --json"])
def test_list_as_json(twin, command):
    (unit,) = json.loads(twin(command + " --catalogue acme")[1])["units"]
    assert (unit["name"], unit["ratios"], unit["rated_torque_Nm"]) == ("AH 50", [19.62], [840, 900])


def test_show_without_a_ratio_gives_every_row_as_printed(twin):
    shown = json.loads(twin("show ah 40 --catalogue acme --json")[1])
    assert [row["input_power"] for row in shown["ratings"]] == [4.48, 6.5, 2.32, 3.38]
    assert (shown["columns"]["input_power"], shown["parameters"]) == ("kW", None)


def test_check_fails_until_the_suspect_figure_is_explained(twin, tmp_path):
    edit(tmp_path / "acme/ratings.csv", "6.5,420", "6.5,320")
    status, text = twin("check --catalogue acme")
    assert status == 1
    assert "ratings.csv, AH 40, ratio 9.87, rated_torque: 320 Nm from 6.5 kW" in text
    assert json.loads(twin("check --catalogue acme --json")[1])["unexplained"] == 1
    (tmp_path / "acme/corrections.csv").write_text(
        "file,unit,ratio,column,reason\nratings.csv,AH 40,10,rated_torque,[b]Acme[/b] confirms it\n"
    )
    status, text = twin("check --catalogue acme")
    assert status == 0
    assert "left as printed ([b]Acme[/b] confirms it)" in text


def test_a_users_text_cannot_steer_the_terminal(twin, tmp_path):
    edit(tmp_path / "acme/maker.toml", '"Acme"', r'"Acme\u001b[2J"')
    assert "Acme [2J" in twin("list acme --catalogue acme")[1]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("show AH 40 --ratio 15", "^--ratio: AH 40 has no ratio 15; nearest: 9.87"),
        ("show AH 40 --ratio ten", "^--ratio: "),
        ("show AH 41", "^no catalogue has 'AH 41'; did you mean 'AH 40'"),
        ("list acne", "did you mean 'Acme'"),
    ],
)
def test_a_miss_is_bad_input(twin, command, message):
    with pytest.raises(InputError, match=message):
        twin(command + " --catalogue acme")
