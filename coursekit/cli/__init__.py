"""The ``coursekit`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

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
    options = parser.parse_args(arguments)
    if options.timeout < 1:
        parser.error(f"--timeout must be at least 1, got {options.timeout}")
    return _refresh_all(options.paths, options.timeout)


def _refresh_all(paths: list[Path], timeout: int) -> int:
    from coursekit.cli._refresh import RefreshError, refresh  # nbclient is slow to load

    status = 0
    for path in paths:
        # A folder without notebooks is passed on as it is, to be reported.
        for notebook in (path.is_dir() and sorted(path.glob("*.ipynb"))) or [path]:
            try:
                print(f"{notebook}: {'updated' if refresh(notebook, timeout) else 'unchanged'}")
            except RefreshError as error:
                print(f"{notebook}: {error}", file=sys.stderr)
                status = 1
    return status
