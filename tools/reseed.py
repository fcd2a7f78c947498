"""Run a chapter with all its seeds changed, to see which of its sentences still hold.

    python tools/reseed.py notebooks/17_transient_removal.ipynb 1 2 3

Each number gives one more run. What a cell prints is shown if any run differs from the stored one,
and each run's figures go on one sheet, in a temporary folder. The notebook is left as it is.

Whatever NumPy seeds is changed. The generators that the course writes out keep their seeds, since
most of what is said of them is arithmetic: vary those by hand.
"""

from __future__ import annotations

import base64
import io
import os
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

from coursekit._delivery.kernel import without_event_loop_warning
from coursekit.publishing._refresh import clean

SALTING = """
def _salt(salt, random=__import__("numpy").random):
    plain = random.default_rng

    def default_rng(seed=None):
        return plain(plain(seed).integers(2**32, size=4).tolist() + [salt])

    random.default_rng = default_rng

_salt({})
"""
WIDTH = 640  # pixels, of a figure on the sheet


@without_event_loop_warning()
def run(path: Path, salt: int) -> list[NotebookNode]:
    """Return the cells of the notebook, after a run with other seeds."""
    notebook = nbformat.read(path, 4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(SALTING.format(salt)))
    client = NotebookClient(
        notebook,
        allow_errors=True,
        coalesce_streams=True,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    client.execute(cwd=path.parent, env=os.environ | {"TQDM_DISABLE": "1"})
    clean(notebook)  # a stored notebook has no widgets, so they would count as differences
    return notebook.cells[1:]


def printed(cell: NotebookNode) -> str:
    """Return a cell's output as text, without its figures."""
    return "\n".join(
        output.get("text") or output.get("evalue") or output.data.get("text/plain", "")
        for output in cell.get("outputs", [])
        if "image/png" not in output.get("data", {})
    ).rstrip()


def sheet(cells: list[NotebookNode]) -> Image.Image:
    """Lay out all the figures, three to a row."""
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    files = [base64.b64decode(data["image/png"]) for data in outputs if "image/png" in data]
    height = WIDTH * 9 // 16
    page = Image.new("RGB", (3 * WIDTH, height * (len(files) // 3 + 1)), "white")
    for i, file in enumerate(files):
        figure = Image.open(io.BytesIO(file))
        figure.thumbnail((WIDTH, height))
        page.paste(figure, (i % 3 * WIDTH, i // 3 * height))
    return page


def main(path: Path, salts: list[int]) -> None:
    """Compare the stored run with one for each salt."""
    runs = {"stored": nbformat.read(path, 4).cells} | {f"run{n}": run(path, n) for n in salts}
    for index, versions in enumerate(zip(*runs.values(), strict=True)):
        if len(set(map(printed, versions))) > 1:
            for name, cell in zip(runs, versions, strict=True):
                print(f"--- cell {index}, {name}\n{printed(cell)}")
    folder = Path(tempfile.mkdtemp(prefix=path.stem))
    for name, cells in runs.items():
        sheet(cells).save(folder / f"{name}.png")
    print("The figures are in", folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [int(salt) for salt in sys.argv[2:]])
