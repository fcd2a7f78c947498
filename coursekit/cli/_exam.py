"""The command ``exam``."""

from __future__ import annotations

import argparse
from pathlib import Path

from coursekit.cli._common import Commands, chapter_numbers, plain_warnings, printable, user_path


def add_exam(commands: Commands) -> None:
    """Add ``coursekit exam``."""
    parser = commands.add_parser(
        "exam",
        help="print a written exam: a named paper for each student, and the keys",
        description="A new exam needs --chapters and --minutes, or else --pick. Run the command "
        "again to add late students or resits. That changes no paper, and needs no options.",
        epilog="Example: coursekit exam midterm class.csv term --chapters 00-11 --minutes 90",
    )
    add = parser.add_argument
    add("name", nargs="?", help="the exam's name, such as midterm")
    add(
        "class_list",
        nargs="?",
        type=user_path,
        help="the students' ids and names, in the order in which they will sit",
    )
    add("term", nargs="?", type=user_path, help="a folder that students cannot read")
    add(
        "--chapters",
        type=chapter_numbers,
        action="extend",
        help="the chapters to choose questions from, as in 00-05,07",
    )
    add("--minutes", type=int, help="the time that the students are allowed")
    add(
        "--pick",
        metavar="NAMES",
        type=_names,
        action="extend",
        help="the names of questions to use, as in warm_up,low_bits",
    )
    add(
        "--questions",
        metavar="FOLDER",
        type=user_path,
        action="append",
        help="where the question files are; repeat it for several folders (default: "
        "solutions/exam_questions in your checkout)",
    )
    add("--versions", type=int, help="the number of different papers, up to 12 (default: 4)")
    add("--notice", metavar="TEXT", help="text for the front page, such as the date")
    add("--reissue", action="store_true", help="make the exam again, after you change a question")
    add(
        "--list",
        action="store_true",
        help="list the available questions, and make no exam; --chapters shortens the list",
    )
    parser.set_defaults(run=_run_exam)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _run_exam(options: argparse.Namespace) -> int:
    from coursekit.marking import exam  # NumPy is slow to load.

    if options.list:
        _list_questions(options.questions, options.chapters)
        return 0
    if options.term is None:
        raise ValueError(
            "give the exam's name, the class list and the term's folder, as in: coursekit exam "
            "midterm class.csv term --chapters 00-11 --minutes 90"
        )
    names = ("chapters", "minutes", "pick", "questions", "versions", "notice", "reissue")
    given = {name: getattr(options, name) for name in names}
    with plain_warnings():
        print(exam(options.name, options.class_list, options.term, **given))
    return 0


def _list_questions(places: list[Path] | None, chapters: list[int] | None) -> None:
    from coursekit.marking import read_questions  # NumPy is slow to load.

    questions = read_questions(places)
    width = max(map(len, questions))
    print(f"{'Name':{width}}  Chapters  Minutes  Kind       Title")
    for name, each in questions.items():
        if chapters is None or set(each.chapters) <= set(chapters):
            needs = ",".join(f"{number:02}" for number in each.chapters)
            cells = f"{name:{width}}  {needs:8}  {each.minutes:7}  {each.kind:9}  {each.title}"
            print(printable(cells))
