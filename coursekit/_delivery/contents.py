"""Lets JupyterLab open a notebook from an earlier release without showing errors.

Such a notebook has "Error displaying widget: model not found" in place of each explorer. start.py
and `coursekit lab` give JupyterLab the class below, which rearranges those outputs on their way
to the browser. The file itself does not change until the student saves it.
"""

from __future__ import annotations

import nbformat
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

from coursekit._saved_explorers import upgraded
from coursekit._types import Keywords


class UpgradingFileManager(AsyncLargeFileManager):
    """Jupyter's usual access to files, except that it upgrades the explorers in a notebook."""

    async def get(self, *arguments: object, **options: object) -> Keywords:
        """Return Jupyter's description of a file or a folder, with its content if asked for."""
        model: Keywords = await super().get(*arguments, **options)  # type: ignore[no-untyped-call]
        if model["type"] == "notebook" and model["content"]:
            for cell in model["content"]["cells"]:
                if cell.get("outputs"):
                    cell["outputs"] = nbformat.from_dict(upgraded(cell["outputs"]))
        return model
