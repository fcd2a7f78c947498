"""The pins fit every platform that we claim, and the lower bounds in pyproject.toml are true."""

import re
import shutil

import pytest

import start
from tests.support.driving import (
    BROKEN,
    come_back_to_chapter,
    jupyterlab,
    open_notebook,
    page_of,
    run_all,
    try_chapter,
)
from tests.support.installing import PINNED, ROOT, UV, run, tools_of

pytestmark = [pytest.mark.install, pytest.mark.timeout(900)]

OLDEST, NEWEST = ("{}.{}.0".format(*version) for version in (start.OLDEST, start.NEWEST_TESTED))
PLATFORMS = {  # and the oldest Python on each
    "x86_64-manylinux_2_28": OLDEST,
    "aarch64-manylinux_2_28": OLDEST,
    "x86_64-pc-windows-msvc": OLDEST,
    "aarch64-pc-windows-msvc": "3.12.0",  # Jupyter needs PyYAML, which has no wheel there for 3.11
    "x86_64-apple-darwin": OLDEST,
    "aarch64-apple-darwin": OLDEST,
}
TEST_TOOLS = ["hypothesis", "nbval", "pytest", "pytest-timeout", "pytest-xdist"]


def names(requirements):
    found = re.findall(r"^(\S+)==", requirements, re.MULTILINE)
    return {name.lower().replace("_", "-") for name in found}


def resolved(*options):
    """uv, unlike pip, reads conditions such as `os_name == "nt"` for the platform that is asked."""
    command = ["pip", "compile", "pyproject.toml", "--constraint=constraints.txt"]
    return names(run(*UV, *command, "--only-binary=:all:", *options, cwd=ROOT))


@pytest.mark.parametrize(
    ("platform", "python"), [*PLATFORMS.items(), *((name, NEWEST) for name in PLATFORMS)]
)
def test_everything_is_pinned_and_has_a_wheel(platform, python):
    needed = resolved("--extra=test", f"--python-platform={platform}", f"--python-version={python}")
    assert needed <= names((ROOT / "constraints.txt").read_text(encoding="utf-8"))


def test_a_student_gets_no_test_tools_or_peers():
    assert not resolved() & {"playwright", "dask", "distributed", "ciw", "pytest", "uv"}


@pytest.fixture(scope="module")
def lowest(tmp_path_factory):
    """The Python of an environment with each of our dependencies at its lower bound."""
    folder = tmp_path_factory.mktemp("lowest")
    version = "{}.{}".format(*start.OLDEST)
    run(*UV, "venv", "env", f"--python={version}", "--no-python-downloads", cwd=folder)
    python = tools_of(folder / "env") / "python"
    install(python, "--only-binary=:all:", "--resolution=lowest-direct", "-r", "pyproject.toml")
    install(python, "--only-binary=:all:", *PINNED, *TEST_TOOLS)
    install(python, "--no-deps", "--editable", ".")
    yield python
    shutil.rmtree(folder, ignore_errors=True)


def install(python, *arguments):
    run(*UV, "pip", "install", f"--python={python.parents[1]}", *arguments, cwd=ROOT)


def at_the_lowest_versions(test):
    """Give all these tests to one worker, so that the environment is built once."""
    return pytest.mark.matrix(pytest.mark.xdist_group("lowest")(test))


def run_tests(python, *paths):
    # An old matplotlib uses names that today's pyparsing frowns on. No student is shown that.
    quiet = ["-Wignore::pyparsing.PyparsingDeprecationWarning", "-pno:cacheprovider"]
    run(python, "-m", "pytest", "-n0", "-q", "-m", "not sweep", *quiet, *paths, cwd=ROOT)


@at_the_lowest_versions
def test_doctests_explorers_and_export_at_the_lowest_versions(lowest, room):
    run_tests(lowest, "coursekit", "docs", "tests/explore", "tests/publishing/test_export.py")
    # These two have the cube, presets and mathematics: all that a page or a deck is made of.
    (room / "lectures").mkdir()
    for name in ("04_lattices_and_randu.ipynb", "lectures/03_lattices.ipynb"):
        shutil.copy(ROOT / "notebooks" / name, room / name)
    run(lowest, "-m", "coursekit", "export", "site", "--slides", "--notebooks=.", cwd=room)
    for page in ("04_lattices_and_randu.html", "lectures/03_lattices.html"):
        assert "<math" in (room / "site" / page).read_text(encoding="utf-8")


@pytest.mark.browser
@at_the_lowest_versions
def test_a_chapter_goes_live_at_the_lowest_versions(lowest, room, browser):
    with jupyterlab(room / "course", room, lowest) as server, page_of(browser, server) as page:
        open_notebook(page, server, "04_lattices_and_randu.ipynb")
        try_chapter(page)
        come_back_to_chapter(page)


@pytest.fixture
def with_ipywidgets_7(lowest):
    """The same environment with an older ipywidgets, which is put back afterwards."""
    freeze = [*UV, "pip", "freeze", f"--python={lowest.parents[1]}", "--exclude-editable"]
    before = run(*freeze, cwd=ROOT).split()
    install(lowest, "ipywidgets==7.7.1")
    added = names(run(*freeze, cwd=ROOT)) - names("\n".join(before))
    yield lowest
    if added:
        run(*UV, "pip", "uninstall", f"--python={lowest.parents[1]}", *added, cwd=ROOT)
    install(lowest, "--no-deps", *before)


@at_the_lowest_versions
def test_explorers_respond_with_colabs_ipywidgets(with_ipywidgets_7):
    run_tests(with_ipywidgets_7, "tests/explore", "-k", "test_frame or test_no_label_is_cut_off")


@pytest.mark.browser
@at_the_lowest_versions
def test_jupyterlab_shows_pictures_with_ipywidgets_7(with_ipywidgets_7, room, browser):
    lab = jupyterlab(room / "course", room, with_ipywidgets_7)
    with lab as server, page_of(browser, server) as page:
        open_notebook(page, server, "04_lattices_and_randu.ipynb")
        run_all(page)
        assert page.get_by_alt_text("The explorer").count() >= 3
        assert not re.search(BROKEN, page.locator(".jp-Notebook").inner_text())
