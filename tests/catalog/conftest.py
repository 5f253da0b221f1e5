import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from msgspec.structs import replace

from noisebench.catalog import download, table

CONTENT = (table.FOLDER / "rnd8.tsp").read_bytes()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        behaviour = server.script.pop(0) if server.script else "good"
        if behaviour == "silent":
            server.closing.wait()
        elif isinstance(behaviour, int):
            self.send_error(behaviour)
        else:
            bodies = {"good": CONTENT, "cut": CONTENT[:50], "wrong": CONTENT.lower()}
            body = bodies.get(behaviour, CONTENT * 100)
            self.send_response(200)
            self.send_header("Content-Length", str(max(len(body), len(CONTENT))))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A local server, and in place of the real catalogue one of five files that it serves.

    Its `script` lists how the next requests go.
    """
    httpd = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
    httpd.script, httpd.requests, httpd.closing = [], [], threading.Event()
    httpd.content = CONTENT
    threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
    served = {
        name: replace(
            table.find("rnd8"),
            name=name,
            library="toys",
            file=f"{name}.tsp",
            url=f"http://127.0.0.1:{httpd.server_port}/{name}.tsp",
            sha256=hashlib.sha256(CONTENT).hexdigest(),
        )
        for name in ("toy1", "toy2", "toy3", "toy4", "toy5")
    }
    monkeypatch.setattr(table, "entries", lambda: served)
    monkeypatch.setattr(table, "_by_lower_case", lambda: served)
    monkeypatch.setattr(download, "PAUSES", (0, 0))
    monkeypatch.setattr(download, "SILENCE_SECONDS", 120)
    monkeypatch.setenv("NOISEBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("NOISEBENCH_OFFLINE")
    yield httpd
    httpd.closing.set()
    httpd.shutdown()
    httpd.server_close()
