"""twin replay SCENARIO LOG."""

import argparse
from pathlib import Path

import twin
from twin.cli.arguments import add_log, add_out, add_scenario, load_scenario, out_folder
from twin.cli.output import print_result
from twin.cli.progress import progress_bar
from twin.report.results import RESULT_FILES
from twin.report.wording import printable


def configure(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    add_log(parser)
    add_out(parser, "results/<scenario>-replay")
    parser.add_argument(
        "--state",
        type=Path,
        metavar="FILE",
        help="continue from this file if it exists, and update it for the next log",
    )


def execute(args: argparse.Namespace) -> int:
    scenario = load_scenario(args)
    inputs = filter(None, (args.log, args.state))
    folder = out_folder(args, f"{args.scenario.stem}-replay", RESULT_FILES, inputs)

    with progress_bar("Replaying") as progress:
        result = twin.replay(scenario, args.log, state=args.state, progress=progress)
    if folder:
        from twin.report.replay import write_replay

        write_replay(result, folder)
    print_result(result, folder, args.json)
    if args.state and not args.json:
        print(f"State:  {printable(args.state)}")
    return 1 if result.verdict == "fail" else 0
