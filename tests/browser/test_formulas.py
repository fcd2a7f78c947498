"""A sheet of ordinary LaTeX has the same shape in the book as in JupyterLab."""

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from coursekit.publishing import export
from tests.support.driving import jupyterlab, open_notebook, page_of

pytestmark = pytest.mark.browser

SHEET = [
    r"\begin{pmatrix} 0 & 1 & 0 \\ 0 & 0 & 1 \\ a_3 & a_2 & a_1 \end{pmatrix}",
    r"\begin{bmatrix} x \\ y \\ z \\ w \end{bmatrix} \begin{vmatrix} a & b \\ c & d \end{vmatrix}",
    r"f(x) = \begin{cases} 2x & \text{if $x < 1$} \\ \frac12 & x = 1 \\ 0 & x > 1 \end{cases}",
    r"\begin{aligned} E[X] &= \int_0^\infty x f(x)\,dx \\[4pt] &= \sum_{k=1}^n p_k \end{aligned}",
    r"f'(x) + g''(x) + x_i' + h'^2 + X^* + A^\top",
    r"\sum_{\substack{0 \le i < n \\ i \ne j}} a_i + \lim_{n\to\infty} \operatorname*{min}_t b",
    r"\underbrace{a + b + c}_{n} \xrightarrow{d} \widehat{\mathrm{Var}} + \overline{X_n}",
    r"\left\lfloor \frac{n}{2} \right\rfloor \binom{n}{k} \sqrt[3]{\frac{a}{b}} \pmod{m}",
    # The environment array is left out. JupyterLab's newer MathJax gives it a wider margin.
    r"\boxed{x = 1}",
    r"\left\|x\right\|_1 + \|y\| + \left\lVert \frac{a}{b} \right\rVert",
    r"\DeclareMathOperator{\Var}{Var} \Var X = {a \over b} \mbox{ if } {\bf v} \not= 0",
]
HAS_OUTLINE = "all => all.map(x => Boolean(document.querySelector(x.href.baseVal)))"
SIZES = "all => all.map(x => x.getBoundingClientRect()).map(box => [box.width, box.height])"


def test_each_formula_has_the_size_that_it_has_in_jupyterlab(browser, tmp_path):
    sheet = new_notebook(cells=[new_markdown_cell("\n\n".join(f"$${x}$$" for x in ["x", *SHEET]))])
    sheet.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(sheet, tmp_path / "99_sheet.ipynb")
    export(tmp_path, tmp_path / "site")
    with jupyterlab(tmp_path / "lab", tmp_path) as server, page_of(browser, server) as page:
        nbformat.write(sheet, server.root / "notebooks/99_sheet.ipynb")
        open_notebook(page, server, "99_sheet.ipynb")
        page.locator("mjx-math").nth(len(SHEET)).wait_for()
        (their_unit, _), *theirs = page.eval_on_selector_all("mjx-math", SIZES)
    with browser.new_page() as page:
        page.goto((tmp_path / "site/99_sheet.html").as_uri())
        (our_unit, _), *ours = page.eval_on_selector_all(".formula > svg", SIZES)
        glyphs = page.eval_on_selector_all(".formula use", HAS_OUTLINE)
        # The brackets of the first matrix must be as tall as its three rows.
        brackets = page.locator(".formula").nth(1).locator("[data-mml-node=mo]").evaluate_all(SIZES)
    assert set(glyphs) == {True}
    assert [height for _, height in brackets] == pytest.approx([ours[0][1]] * 2, rel=0.35)
    # The unit is the width of the letter x, because the two pages have different sizes of type.
    different = [
        (tex, mine, other)
        for tex, mine, other in zip(SHEET, ours, theirs, strict=True)
        if [x * their_unit / our_unit for x in mine]
        != pytest.approx(other, rel=0.04, abs=0.3 * their_unit)
    ]
    assert different == []
