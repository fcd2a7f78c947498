"""The ``coursekit`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from coursekit import __version__

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Examples
    --------
    >>> main(["refresh", "no-such-notebook.ipynb"])
    1
    """
    parser = argparse.ArgumentParser(prog="coursekit", description="Tools for the course.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for add in (_add_record, _add_refresh):
        add(commands)
    options = parser.parse_args(arguments)
    if getattr(options, "timeout", 1) < 1:
        parser.error(f"--timeout must be at least 1, got {options.timeout}")
    try:
        return int(options.run(options))
    except (OSError, ValueError) as error:
        print(f"coursekit {options.command}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _add_record(commands: Any) -> None:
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
    record.set_defaults(run=_record)


def _record(options: argparse.Namespace) -> int:
    from coursekit.data import record_log  # NumPy is slow to load

    record_log(options.file, options.seed, options.requests, options.load)
    print(f"{options.file}: {options.requests} requests")
    return 0


def _add_refresh(commands: Any) -> None:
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
    from coursekit.cli._refresh import RefreshError, refresh  # nbclient is slow to load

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
