"""Only a browser that has the address is answered."""

import http.client
from pathlib import Path
from urllib.parse import urlsplit

import apps
import pytest
from helpers import run

HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2FsbW9uLXdoLXRlc3RzIQ==",
}


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with apps.running(home=tmp_path_factory.mktemp("home")) as address:
        yield urlsplit(address)


def ask(app, path, method="GET", **headers):
    con = http.client.HTTPConnection(app.hostname, app.port, timeout=120)
    con.request(method, path, headers=headers)
    answer = con.getresponse()
    con.close()
    return answer


def test_its_own_address_is_answered_and_may_not_be_framed(app):
    assert len(app.path) > 30 and app.hostname == "127.0.0.1"
    answer = ask(app, app.path)
    assert answer.status == 200 and "frame-ancestors 'none'" in answer.headers["Content-Security-Policy"]
    assert ask(app, f"{app.path}app.js", Host=f"localhost:{app.port}").status == 200
    assert ask(app, f"{app.path}websocket/", Origin=f"http://{app.netloc}", **HANDSHAKE).status == 101


@pytest.mark.parametrize(
    "path", ["/", "/app.js", "/websocket/", "/wrong/", "/%C3%A9/", "{cut}/", "{whole}x/", "//{whole}/"]
)
@pytest.mark.parametrize("more", [{}, HANDSHAKE])
def test_nothing_is_given_without_the_token(app, path, more):
    path = path.format(cut=app.path[:-2], whole=app.path[:-1])
    assert ask(app, path + "websocket/" * bool(more), Origin=f"http://{app.netloc}", **more).status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid:{port}", "Origin": "http://other.invalid:{port}"},
        {"Host": "127.0.0.1.other.invalid:{port}"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
@pytest.mark.parametrize("more", [{}, HANDSHAKE])
def test_another_host_or_origin_gets_nothing_even_with_the_token(app, headers, more):
    headers = {name: value.format(port=app.port) for name, value in headers.items()}
    assert ask(app, app.path + "websocket/" * bool(more), **headers, **more).status == 403


def test_a_websocket_must_say_its_origin_and_an_upload_its_size(app):
    assert ask(app, f"{app.path}websocket/", **HANDSHAKE).status == 403
    assert ask(app, f"{app.path}session/x/upload/y", "POST", **{"Content-Length": str(2**40)}).status == 413


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="It reads Linux's list of sockets")
def test_it_listens_on_the_loopback_address_alone(app):
    sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    assert [own[1] for own in sockets if own[3] == "0A" and own[1].endswith(f":{app.port:04X}")] == [
        f"0100007F:{app.port:04X}"
    ]


def test_a_port_that_is_taken_is_refused(app, tmp_path):
    assert "cannot be used" in run("app", "--no-browser", "--port", app.port, cwd=tmp_path, ok=False).stderr
