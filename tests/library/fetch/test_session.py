"""What can go wrong between here and a service, replayed on loopback."""

import shutil
import socket
import ssl
import subprocess

import pytest
from pytest import approx

from dashboard.compute.errors import InputError
from dashboard.library import store
from dashboard.library.fetch import fred, session
from dashboard.library.fetch.gather import fetch
from tests.cases import run
from tests.replay import FRED_CSV, Reply, replaying, stalled

ADDED = ["GS2: added"]


def fails(match, source="fred", codes=("GS2",)):
    before = store.current().catalogue()
    with pytest.raises(InputError, match=match) as caught:
        fetch(source, codes)
    assert store.current().catalogue() == before
    return str(caught.value)


def test_passing_trouble_is_retried_with_growing_pauses(service, clock):
    cut_short = Reply(FRED_CSV[:40], headers={"Content-Length": len(FRED_CSV)})
    service.play(Reply(status=503), cut_short, Reply(status=500), FRED_CSV)
    assert fetch("fred", ["GS2"]) == ADDED
    assert clock.slept == approx(1 + 2 + 4)
    assert store.current().find("GS2")[1].releases[0].count == 3


def test_lasting_trouble_ends_after_four_tries(service):
    service.play(Reply(status=503))
    fails("HTTP 503")
    assert len(service.requests) == 4


@pytest.mark.parametrize(("headers", "pause"), [({"Retry-After": 7}, 7), ({}, 20)])
def test_a_rate_limit_is_waited_out(service, clock, headers, pause):
    service.play(Reply(status=429, headers=headers), FRED_CSV)
    assert fetch("fred", ["GS2"]) == ADDED
    assert clock.slept == approx(pause)


@pytest.mark.parametrize("until", ["3600", "Fri, 31 Dec 2100 23:59:59 GMT"])
def test_a_long_block_is_respected_by_the_next_fetch_too(service, until):
    service.play(Reply(status=429, headers={"Retry-After": until}))
    fails("asked not to be called")
    fails("asked not to be called")
    assert len(service.requests) == 1


def test_silence_times_out(service, monkeypatch):
    monkeypatch.setattr(session, "SILENCE_SECONDS", 0.05)
    service.play(stalled())
    fails("did not answer in time")
    monkeypatch.setenv("FRED_API_KEY", "k" * 32)
    fails("did not answer in time. It was tried 2 times")


def test_freds_keyless_link_is_given_up_soon_and_the_key_is_named(service, monkeypatch):
    assert fred.KEYLESS_PATIENCE_SECONDS <= 10
    monkeypatch.setattr(fred, "KEYLESS_PATIENCE_SECONDS", 0.2)
    service.play(lambda _: service.closing.wait(5) and b"")
    assert "fredgraph.csv?id=GS2" in fails("did not answer in time.*FRED_API_KEY")
    assert len(service.requests) == 1


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_BYTES", "over the limit"), ("REPLY_SECONDS", "too slowly")]
)
def test_a_reply_is_bounded(service, monkeypatch, limit, cause):
    monkeypatch.setattr(session, limit, -1)
    service.play(FRED_CSV)
    fails(cause)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"\xef\xbb\xbf\n<!DOCTYPE html><title>Error</title>", "web page instead of data"),
        (b"", "no data for GS2"),
        (b"observation_date,GS2\n", "no data for GS2"),
        (b"observation_date,GS2\n2024-01-01,.\n2024-02-01,.\n", "FRED sent no"),
        (b"Service unavailable\nPlease try later\n", "FRED sent no"),
        (FRED_CSV.replace(b"GS2", b"GS10"), "no values for GS2"),
        (FRED_CSV.replace(b"4.25", b"4.2.5"), "FRED sent no"),
        (Reply(status=403), "FRED_API_KEY"),
        (Reply(status=404), "Check the code GS2"),
    ],
)
def test_a_useless_reply_is_explained_and_not_retried(service, reply, cause):
    service.play(reply)
    fails(cause)
    assert len(service.requests) == 1


def test_a_redirect_is_followed_only_on_the_same_host(service, monkeypatch):
    with replaying(monkeypatch) as elsewhere:
        monkeypatch.setenv("SPREADSCOPE_FETCH", service.url)
        service.play(Reply(status=302, headers={"Location": f"{elsewhere.url}/sign-in"}))
        fails("not followed")
        assert elsewhere.requests == []
    service.play(Reply(status=301, headers={"Location": "/moved"}))
    fails("keeps redirecting")
    service.play(Reply(status=301, headers={"Location": "/moved"}), FRED_CSV)
    assert fetch("fred", ["GS2"]) == ADDED


def test_offline_it_says_which_file_to_download(monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SPREADSCOPE_FETCH", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        result = run("fetch", "fred", "gs2")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "cannot be reached" in result.stderr
    assert "https://fred.stlouisfed.org/graph/fredgraph.csv?id=GS2" in result.stderr


def test_fetching_can_be_switched_off(monkeypatch):
    monkeypatch.setenv("SPREADSCOPE_FETCH", "off")
    assert "fredgraph.csv?id=GS2" in fails("switched off")


def test_a_proxy_is_used_and_its_refusal_explained(service, monkeypatch):
    with replaying(monkeypatch) as proxy:
        monkeypatch.delenv("NO_PROXY")
        monkeypatch.setenv("ALL_PROXY", proxy.url.replace("//", "//me:secret@"))
        monkeypatch.setenv("SPREADSCOPE_FETCH", service.url)
        proxy.play(FRED_CSV, Reply(status=407))
        assert fetch("fred", ["GS2"]) == ADDED
        assert proxy.requests[0].target.startswith(service.url)
        assert proxy.requests[0].headers["Proxy-Authorization"] == "Basic bWU6c2VjcmV0"
        assert "secret" not in fails("proxy wants a sign-in")
        monkeypatch.setenv("SPREADSCOPE_FETCH", service.url.replace("http", "https"))
        assert "secret" not in fails("proxy would not connect")
    assert service.requests == []


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the test's certificate")
def test_a_corporate_certificate_is_trusted_once_it_is_named(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "root.pem"
    making = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    names = ["-subj", "/CN=Test", "-addext", "subjectAltName=IP:127.0.0.1"]
    arguments = [*making.split(), *names, "-keyout", key, "-out", certificate]
    subprocess.run(arguments, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with replaying(monkeypatch, context) as secure:
        secure.play(FRED_CSV)
        fails("not trusted")
        monkeypatch.setenv("SSL_CERT_FILE", str(key))
        fails("SSL_CERT_FILE does not name")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert fetch("fred", ["GS2"]) == ADDED


def test_one_failure_stores_none_of_the_codes(service):
    service.play(FRED_CSV, Reply(status=404))
    fails("GS10", codes=["GS2", "GS10"])
