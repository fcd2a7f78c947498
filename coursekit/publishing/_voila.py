"""A deck with a kernel behind it, so that its explorers are live.

The browser first gets the deck as it is stored, and can show it at once. Voilà then runs the cells
while the page is still loading, and each fresh result takes the place of the stored one.
"""

from __future__ import annotations

import asyncio
import json
import logging
import os
import secrets
import threading
import webbrowser
from pathlib import Path

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from nbformat import NotebookNode
from tornado.web import RequestHandler
from traitlets.config import Config
from voila.app import Voila

from coursekit import _checks
from coursekit._saved_explorers import WIDGET
from coursekit._typesetting.mathematics import with_drawings
from coursekit.publishing._decks import deck, shows_code
from coursekit.publishing._document import Document, outputs_to_show
from coursekit.publishing._links import for_a_slide
from coursekit.publishing._refresh import KERNEL
from coursekit.publishing._templates import FOLDER

CELL_SECONDS = 60  # after which a cell is interrupted, and the next one runs


def serve(path: Path, port: int | None, browser: bool) -> None:
    """Run the server until it is stopped."""
    os.environ["TQDM_DISABLE"] = "1"
    # A tab that an earlier lecture left open is refused many times, and that needs no message.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    server = _Server(config=_settings(path.resolve(), port))
    server.opens_browser = browser
    server.initialize([])
    server.start()


def _settings(path: Path, port: int | None) -> Config:
    settings = Config()
    settings.Voila.update(
        notebook_path=str(path),
        ip="127.0.0.1",
        open_browser=False,
        token=secrets.token_hex(24),
        config_file_paths=[],  # a voila.json that lies about must not open it to the network
        tornado_settings={"allow_remote_access": False, "ws_ping_interval": 0},
        log_level=logging.ERROR,
        **({} if port is None else {"port": port, "port_retries": 0}),
    )
    settings.VoilaConfiguration.update(
        allow_template_override="NO",
        allow_theme_override="NO",
        attempt_fix_notebook=False,
        show_tracebacks=True,
        file_allowlist=[],
        prelaunch_hook=_prepare,
        kernel_spec_manager_class=_ThisPython,
        resources={"open_lecture": lambda: _Lecture(path)},
    )
    settings.VoilaExporter.template_file = "live.html.j2"
    settings.VoilaExecutor.update(
        allow_errors=True,
        timeout=CELL_SECONDS,
        interrupt_on_timeout=True,
        coalesce_streams=True,
    )
    settings.MappingKernelManager.cull_idle_timeout = 60  # a kernel whose page has been closed
    return settings


class _QuietKernel(KernelSpec):
    def __init__(self, **fields: object) -> None:
        super().__init__(**fields)
        self.argv.append("--IPKernelApp.log_level=ERROR")


class _ThisPython(KernelSpecManager):
    """A manager that searches no folders, so that the kernel "python3" is always this Python."""

    def __init__(self, **options: object) -> None:
        super().__init__(kernel_dirs=[], kernel_spec_class=_QuietKernel, **options)


def _prepare(handler: RequestHandler, notebook: NotebookNode, cwd: str) -> None:
    """Get ready to send the deck. The speaker's window is the same page, but has no kernel."""
    notebook.metadata.update(kernelspec=KERNEL, is_for_speaker=handler.request.query == "speaker")
    # Reading this token sets a cookie. A page needs that cookie to stop its kernel when it closes.
    _ = handler.xsrf_token


class _Lecture:
    """What the template asks for. It is made at each load, so that a reload shows an edit."""

    def __init__(self, path: Path) -> None:
        self._document = Document(path)

    def opening(self) -> str:
        """Return the stored deck, left open for what is to follow."""
        with _checks.collected_warnings():
            return deck(self._document).rpartition("</body>")[0]

    def html(self, cell: NotebookNode) -> str:
        """Return a cell that has just run."""
        cell.outputs = outputs_to_show(cell)
        with _checks.collected_warnings():
            result = "".join(self._output(cell, output) for output in cell.outputs)
            html = self._document.html(cell, code=shows_code(cell), result=result)
            return with_drawings(for_a_slide(html, self._document.report))

    def _output(self, cell: NotebookNode, output: NotebookNode) -> str:
        still = self._document.output(cell, output)
        if WIDGET not in output.get("data", {}):
            return still
        view = {"output_type": "display_data", "data": {WIDGET: output.data[WIDGET]}}
        text = json.dumps(view | {"metadata": {}, "trusted": True}).replace("<", r"\u003c")
        # Voilà's script draws the widget beside each of these tags.
        tag = f'<script type="application/vnd.voila.cell-output+json">{text}</script>'
        return f'<div class="live"><div class="still">{still}</div><div>{tag}</div></div>'


class _Server(Voila):  # type: ignore[misc]
    opens_browser = True  # in place of Voilà's own way, which leaves out the token

    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(FOLDER))

    def listen(self) -> None:
        """Say where the lecture is, once a port has been found."""
        asyncio.get_event_loop().call_soon(self._announce)
        super().listen()

    def _announce(self) -> None:
        address = f"{self.connection_url}?token={self.token}"
        print(f"The lecture is at {address}\nPress Ctrl-C here to end it.", flush=True)
        if self.opens_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
