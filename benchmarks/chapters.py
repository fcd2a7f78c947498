"""The time of each notebook, in a fresh kernel and counting its start."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

from timing import seconds

from coursekit import cli

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb")):
            time = seconds(partial(cli.main, ["refresh", str(shutil.copy(path, folder))]), 1)
            print(f"  {time:.0f} s (target: under 20)")
