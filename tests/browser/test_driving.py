"""The browser tests start only when their server is ready, and say why if it never is."""

import sys
import urllib.request

import pytest

from tests.support.driving import free_port, serving

# Like a hub's proxy, it listens before it has anything to serve.
LATE = """
import http.server, sys

statuses = iter([404, 503, 404])

class Late(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(next(statuses, 200))
        self.end_headers()

http.server.HTTPServer(("127.0.0.1", int(sys.argv[1])), Late).serve_forever()
"""


def test_a_server_that_listens_early_is_waited_for(tmp_path):
    port, direct = free_port(), urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with (
        serving([sys.executable, "-c", LATE, str(port)], port, tmp_path, tmp_path) as server,
        direct.open(server.url) as response,
    ):
        assert response.status == 200


def test_a_server_that_dies_is_quoted(tmp_path):
    command = [sys.executable, "-c", "raise SystemExit('No room on the disk.')"]
    with (
        pytest.raises(RuntimeError, match="No room on the disk"),
        serving(command, free_port(), tmp_path, tmp_path),
    ):
        pass
