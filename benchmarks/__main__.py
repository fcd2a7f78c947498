"""Run the benchmarks: ``python benchmarks`` for all, or ``python benchmarks fifo events``.

Each gets a process of its own, so that none inherits another's memory or caches.
"""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parent


def main(chosen: list[str]) -> int:
    """Run those that are chosen, and return 1 if any of them fails."""
    names = sorted({path.stem for path in FOLDER.glob("*.py")} - {"__main__", "peers", "timing"})
    if unknown := set(chosen) - set(names):
        sys.exit(f"There is no benchmark {unknown.pop()!r}. They are: {', '.join(names)}")
    failed = False
    for name in chosen or names:
        print(f"\n== {name}", flush=True)
        failed |= subprocess.run([sys.executable, FOLDER / f"{name}.py"]).returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
