"""The ``coursekit`` command."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from coursekit import __version__
from coursekit._delivery.copies import copy_course, course_folder, find_lecture
from coursekit._delivery.doctor import examine
from coursekit._delivery.lab import open_lab
from coursekit._files import explain
from coursekit.cli import _exam, _marking
from coursekit.cli._common import Commands, chapter_numbers, plain_warnings, user_path

__all__ = ["main"]

_OTHERWISE = """
If an explorer is still only a picture, or says "model not found":
- Run its cell. Controls need a running kernel, each time that the notebook is opened.
- After installing anything, restart JupyterLab itself, and reload the page.
- Run `import sys; sys.prefix` in the notebook. If it is not the folder above, change the kernel.
- A preview, as on GitHub or in an exported page, has no kernel, and shows pictures only."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Examples
    --------
    >>> main(["refresh", "no-such-notebook.ipynb"])
    1
    """
    if isinstance(sys.stdout, io.TextIOWrapper):  # a folder's name may not fit the output's code
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="coursekit", description="Tools for the course.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for add in (_add_lab, _add_doctor, _add_present, _add_export, _add_record, _add_refresh):
        add(commands)
    _marking.add_assign(commands)
    _exam.add_exam(commands)
    _marking.add_mark(commands)
    _marking.add_rehearse(commands)
    options = parser.parse_args(arguments)
    if getattr(options, "timeout", 1) < 1:
        parser.error(f"--timeout must be at least 1, got {options.timeout}")
    try:
        return int(options.run(options))
    except (OSError, ValueError) as error:
        print(f"coursekit {options.command}: {explain(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _add_lab(commands: Commands) -> None:
    lab = commands.add_parser(
        "lab",
        help="put the course in a folder, and open JupyterLab there",
        description="Run again after an upgrade, it adds what is new. It never touches a notebook "
        "that you have changed: the newer version goes beside it.",
    )
    lab.add_argument(
        "folder",
        nargs="?",
        type=user_path,
        default="simulation-course",
        help="(default: %(default)s)",
    )
    lab.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")
    lab.add_argument("--no-browser", action="store_true", help="print its address instead")
    lab.add_argument("--port", type=int, help="for JupyterLab")
    lab.set_defaults(run=_run_lab)


def _run_lab(options: argparse.Namespace) -> int:
    for line in copy_course(course_folder(), options.folder):
        print(line)
    print(f"The course is in {options.folder.resolve()}")
    return (
        0 if options.copy_only else open_lab(options.folder, options.port, not options.no_browser)
    )


def _add_doctor(commands: Commands) -> None:
    parser = commands.add_parser("doctor", help="find out why explorers have no controls")
    parser.set_defaults(run=_run_doctor)


def _run_doctor(_options: argparse.Namespace) -> int:
    print(f"The course is installed in {sys.prefix}")
    findings = examine()
    for good, text in findings:
        print(f"{'ok     ' if good else 'PROBLEM'} {text}")
    print(_OTHERWISE)
    return int(not all(good for good, _ in findings))


def _add_present(commands: Commands) -> None:
    parser = commands.add_parser(
        "present",
        help="open a lecture in the browser, with its explorers live",
        description="It needs no network, listens on this machine only, and never changes the "
        "notebook. In the deck, S opens the speaker's notes in a second window.",
    )
    parser.add_argument("lecture", help="a number from 1 to 12, or any notebook")
    parser.add_argument("--no-browser", action="store_true", help="only print its address")
    parser.add_argument("--port", type=int, help="(default: the first that is free from 8866)")
    parser.set_defaults(run=_run_present)


def _run_present(options: argparse.Namespace) -> int:
    from coursekit.publishing import present  # nbconvert is slow to load

    path = find_lecture(options.lecture)
    with plain_warnings():
        present(path, port=options.port, browser=not options.no_browser)
    return 0


def _add_export(commands: Commands) -> None:
    export = commands.add_parser(
        "export",
        help="write the course as a book, with the lectures",
        description="The pages show the notebooks' stored outputs, and need no network. Only files "
        "that this command made are ever replaced or removed.",
    )
    export.add_argument("folder", type=user_path)
    export.add_argument("--slides", action="store_true", help="also write a deck for each chapter")
    export.add_argument("--pdf", action="store_true", help="also print the book and the handouts")
    export.add_argument("--no-solutions", action="store_true", help="leave out answers and notes")
    export.add_argument(
        "--notebooks", type=user_path, help="a folder with your own copy of the course"
    )
    export.add_argument(
        "--chapters",
        type=chapter_numbers,
        help="only these chapters and their lectures, as in 00-02,05,07",
    )
    export.set_defaults(run=_run_export)


def _run_export(options: argparse.Namespace) -> int:
    from coursekit.publishing import export  # nbconvert is slow to load

    source = options.notebooks or course_folder()
    wanted = {"solutions": not options.no_solutions, "slides": options.slides, "pdf": options.pdf}
    with plain_warnings():
        count = export(source, options.folder, chapters=options.chapters, **wanted)
    print(f"{count} pages. Open {options.folder.resolve() / 'index.html'}")
    return 0


def _add_record(commands: Commands) -> None:
    record = commands.add_parser(
        "record",
        help="measure a real queue on this machine, for chapter 21",
        description="Compress files of Python's standard library under a Poisson stream of "
        "requests, and log each arrival, start and finish. It takes about half a minute.",
    )
    record.add_argument("file", type=Path, help="a CSV file, which must not exist yet")
    for name, default in [("requests", 4000), ("load", 0.7), ("seed", 1)]:
        record.add_argument(
            f"--{name}", type=type(default), default=default, help="(default: %(default)s)"
        )
    record.set_defaults(run=_run_record)


def _run_record(options: argparse.Namespace) -> int:
    from coursekit.data import record_log  # NumPy is slow to load

    record_log(options.file, options.seed, options.requests, options.load)
    print(f"{options.file}: {options.requests} requests")
    return 0


def _add_refresh(commands: Commands) -> None:
    refresh = commands.add_parser(
        "refresh",
        help="re-run notebooks and clean them for committing",
        description="Run each notebook in a fresh kernel and store its outputs, without widget "
        "state or timings. The text of the cells is never changed, and a notebook that fails is "
        "left as it was.",
    )
    refresh.add_argument("paths", nargs="+", type=Path, help="notebooks, or folders of them")
    refresh.add_argument(
        "--timeout", type=int, default=120, help="seconds for each cell (default: %(default)s)"
    )
    refresh.set_defaults(run=_refresh_all)


def _refresh_all(options: argparse.Namespace) -> int:
    from coursekit.publishing import RefreshError, refresh  # nbclient is slow to load

    status = 0
    for path in options.paths:
        # A folder without notebooks is passed on as it is, to be reported.
        for notebook in (path.is_dir() and sorted(path.glob("*.ipynb"))) or [path]:
            try:
                changed = refresh(notebook, options.timeout)
                print(f"{notebook}: {'updated' if changed else 'unchanged'}")
            except RefreshError as error:
                print(f"{notebook}: {error}", file=sys.stderr)
                status = 1
    return status
