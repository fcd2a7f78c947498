"""A progress bar appears for long work, and short work sends nothing to the notebook."""

import os

import nbclient
import nbformat

SETUP = "from coursekit import estimation\nfrom ipywidgets import Widget\nmade = []\n"
SETUP += "Widget.on_widget_constructed(made.append)"


def outputs_of(source):
    """Run a cell as a student would, without the setting that hides the bars in these tests."""
    cells = [nbformat.v4.new_code_cell(each) for each in (SETUP, source, "len(made)")]
    notebook = nbformat.v4.new_notebook(cells=cells)
    variables = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    nbclient.NotebookClient(notebook, timeout=120).execute(env=variables)
    return notebook.cells[1].outputs, int(notebook.cells[2].outputs[0].data["text/plain"])


def test_many_short_calls_make_no_widget():
    calls = """\
model = lambda rng: rng.random()
for seed in range(20):
    estimation.replicate(model, 5, seed)
    estimation.until_precise(model, 0.5, seed)
    estimation.select_best({"a": model, "b": lambda rng: 9 + rng.random()}, 1, seed=seed)
"""
    assert outputs_of(calls) == ([], 0)


def test_a_long_call_shows_one_bar_and_leaves_nothing_of_it_in_the_notebook():
    call = "import time\nruns = estimation.replicate(lambda rng: time.sleep(0.1) or 0, 30, 1)"
    outputs, widgets = outputs_of(call)
    assert [list(output.data) for output in outputs] == [[]]
    assert widgets > 0
