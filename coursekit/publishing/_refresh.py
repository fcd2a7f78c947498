"""Re-running a notebook, and cleaning it so that it opens on pictures and diffs stay small."""

from __future__ import annotations

import os
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from coursekit import _checks
from coursekit._delivery.kernel import without_event_loop_warning
from coursekit._files import explain, write_whole
from coursekit._saved_explorers import WIDGET

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
_PASSING_STATE = ("execution", "collapsed", "scrolled", "trusted")


class RefreshError(ValueError):
    """The notebook could not be refreshed, and has been left as it was."""


def refresh(path: str | Path, timeout: int = 120) -> bool:
    """Run a notebook in a fresh kernel, store its outputs, and tell whether its file changed.

    The text of the cells is never altered. Each cell may take ``timeout`` seconds.

    Raises
    ------
    RefreshError
        If a cell fails. The file is then left as it was.

    Examples
    --------
    >>> refresh("no-such-notebook.ipynb")
    Traceback (most recent call last):
    coursekit.publishing._refresh.RefreshError: no such file
    """
    path, timeout = Path(path), _checks.integer("timeout", timeout, low=1)
    if not path.is_file():
        raise RefreshError("no notebook in this folder" if path.is_dir() else "no such file")
    try:
        before = path.read_bytes()
        notebook = parse(before)
        _run(notebook, path.parent, timeout)
        clean(notebook)
        after = (nbformat.writes(notebook) + "\n").encode()
        if path.read_bytes() != before:
            raise RefreshError("it was saved by something else during the run; run this again")
        if after != before:
            write_whole(path.resolve(), after)
    except OSError as error:
        raise RefreshError(f"cannot read or write it: {explain(error)}") from error
    return after != before


def parse(content: bytes) -> NotebookNode:
    """Return the notebook in a file's content."""
    try:
        notebook = nbformat.reads(content.decode("utf-8-sig"), as_version=4)
        nbformat.validate(notebook)
    except Exception as error:  # nbformat has a different error for each kind of damage
        raise RefreshError(f"not a notebook: {str(error).splitlines()[0]}") from error
    return notebook


@without_event_loop_warning()
def _run(notebook: NotebookNode, folder: Path, timeout: int) -> None:
    # With no folders to search, "python3" is this very interpreter, and not another installation.
    kernels = KernelSpecManager(kernel_dirs=[])
    client = NotebookClient(
        notebook,
        km=AsyncKernelManager(kernel_name="python3", kernel_spec_manager=kernels),
        timeout=timeout,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
        resources={"metadata": {"path": str(folder)}},
    )
    try:
        # A progress bar would make the output depend on the speed of the machine.
        client.execute(cleanup_kc=True, env=os.environ | {"TQDM_DISABLE": "1"})
    except CellExecutionError as error:
        where = f"code cell {client.code_cells_executed}"
        raise RefreshError(f"{where} raised {error.ename}: {error.evalue}") from error
    except CellTimeoutError as error:
        where = f"code cell {client.code_cells_executed}"
        raise RefreshError(f"{where} was still running after {timeout} s (--timeout)") from error
    except DeadKernelError as error:
        raise RefreshError(f"the kernel died in code cell {client.code_cells_executed}") from error


def clean(notebook: NotebookNode) -> None:
    """Remove whatever belongs to one run or to one machine."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(kernelspec=KERNEL, language_info={"name": "python"})
    for cell in notebook.cells:
        for key in _PASSING_STATE:
            cell.metadata.pop(key, None)
        if "outputs" in cell:
            # A widget is of no use without its kernel, and its id would change at every run.
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET, None)
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
