from dataclasses import replace

import pytest

import twin
from twin.assessment.findings import against_limit
from twin.files.resources import shipped
from twin.report import verdict
from twin.report.summary import show_summary

OIL = against_limit("oil_temperature", "Oil temperature", 60, 90, "degC", "b", zero=30)
WORN = against_limit("damage", "Cumulative damage", 2, 1, "", "b", crossed=3.6e7)
HOT = against_limit("oil_temperature", "Oil temperature", 96, 90, "degC", "b", zero=30, crossed=600)
UNKNOWN = against_limit("damage", "Cumulative damage", None, None, "", "give a rating")
RULE = replace(
    against_limit("maker_torque", "Maker's rule: torque", 1.2, 1.5, "", "b"),
    counterpart="damage",
    message="The two disagree.",
    arithmetic=("Sm = 1.2", "Sf = 1.5"),
)


@pytest.fixture(scope="module")
def result():
    values = {"duty.duration": None, "name": "[bold]A :smile: \x1b[2J"}
    return twin.simulate(twin.load(shipped("scenarios") / "conveyor.toml", values))


@pytest.mark.parametrize(
    ("checks", "words"),
    [
        ((OIL,), "No limit is exceeded. Governed by oil temperature, at 50 %."),
        ((UNKNOWN,), "No limit is exceeded, but cumulative damage could not be checked."),
        (
            (OIL, WORN, RULE),
            "One check fails. Governed by cumulative damage, at 200 %. It fails after 10,000 h.",
        ),
        (
            (HOT, WORN),
            "2 checks fail. Governed by cumulative damage, at 200 %. "
            "First to fail: oil temperature, after 10 min.",
        ),
        (
            (OIL, RULE),
            "No limit is exceeded. Governed by the maker's torque rule, at 80 %. "
            "In the simulation, the governing check is oil temperature, at 50 %.",
        ),
    ],
)
def test_headlines(result, checks, words):
    assert " ".join(verdict.headline(replace(result, checks=checks))) == words


def test_a_disagreement_shows_both_answers_and_the_arithmetic(result, capsys):
    result = replace(result, checks=(OIL, WORN, RULE))
    assert verdict.simulation_verdict(result).status == "fail"
    assert verdict.maker_verdict(result).status == "pass"
    assert verdict.disagreements(result) == [RULE]
    show_summary(result)
    assert "The two disagree.\n  Sm = 1.2; Sf = 1.5\n" in capsys.readouterr().out


def test_a_value_just_over_its_limit_does_not_read_as_equal():
    assert verdict.value_and_limit(replace(HOT, value=90.02)) == ("90.02 °C", "90 °C")


def test_the_terminal_names_every_check_and_assumption_and_takes_text_as_text(result, capsys):
    show_summary(result)
    out = capsys.readouterr().out
    assert out.startswith("PASS  [bold]A :smile:  [2J\n")
    words = " ".join(out.lower().split())
    assumed = [
        each.name.partition(".")[2] for each in result.parameters if each.origin == "assumed"
    ]
    assert assumed
    assert all(name.lower() in words for name in [*assumed, *(c.title for c in result.checks)])
