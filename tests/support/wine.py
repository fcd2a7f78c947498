"""Running the Windows build of Python on Linux, under Wine."""

import contextlib
import os
import shutil
import subprocess
from pathlib import PureWindowsPath

from tests.support.installing import clean_variables, run

_ASSEMBLER, _LINKER = "x86_64-w64-mingw32-as", "x86_64-w64-mingw32-ld"
MISSING_PROGRAMS = [name for name in ("wine", "micromamba", _LINKER) if not shutil.which(name)]

# Windows' Python fails under Wine if its input or its output is a file, so both go through pipes.
_THROUGH_PIPES = ["bash", "-o", "pipefail", "-c", 'true | wine "$@" 2>&1 | cat', "wine"]


def windows_path(path):
    """Return a path as Wine's programs see it: the Linux disk is their drive Z."""
    return str(PureWindowsPath("Z:", path))


class Windows:
    """A new Wine installation in ``folder``, with Python. It shares nothing with the user's own."""

    def __init__(self, folder):
        self.folder = folder
        self.python = folder / "python" / "python.exe"
        libraries = [folder / "python", folder / "python" / "Library" / "bin"]
        self.variables = clean_variables() | {
            "WINEPREFIX": str(folder / "wine"),
            "WINEPATH": ";".join(map(windows_path, libraries)),
            "WINEDEBUG": "-all",
            # No .NET and no web browser. NumPy needs the C runtime that comes with Python.
            "WINEDLLOVERRIDES": "mscoree,mshtml=;ucrtbase=n,b",
        }

    def install(self):
        # Python 3.12 asks Windows for its version in a way that Wine 8 does not support.
        package = ["--platform=win-64", "--channel=conda-forge", "python=3.11"]
        run("micromamba", "create", "--yes", "--prefix=./python", *package, cwd=self.folder)
        self._configure("wine", "wineboot", "--init")
        self._configure("wine", "winecfg", "-v", "win10")
        self._add_random_number_library()

    def _add_random_number_library(self):
        """Packages written in Rust call ProcessPrng. Wine 8 has it only under an older name."""
        library = self.folder / "wine/drive_c/windows/system32/bcryptprimitives.dll"
        if library.exists():
            return
        (self.folder / "alias.def").write_text("EXPORTS ProcessPrng=advapi32.SystemFunction036\n")
        run(_ASSEMBLER, "-o", "nothing.o", os.devnull, cwd=self.folder)
        linking = [_LINKER, "--shared", "--entry=0", "-o", library, "nothing.o", "alias.def"]
        run(*linking, cwd=self.folder)

    def _configure(self, *command):
        # Not into pipes, which Wine's services would keep open after the command has ended.
        nowhere = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(command, env=self.variables, check=True, **nowhere)

    def command(self, *arguments):
        """Return the Linux command that runs a Windows program."""
        return [*_THROUGH_PIPES, *map(str, arguments)]

    def run(self, *arguments, cwd):
        """Run a Windows program, which must succeed, and return all that it printed."""
        command = self.command(*arguments)
        done = subprocess.run(command, cwd=cwd, env=self.variables, capture_output=True)
        printed = done.stdout.decode("cp1252", errors="replace")
        assert done.returncode == 0, printed
        return printed

    def switch_off(self):
        """End every program of this installation."""
        with contextlib.suppress(subprocess.CalledProcessError):  # none was running
            self._configure("wineserver", "--kill")
        self._configure("wineserver", "--wait")
