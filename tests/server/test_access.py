"""Who may ask what. Requests go to the application directly, with no socket."""

import errno
import logging
import os
import re
import socket
from pathlib import Path

import httpx
import pytest

from dashboard.app import create_app
from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.server.deployment import Deployment
from dashboard.server.throttle import Throttle
from tests import servers

PROXY = {"REMOTE_ADDR": "192.0.2.1"}
WRITE = "/overview/thresholds"


def team(**variables):
    environment = {f"SPREADSCOPE_{name}": value for name, value in variables.items()}
    return create_app(Deployment.from_environment(True, environment)).server


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("GET", {}, 200),
        ("GET", {"Host": "[::1]:8050"}, 200),
        ("GET", {"Host": "example.org"}, 403),
        ("GET", {"Host": "localhost.example.org"}, 403),
        ("GET", {"X-Forwarded-For": "192.0.2.9"}, 403),
        ("POST", {"Sec-Fetch-Site": "same-origin"}, 200),
        ("POST", {"Sec-Fetch-Site": "cross-site"}, 403),
        ("POST", {"Sec-Fetch-Site": "same-site"}, 403),
        ("POST", {"Origin": "http://localhost:9999"}, 403),
        ("POST", {"Origin": "null"}, 403),
    ],
)
def test_a_laptop_refuses_foreign_hosts_and_cross_site_writes(home, method, headers, status):
    client = create_app().server.test_client()
    reply = client.open(WRITE if method == "POST" else "/health", method=method, headers=headers)
    assert reply.status_code == status
    assert "default-src 'self'" in reply.headers["Content-Security-Policy"]
    assert bool(store.current().documents("preferences")) == (method == "POST" and status == 200)


@pytest.mark.parametrize("way", [{"PASSWORD": "p"}, {"USER_HEADER": "X-User", "PROXY": "::1"}])
def test_sign_in_guards_every_route(home, way):
    server = team(**way)
    client = server.test_client()
    client.get("/health")  # Dash adds some routes at the first request
    answered = {
        rule.rule
        for rule in server.url_map.iter_rules()
        for method in rule.methods
        if client.open(re.sub("<.*?>", "x", rule.rule), method=method).status_code != 401
    }
    assert answered == ({"/health", "/sign-in"} if "PASSWORD" in way else {"/health"})
    assert client.get("/sign-in").status_code == (200 if "PASSWORD" in way else 401)


@pytest.mark.skipif(os.name != "posix", reason="gunicorn does not run here")
def test_the_procfile_takes_a_long_url_but_not_an_endless_one(home):
    with servers.running("Procfile", WEB_CONCURRENCY="1") as server:
        assert httpx.get(f"{server.url}health?x={'a' * 60_000}", trust_env=False).is_success
        with socket.create_connection(("127.0.0.1", server.port), timeout=20) as line:
            line.sendall(b"GET /health?x=" + b"a" * 270_000)
            assert line.recv(12) in (b"HTTP/1.1 400", b"HTTP/1.1 414")


def test_a_bare_prefix_keeps_its_query_and_an_unknown_script_is_not_found(home):
    client = team(USER_HEADER="X-User", PROXY="127.0.0.1", PREFIX="/risk").test_client()
    assert client.get("/risk?margin_below_bp=5").location == "/risk/?margin_below_bp=5"
    missing = client.get("/risk/_dash-component-suites/x/y", headers={"X-User": "A"})
    assert missing.status_code == 404


def test_a_password_signs_in_on_every_worker_until_it_changes(home):
    client = team(PASSWORD="right").test_client()
    assert client.post("/sign-in", data={"password": "wrong"}).status_code == 401
    reply = client.post("/sign-in?next=//example.org", data={"password": "right", "name": "A"})
    assert reply.location == "/%2F%2Fexample.org"
    cookie = client.get_cookie("spreadscope")
    assert cookie.http_only
    for password, status in (("right", 200), ("changed", 401)):
        other = team(PASSWORD=password).test_client()
        other.set_cookie("spreadscope", cookie.value)
        assert other.get("/screen/margins").status_code == status
    client.post("/sign-out")
    assert client.get("/screen/margins").status_code == 401


def test_repeated_failures_are_slowed_across_workers(home):
    workers = [team(PASSWORD="right").test_client() for _ in range(2)]
    for turn in range(3):
        assert workers[turn % 2].post("/sign-in", data={"password": "no"}).status_code == 401
    assert workers[1].post("/sign-in", data={"password": "right"}).status_code == 429
    elsewhere = workers[1].post("/sign-in", data={"password": "right"}, environ_base=PROXY)
    assert elsewhere.status_code == 303


def test_on_a_full_disk_users_sign_in_and_failures_are_still_slowed(home, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    client = team(PASSWORD="right").test_client()
    passwords = ("right", "no", "no", "no", "right")
    replies = [client.post("/sign-in", data={"password": x}).status_code for x in passwords]
    assert replies == [303, 401, 401, 401, 429]


def test_a_damaged_count_of_failures_is_begun_again(tmp_path):
    (file := tmp_path / "failures.json").write_text('{"a": [3]}')
    assert Throttle(file).attempt("a", correct=True) == 0


def test_the_wait_doubles_up_to_five_minutes(tmp_path):
    now = [0.0]
    throttle = Throttle(tmp_path / "failures.json", lambda: now[0])
    waits = []
    while len(waits) < 9:
        if wait := throttle.attempt("a", correct=False):
            waits.append(wait)
            now[0] += wait
    assert waits == [2, 4, 8, 16, 32, 64, 128, 256, 300]


def test_the_user_header_is_believed_from_the_proxy_only_and_recorded(home):
    client = team(USER_HEADER="X-User", PROXY="192.0.2.0/30").test_client()
    headers = {"X-User": "análisis-7".encode().decode("latin-1"), "X-Forwarded-For": "192.0.2.1"}
    assert client.post(WRITE, headers=headers).status_code == 401
    assert client.post(WRITE, environ_base=PROXY).status_code == 401
    assert client.post(WRITE, headers=headers, environ_base=PROXY).status_code == 200
    assert "análisis-7" in repr(store.current().catalogue().changes)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"USER_HEADER": "X-User"}, "needs SPREADSCOPE_PROXY"),
        ({"PROXY": "proxy.example"}, "IP addresses"),
        ({"PREFIX": "/a/../b"}, "a path such as"),
    ],
)
def test_an_unsafe_configuration_does_not_start(variables, cause):
    with pytest.raises(InputError, match=cause):
        team(**variables)


def test_the_log_keeps_no_message_that_could_quote_data(caplog):
    name = "Secret " + "Bank"
    with caplog.at_level(logging.ERROR), pytest.raises(KeyError) as caught:
        {}[name]
    assert name not in message_for(caught.value) + caplog.text
    assert "KeyError" in caplog.text
