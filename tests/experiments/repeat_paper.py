#!/usr/bin/python3
"""Repeats the paper's experiments: prints its tables as Markdown, and draws its figures."""

import argparse
import sys
from pathlib import Path

import hull_convergence
import known_density
import order_effect
import published
from study import Study, StudyFailed

EXPERIMENTS = {"hulls": hull_convergence.report, "entries": order_effect.report_entries,
               "tables": known_density.report_tables, "density": known_density.report_density,
               "orders": order_effect.report_solutions}


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:8} {report.__doc__}" for name, report in EXPERIMENTS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"experiments:\n{listing}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("experiments", nargs="*", metavar="EXPERIMENT", help="default: all")
    parser.add_argument("--steps", default="6400,1600,400", metavar="N0,N1,...",
                        help="the most steps on M0, M1 and so on; the paper has 6400 on each of "
                        "four meshes (default: %(default)s)")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[2] / "build")
    parser.add_argument("--out", type=Path, help="for figures and runs (default: BUILD/paper)")
    parser.add_argument("--reuse", action="store_true", help="do not repeat the runs kept in OUT")
    parser.add_argument("--threads", type=int, default=1, help="default: 1, as in the paper")
    parser.add_argument("--peer", type=Path, help="a checkout of github.com/johtausch/welle, "
                        "which holds the data of the paper's figures, to show beside ours")
    arguments = parser.parse_args()
    for name in arguments.experiments:
        if name not in EXPERIMENTS:
            parser.error(f"there is no experiment '{name}'")
    words = arguments.steps.split(",")
    if len(words) > published.MESHES or not set(words) <= set(map(str, published.STEPS)):
        parser.error(f"--steps takes up to {published.MESHES} of {published.STEPS}")
    arguments.steps = [int(word) for word in words]
    if not (arguments.build / "bin" / "tdbem").exists():
        parser.error(f"{arguments.build} is not a build of tdbem")
    if arguments.peer and not (arguments.peer / "Data").is_dir():
        parser.error(f"{arguments.peer} has no folder Data")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    study = Study(arguments.build, arguments.out or arguments.build / "paper", arguments.steps,
                  arguments.threads, arguments.reuse, arguments.peer)
    try:
        study.out.mkdir(parents=True, exist_ok=True)
        for name in arguments.experiments or EXPERIMENTS:
            report = EXPERIMENTS[name]
            print(f"## {report.__doc__}\n\n{report(study)}\n", flush=True)
    except (StudyFailed, OSError) as failure:
        print(failure, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
