"""Twenty users on loopback against the Procfile's server, while a large loan job runs."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import numpy as np

from dashboard.library import store
from dashboard.library.demo import register
from dashboard.reports.address import encode
from dashboard.reports.registry import PAGES
from tests.outside import ROOT
from tests.servers import User, running

USERS, SECONDS, LOANS, PAUSE_S = 20, 120, 300_000, 1.0
SLIDERS = {
    "decomposition": ("cost_of_capital", ""),
    "dispersion": ("cost_of_capital", "residual"),
    "margins": ("libor_change_bp", ""),
    "stress": ("size", ""),
    "loans": ("cost_of_equity", ""),
    "ftp": ("credit_spread_bp", ""),
    "scenario": ("gap_shock", ""),
}
"""For each page, a slider whose every step changes the main chart, and the tab that it is on."""


def fill_library(folder):
    tape = folder / "large.parquet"
    table = register.table(LOANS)
    table.astype({"origination": str}).to_parquet(tape)
    add = [sys.executable, "-m", "dashboard", "add", tape, "--as", "tape", "--synthetic"]
    subprocess.run(add, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    view = 'page = "loans"\n[tape]\nfile = "library:large"\n[settings]\ncurve = [[1, 1.0]]'
    store.current().save_document("views", "large", view)


def memory_mb(pid):
    """Resident memory of a process and all its descendants, with shared pages counted in each."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        tasks = Path(f"/proc/{pid}/task").glob("*/children")
        children = [child for task in tasks for child in task.read_text().split()]
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + sum(map(memory_mb, children))


def shown_value(node, name):
    if isinstance(node, list):
        return next((x for x in (shown_value(item, name) for item in node) if x is not None), None)
    if not isinstance(node, dict):
        return None
    if node["props"].get("id") == {"type": "control", "name": name, "part": "input"}:
        return node["props"]["value"]
    return shown_value(node["props"].get("children") or node["props"].get("of"), name)


def text_in(node):
    if isinstance(node, list):
        return " ".join(filter(None, map(text_in, node)))
    return text_in(node["props"].get("children")) if isinstance(node, dict) else str(node or "")


def ask(client, page, query):
    """The reply if there is one, and the cause if it is an error."""
    try:
        reply = client.screen(page, **query)
    except httpx.HTTPStatusError as error:
        return None, f"HTTP {error.response.status_code}, {error.response.text[:200]}"
    except httpx.HTTPError as error:
        return None, repr(error)
    failed = reply["failed"] and not reply["retry"]
    return reply, text_in(reply["regions"]["problem"]) or "no message" if failed else None


def user(number, url, until, errors):
    """Each sets values that end in the user's own number, and checks that they come back."""
    rng, client, visits = np.random.default_rng(number), User(url), []
    while time.monotonic() < until:
        page = str(rng.choice(list(SLIDERS)))
        slider, tab = SLIDERS[page]
        low, high = PAGES[page].settings.controls()[slider].span
        for _ in range(5):
            value = round(round(low + (high - low) * rng.uniform(0.1, 0.6), 1) + number / 1e4, 4)
            query = {"view": PAGES[page].default_view, "tab": tab, slider: encode(value)}
            start = time.perf_counter()
            reply, cause = ask(client, page, query)
            if cause:
                errors.append(f"`{page}?{slider}={value}`: {cause}")
                outcome = "error"
            elif reply["retry"]:
                outcome = "waiting"
            else:
                mine = float(shown_value(reply["regions"]["controls"], slider)) == value
                outcome = "shown" if mine else "another's"
            visits.append((outcome, 1000 * (time.perf_counter() - start)))
            time.sleep(rng.exponential(PAUSE_S))
    return visits


def large_jobs(url, until, errors):
    """Keeps a job going throughout: each new seed simulates the whole register again."""
    client, finished = User(url), 0
    while time.monotonic() < until:
        reply, cause = ask(client, "loans", {"view": "large", "seed": finished})
        if cause:
            errors.append(f"The large job: {cause}")
        if cause or reply["retry"]:
            time.sleep(0.5)
        else:
            finished += 1
    return finished


def run():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SPREADSCOPE_HOME"] = str(Path(folder, "home"))
        fill_library(Path(folder))
        with running("Procfile") as server, ThreadPoolExecutor(USERS + 1) as pool:
            until, memory, errors = time.monotonic() + SECONDS, [], []
            jobs = pool.submit(large_jobs, server.url, until, errors)
            users = [pool.submit(user, n + 1, server.url, until, errors) for n in range(USERS)]
            while time.monotonic() < until:
                memory.append(memory_mb(server.process.pid))
                time.sleep(1)
            visits = [visit for each in users for visit in each.result()]
            finished, log = jobs.result(), server.log()
    if errors:
        print(log, file=sys.stderr)  # it has the stack of any fault of ours
    causes = "".join(f"\n- {cause}" for cause in errors[:10])
    outcomes, times = zip(*visits, strict=True)
    median, tail = np.percentile(times, [50, 95])
    peaks = " / ".join(f"{part.max():,.0f}" for part in np.array_split(np.array(memory), 4))
    return f"""## Under a meeting's load

{USERS} signed-in users move sliders on all pages for {SECONDS} s, about once a second each, against
the Procfile's three workers from a cold start. Meanwhile another prices {LOANS:,} synthetic loans
again and again with new seeds. The users run on the same machine. This has no peer.

| | |
|---|--:|
| Requests | {len(visits):,} |
| Errors | {len(errors)} |
| Replies with another user's setting | {outcomes.count("another's")} |
| Replies that showed a job's progress | {outcomes.count("waiting")} |
| Median reply, ms | {median:,.0f} |
| 95th percentile, ms | {tail:,.0f} |
| Large jobs finished | {finished} |
| Peak memory of all workers in each quarter of the run, MB | {peaks} |
{causes}"""


if __name__ == "__main__":
    print(run())
