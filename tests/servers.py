"""Real servers on loopback, to be loaded, starved or killed, and a user who needs no browser."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import httpx

from tests.outside import ROOT
from tests.replay import FRED_CSV, stalled

PASSWORD = "for this run only"
COMMANDS = {
    "spreadscope": "python -m dashboard serve --no-browser --port $PORT",
    "Procfile": (ROOT / "Procfile").read_text().removeprefix("web:").strip(),
}
RATES = b"month,uploaded\n2024-01,1\n2024-02,2\n2024-03,3\n"
LONG_JOB = {"trials": 32768}


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    port: int
    output: IO[bytes]

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"

    def log(self):
        return os.pread(self.output.fileno(), 2**24, 0).decode()

    def answers(self):
        assert self.process.poll() is None, self.log()
        with suppress(httpx.TransportError):
            return httpx.get(self.url + "health", trust_env=False).is_success

    def kill(self):
        """The server and all its workers, with no chance to clear up."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def free_port():
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        return spare.getsockname()[1]


def until(attempt, seconds=120):
    """What `attempt` returns, once that is true."""
    deadline = time.monotonic() + seconds
    while not (result := attempt()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return result


@contextmanager
def running(kind, port=None, **variables):
    """One of COMMANDS, with a password, on the library in SPREADSCOPE_HOME."""
    port, path = port or free_port(), f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    given = {"HOST": "127.0.0.1", "PORT": str(port), "PATH": path, "SPREADSCOPE_PASSWORD": PASSWORD}
    with TemporaryFile() as output:
        process = subprocess.Popen(
            ["sh", "-c", f"exec {COMMANDS[kind]}"],
            cwd=ROOT,
            env=os.environ | given | variables,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        server = Server(process, port, output)
        try:
            until(server.answers)
            yield server
        finally:
            server.kill()


class User(httpx.Client):
    """Signs in, and sends what the page's scripts would."""

    def __init__(self, url):
        super().__init__(base_url=url, timeout=120, trust_env=False)
        reply = self.post("sign-in", data={"name": "Tester", "password": PASSWORD})
        assert reply.status_code == 303, reply.text

    def screen(self, page, **query):
        return self.get(f"screen/{page}", params=query).raise_for_status().json()

    def settled(self, page, **query):
        return until(lambda: not (reply := self.screen(page, **query)).get("retry") and reply)

    def form(self, path, **sent):
        def attempt():
            reply = self.post(f"library/{path}", json=sent).raise_for_status().json()
            return "wait" not in reply and [reply]

        return until(attempt)[0]

    def add(self, name, content):
        reply = self.form("begin", field=name, value=len(content))
        if token := reply.get("token"):
            reply = self.post(f"library/piece/{token}?offset=0", content=content).json()
        return reply or self.form(f"upload/{token}", field="add")

    def save(self, title):
        return self.form("save", field="new", page="margins", state={"title": title})

    def order(self, codes, ticket):
        return self.post("fetch", data={"source": "fred", "codes": codes, "ticket": ticket}).json()

    def fetch(self, codes, ticket):
        return until(lambda: "job" not in (reply := self.order(codes, ticket)) and reply)


def words(screen):
    return json.dumps(screen, ensure_ascii=False)


def confirm_some_work(user, service):
    service.play(FRED_CSV)
    assert user.add("rates.csv", RATES) == {"toast": "1 item added."}
    assert user.save("Confirmed")["toast"] == "The view is saved."
    assert user.fetch("GS2", "confirmed") == {"done": ["GS2: added"]}


def leave_work_unfinished(user, service):
    """A quarter of an upload, a fetch that has one of its two series, and a long loan job."""
    until(lambda: "Working out capital" in words(user.screen("loans", **LONG_JOB)))
    token = user.form("begin", field="returns.csv", value=4000)["token"]
    assert user.post(f"library/piece/{token}?offset=0", content=b"x" * 1000).json() == {}
    service.play(FRED_CSV.replace(b"4.25", b"9"), stalled())
    assert "job" in user.order("GS2 GS10", "unfinished")
    assert service.asked.wait(60)
    assert "A fetch from" not in words(user.screen("data")), "it is running, not interrupted"


def aftermath(server):
    """Whether a server that starts after `leave_work_unfinished` says each thing that it should."""
    log, user = server.log(), User(server.url)
    data, loans = words(user.screen("data")), words(user.settled("loans", **LONG_JOB))
    if job := re.search(r'"([0-9a-f]{32})"', loans):
        user.post("jobs/restart", params={"job": job[1]})
    return {
        "The Data page names the upload": "returns.csv" in data and "interrupted at 25%" in data,
        "The Data page reports the fetch": "A fetch from FRED was interrupted" in data,
        "The loan page reports its job": "Working out capital was interrupted" in loans,
        "The job can be started again": bool(user.screen("loans", **LONG_JOB)["retry"]),
        "The log reports all three": all(
            x in log for x in ("did not finish", "A fetch from", "capital was interrupted")
        ),
        "The log names no file": "returns" not in log,
    }


def table(columns):
    """Markdown, from each heading's checks and whether they held."""
    rows = [["", *columns], ["---"] * (len(columns) + 1)]
    for check in next(iter(columns.values())):
        rows.append([check, *("yes" if x[check] else "**no**" for x in columns.values())])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
