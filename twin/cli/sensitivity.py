"""twin sensitivity SCENARIO."""

import argparse
from functools import partial

import twin
from twin.cli.arguments import add_scenario, load_scenario
from twin.cli.what_if import add_options, exit_status, run_study, study_folder


def configure(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    add_options(parser, "sensitivity")


def execute(args: argparse.Namespace) -> int:
    scenario = load_scenario(args)
    folder = study_folder(args, args.scenario)

    found = run_study(args, folder, "Varying the parameters", partial(twin.sensitivity, scenario))
    ends = (case for effect in found.effects for case in (effect.low, effect.high))
    return exit_status((found.base, *ends))
