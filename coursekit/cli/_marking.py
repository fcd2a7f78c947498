"""The commands ``assign`` and ``mark``."""

from __future__ import annotations

import argparse
import re
import sys
from collections import Counter

from coursekit.cli._common import Commands, plain_warnings, user_path


def add_assign(commands: Commands) -> None:
    """Add ``coursekit assign``."""
    parser = commands.add_parser(
        "assign",
        help="make a handout for each student or pair, each with its own variant",
        description="Run again, it adds late students and changes nobody's variant.",
    )
    parser.add_argument(
        "assignment", help="generators, variates, queues or project; or your own master notebook"
    )
    parser.add_argument(
        "class_list", type=user_path, help="ids and names, or a sheet from Moodle or Canvas"
    )
    parser.add_argument("term", type=user_path, help="a folder that students cannot read")
    parser.add_argument("--pairs", metavar="COLUMN", help='who works together (default: "pair")')
    parser.set_defaults(run=_run_assign)


def _run_assign(options: argparse.Namespace) -> int:
    from coursekit.marking import assign  # NumPy is slow to load

    with plain_warnings():
        new = assign(options.assignment, options.class_list, options.term, pairs=options.pairs)
    print(f"{len(new)} new handout{'s' * (len(new) != 1)} in {options.term / 'handouts'}")
    return 0


def add_mark(commands: Commands) -> None:
    """Add ``coursekit mark``."""
    parser = commands.add_parser(
        "mark",
        help="mark a class, and write the marks and the feedback",
        description="What has been marked is kept, so it resumes after an interruption, and late "
        "work can be given by itself. Hand-ins are never changed.",
    )
    parser.add_argument("term", type=user_path, help="the folder that assign made")
    parser.add_argument(
        "hand_ins",
        type=user_path,
        nargs="?",
        help="a folder or a zip archive; leave it out to add up again, after editing written.csv",
    )
    add = parser.add_argument
    add("--assignment", metavar="NAME", help="if the hand-ins do not show which it is")
    add("--gradebook", metavar="FILE", type=user_path, help="a Moodle or Canvas sheet to fill in")
    add("--column", metavar="TITLE", help="the assignment's column in a Canvas sheet")
    add("--seconds", type=float, help="for each statement and each trial (at first: 30)")
    add("--jobs", type=int, help="hand-ins to run at once (default: one on each core)")
    add("--no-sandbox", action="store_true", help="let students' code run with all your rights")
    parser.set_defaults(run=_run_mark)


def _run_mark(options: argparse.Namespace) -> int:
    from coursekit.marking import mark  # NumPy is slow to load

    given = {
        x: getattr(options, x) for x in ("assignment", "gradebook", "column", "seconds", "jobs")
    }
    try:
        with plain_warnings():
            marks = mark(options.term, options.hand_ins, sandbox=not options.no_sandbox, **given)
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        raise
    for name in dict.fromkeys(row.assignment for row in marks):
        rows = [row for row in marks if row.assignment == name]
        for row in rows:
            if row.flags:  # a file's name could hold codes that a terminal would obey
                print(re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", f"{row.name} ({row.id}): {row.flags}"))
        counts = Counter(row.status for row in rows)
        print(f"{name}: {', '.join(f'{n} {status}' for status, n in sorted(counts.items()))}")
        if counts["provisional"]:
            print(f"Written answers await your marks, in {options.term / name / 'written.csv'}")
        print(f"Open {options.term / name / 'results.html'}")
    print(f"The marks are in {options.term / 'marks.csv'}")
    return 0
