"""Make an editable install point at the checkout through a package, and not a .pth file.

Python reads a .pth file in the locale's encoding, so it can misread a path with an accent, or even
fail to start. It also skips a .pth file that iCloud has marked as hidden.
"""

import os
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.builders.wheel import WheelBuilderConfig

# The path is written as bytes, so that it names the same folder in any locale.
POINTER = '''"""Stands in for the package in the checkout. Written by its hatch_build.py."""

import os
import sys
from importlib import machinery, util

checkout = os.fsdecode({checkout!r})
spec = machinery.PathFinder.find_spec(__name__, [checkout])
if spec is None or spec.origin is None:
    raise ImportError(f"the course is no longer in {{checkout}}: install it again")
sys.modules[__name__] = package = util.module_from_spec(spec)
spec.loader.exec_module(package)
'''


class PointAtCheckout(BuildHookInterface[WheelBuilderConfig]):
    """In an editable wheel, put the pointer in place of the package and its notebooks."""

    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        """Choose the wheel's files."""
        if version == "editable":
            self._folder = tempfile.TemporaryDirectory()  # deleted when the build ends
            pointer = Path(self._folder.name, "pointer.py")
            pointer.write_text(POINTER.format(checkout=os.fsencode(self.root)), encoding="ascii")
            build_data["force_include_editable"] = {str(pointer): "coursekit/__init__.py"}
