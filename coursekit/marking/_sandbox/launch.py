"""The command that starts Python for a submission, in bubblewrap or without it."""

from __future__ import annotations

import os
import re
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import coursekit
from coursekit.marking._sandbox import limits

_PACKAGE = Path(coursekit.__file__).parent
_SYSTEM = ("/usr", "/bin", "/lib", "/lib32", "/lib64", "/etc/alternatives", "/etc/ld.so.cache")
# Python must import this copy of coursekit, even if another copy is installed.
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); import coursekit; del sys.path[0]; "
    "from coursekit.marking._sandbox.inside import serve; serve()"
)
# Linux follows at most this many symbolic links.
_MOST_LINKS = 40
_APPARMOR = (
    ". On Ubuntu 24.04 and later, AppArmor stops bubblewrap unless it has a profile. "
    'docs/marking.md gives one, under "The sandbox"'
)
_SETTINGS = {
    # Without this, the order of a set of strings would change from run to run.
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "PYTHONDONTWRITEBYTECODE": "1",
    "MPLBACKEND": "Agg",
    "TQDM_DISABLE": "1",
    "JOBLIB_MULTIPROCESSING": "0",
    **dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}


@dataclass(frozen=True)
class Sandbox:
    """How to start a submission's Python. With no ``wrapper``, nothing confines it."""

    wrapper: tuple[str, ...] = ()

    def start(self, scratch: Path) -> subprocess.Popen[bytes]:
        """Start the Python process. Without a sandbox, it works in the empty folder ``scratch``."""
        python = [sys.executable, "-P", "-c", _START, str(_PACKAGE.parent)]
        return subprocess.Popen(
            [*self.wrapper, *python],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=scratch,
            env=self._environment(scratch),
            # Ctrl-C must reach only the marker. Otherwise it would look like a crash of the
            # student's code.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def _environment(self, scratch: Path) -> dict[str, str]:
        import matplotlib  # slow to load

        # Matplotlib would take several seconds to rebuild its list of fonts.
        fonts = Path(matplotlib.get_cachedir()).glob("fontlist*.json")
        own = {
            "COURSEKIT_FONTS": os.pathsep.join(map(str, fonts)),
            "PYTHONUSERBASE": site.getuserbase(),
            limits.RUNNING: "sandbox" if self.wrapper else "unconfined",
        }
        if self.wrapper:
            return {"PATH": os.defpath, "HOME": "/tmp", "MPLCONFIGDIR": "/tmp", **own, **_SETTINGS}
        return {**os.environ, "MPLCONFIGDIR": str(scratch), **own, **_SETTINGS}


def bubblewrap(hidden: Iterable[Path]) -> Sandbox:
    """Return a sandbox that sees Python and the course, but none of ``hidden``, or say why not."""
    if not (program := shutil.which("bwrap")):
        remedy = "install the package bubblewrap" if sys.platform == "linux" else "mark on Linux"
        raise _refusal(f"bubblewrap (bwrap) is not installed: {remedy}")
    visible = [path for path in dict.fromkeys(_needed()) if path.exists()]
    usage = subprocess.run([program, "--help"], capture_output=True, text=True).stdout
    size = ["--size", str(limits.FILES)] if "--size" in usage else []
    command = [program, "--unshare-all", "--die-with-parent", "--cap-drop", "ALL"]
    # multiprocessing keeps its locks in /dev/shm.
    command += ["--proc", "/proc", "--dev", "/dev", *size, "--tmpfs", "/dev/shm"]
    command += ["--remount-ro", "/dev", *size, "--tmpfs", "/tmp"]
    for path in visible:
        command += ["--ro-bind", str(path), str(path)]
    command += [*_links_to_python(visible), *_covers(hidden, visible)]
    command += ["--remount-ro", "/", "--chdir", "/tmp"]
    trial = subprocess.run([*command, sys.executable, "-c", ""], capture_output=True, text=True)
    if trial.returncode:
        said = trial.stderr.strip()
        remedy = _APPARMOR if re.search("uid map|RTM_NEWADDR|namespace", said) else ""
        raise _refusal(f"bubblewrap does not work here ({said}){remedy}")
    return Sandbox(tuple(command))


def _links_to_python(visible: list[Path]) -> Iterator[str]:
    """Yield the options that recreate the links between our Python's name and its real file.

    An environment that uv or pipx has made reaches Python through links in other folders.
    """
    link = Path(sys.executable)
    for _ in range(_MOST_LINKS):
        if not link.is_symlink():
            break
        link = Path(os.path.normpath(link.parent / link.readlink()))
        if not any(map(link.is_relative_to, visible)):
            real = link.resolve()
            yield from ("--symlink" if real != link else "--ro-bind", str(real), str(link))
            break


def _refusal(reason: str) -> OSError:
    return OSError(
        f"{reason}. Without a sandbox, students' code could read or change any file of yours, the "
        "secret and the marks too, and use the network. If you accept that, give --no-sandbox"
    )


def _needed() -> Iterator[Path]:
    """Yield the paths that Python needs. Its whole folder might hold the lecturer's files too."""
    import matplotlib  # slow to load

    yield from map(Path, _SYSTEM)
    for prefix in (sys.base_prefix, sys.prefix):
        for folder in {Path(prefix), Path(prefix).resolve()}:
            yield from (folder / part for part in ("bin", "lib", "lib64", "pyvenv.cfg"))
    if site.ENABLE_USER_SITE:
        yield Path(site.getusersitepackages())
    yield _PACKAGE
    yield from Path(matplotlib.get_cachedir()).glob("fontlist*.json")


def _covers(hidden: Iterable[Path], visible: list[Path]) -> Iterator[str]:
    """Yield the options that hide each secret path which lies inside a visible folder."""
    covered: list[Path] = []
    for secret in sorted(path.resolve() for path in hidden if path.exists()):
        for shown in visible:
            if not secret.is_relative_to(shown.resolve()):
                continue
            place = shown / secret.relative_to(shown.resolve())
            if not any(map(place.is_relative_to, covered)):
                covered.append(place)
                if secret.is_dir():
                    yield from ("--tmpfs", str(place), "--remount-ro", str(place))
                else:
                    yield from ("--ro-bind", os.devnull, str(place))
