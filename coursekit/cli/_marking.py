"""The commands ``assign``, ``mark`` and ``rehearse``."""

from __future__ import annotations

import argparse
import sys
from collections import Counter

from coursekit.cli._common import Commands, plain_warnings, printable, user_path


def add_assign(commands: Commands) -> None:
    """Add ``coursekit assign``."""
    parser = commands.add_parser(
        "assign",
        help="make a handout for each student or pair, each with its own variant",
        description="Run it again to add late students, to split a pair, to give out resits, or "
        "after correcting a question. It never changes anyone's variant.",
    )
    parser.add_argument(
        "assignment", help="generators, variates, queues or project; or your own master notebook"
    )
    parser.add_argument(
        "class_list", type=user_path, help="ids and names, or a sheet from Moodle or Canvas"
    )
    parser.add_argument("term", type=user_path, help="a folder that students cannot read")
    parser.add_argument("--pairs", metavar="COLUMN", help='who works together (default: "pair")')
    parser.add_argument(
        "--reissue", action="store_true", help="rewrite handouts whose wording has changed"
    )
    parser.set_defaults(run=_run_assign)


def _run_assign(options: argparse.Namespace) -> int:
    from coursekit.marking import assign  # NumPy is slow to load

    with plain_warnings():
        new = assign(
            options.assignment,
            options.class_list,
            options.term,
            pairs=options.pairs,
            reissue=options.reissue,
        )
    noun = "handout" if len(new) == 1 else "handouts"
    print(f"{len(new)} new {noun} in {options.term / 'handouts'}")
    return 0


def add_mark(commands: Commands) -> None:
    """Add ``coursekit mark``."""
    parser = commands.add_parser(
        "mark",
        help="mark a class, and write the marks and the feedback",
        description="Results are stored, so the marking resumes after an interruption, and late "
        "work can be given by itself. Submissions are never changed.",
    )
    parser.add_argument("term", type=user_path, help="the folder that assign or exam made")
    parser.add_argument(
        "hand_ins",
        type=user_path,
        nargs="?",
        help="the submissions, as a folder or a zip archive; leave it out to add up again after "
        "editing written.csv or adjustments.csv",
    )
    add = parser.add_argument
    add("--assignment", metavar="NAME", help="needed if the submissions do not show the assignment")
    add("--gradebook", metavar="FILE", type=user_path, help="a fresh sheet from Moodle or Canvas")
    add("--column", metavar="TITLE", help="the assignment's column in a Canvas sheet")
    add(
        "--seconds",
        type=float,
        help="the limit for each Python statement (default: the last value, or 30)",
    )
    add("--jobs", type=int, help="submissions to run at once (default: one on each core)")
    add("--again", action="store_true", help="run the submissions afresh, ignoring stored results")
    add("--split", action="store_true", help="give each written question its own sheet of marks")
    add("--no-sandbox", action="store_true", help="let students' code run with all your rights")
    parser.set_defaults(run=_run_mark)


def _run_mark(options: argparse.Namespace) -> int:
    from coursekit.marking import mark  # NumPy is slow to load

    names = ("assignment", "gradebook", "column", "seconds", "jobs", "again", "split")
    given = {name: getattr(options, name) for name in names}
    try:
        with plain_warnings():
            marks = mark(options.term, options.hand_ins, sandbox=not options.no_sandbox, **given)
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        raise
    for name in dict.fromkeys(row.assignment for row in marks):
        rows = [row for row in marks if row.assignment == name]
        for row in rows:
            if row.flags:
                print(printable(f"{row.name} ({row.id}): {row.flags}"))
        counts = Counter(row.status for row in rows)
        print(f"{name}: {', '.join(f'{n} {status}' for status, n in sorted(counts.items()))}")
        if counts["provisional"]:
            is_split = any((options.term / name).glob("written_q*.csv"))
            sheets = options.term / name / ("written*.csv" if is_split else "written.csv")
            print(f"Some answers are waiting for your marks, in {sheets}")
        print(f"Open {options.term / name / 'results.html'}")
    print(f"The marks are in {options.term / 'marks.csv'} and {options.term / 'final.csv'}")
    return 0


def add_rehearse(commands: Commands) -> None:
    """Add ``coursekit rehearse``."""
    parser = commands.add_parser(
        "rehearse",
        help="for a student: run your notebook as the marker will",
        description="It reports missing answers, unavailable packages and slow cells. It gives no "
        "marks, and does not change the notebook. The exit status is 1 if it finds a problem.",
    )
    parser.add_argument("notebook", type=user_path, help="your handout, with your answers in it")
    parser.set_defaults(run=_run_rehearse)


def _run_rehearse(options: argparse.Namespace) -> int:
    from coursekit.marking import rehearse  # NumPy is slow to load

    rehearsal = rehearse(options.notebook)
    print(rehearsal)
    return 1 if rehearsal.problems else 0
