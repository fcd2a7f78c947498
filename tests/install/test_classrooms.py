"""A chapter goes live on a real JupyterHub, and in Jupyter Notebook 7."""

import os
import re
import secrets
import shutil

import pytest

from tests.support.driving import (
    come_back_to_chapter,
    free_port,
    page_of,
    server_options,
    serving,
    try_chapter,
    wait_for_kernel,
)
from tests.support.installing import ROOT, clean_variables, run, uv_environment

pytestmark = [pytest.mark.install, pytest.mark.browser, pytest.mark.timeout(900)]

# What stands in for a site's own accounts, and keeps every part of the hub on this machine.
SITE = """
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.ConfigurableHTTPProxy.command = {proxy!r}
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = {password!r}
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r} + "/{{username}}"
c.Spawner.args = ["--allow-root", "--LabApp.expose_app_in_browser=True"]
c.Spawner.args += ["--LabApp.extension_manager=readonly"]
c.Spawner.env_keep = ["JUPYTERLAB_SETTINGS_DIR"]
"""


def recipe():
    page = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    return re.search(r"## On JupyterHub.*?```python\n(.*?)```", page, re.DOTALL)[1]


def log_in(page, hub, user, password):
    assert page.goto(f"{hub.url}/hub/login").ok
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill(password)
    page.get_by_label("Password").press("Enter")
    page.wait_for_url(f"**/user/{user}/lab/**")
    wait_for_kernel(page)


@pytest.mark.skipif(os.name == "nt" or not shutil.which("npm"), reason="a hub needs Unix and npm")
def test_two_students_on_a_hub(room, wheel, browser):
    tools = uv_environment(room, "jupyterhub", wheel)
    run("npm", "install", "--prefix", ".", "configurable-http-proxy@5.3.0", cwd=room)
    ports, password = [free_port() for _ in range(3)], secrets.token_hex(16)
    proxy, homes = room / "node_modules/.bin/configurable-http-proxy", room / "home"
    site = SITE.format(ports=ports, proxy=str(proxy), password=password, homes=str(homes))
    (room / "jupyterhub_config.py").write_text(recipe() + site, encoding="utf-8")
    work = homes / "second" / "simulation-course" / "01_probability_by_experiment.ipynb"
    work.parent.mkdir(parents=True)
    work.write_text("mine")

    command = [tools / "jupyterhub", "--config", "jupyterhub_config.py"]
    with (
        serving(command, ports[0], room, room, clean_variables()) as hub,
        page_of(browser, hub) as first,
        page_of(browser, hub) as second,
    ):
        log_in(first, hub, "first", password)
        log_in(second, hub, "second", password)
        try_chapter(first)
        try_chapter(second)
    assert work.read_text() == "mine"


@pytest.mark.sweep
def test_jupyter_notebook_7(room, wheel, browser):
    tools, port = uv_environment(room, "notebook", wheel), free_port()
    run(tools / "coursekit", "lab", "course", "--copy-only", cwd=room)
    command = [tools / "jupyter-notebook", "--ip=127.0.0.1", "--allow-root", *server_options(port)]
    with (
        serving(command, port, room / "course", room, clean_variables()) as server,
        page_of(browser, server) as page,
    ):
        page.goto(f"{server.url}/notebooks/04_lattices_and_randu.ipynb?token={server.token}")
        wait_for_kernel(page)
        try_chapter(page)
        come_back_to_chapter(page)
