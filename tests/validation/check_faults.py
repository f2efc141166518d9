"""Real servers that are killed in mid-work, and that run on a volume which is really full."""

import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from dashboard.library import store
from dashboard.reports.registry import PAGES
from tests import servers
from tests.replay import FRED_CSV, replaying
from tests.servers import RATES, User, running, until, words


def alive(server):
    """The processes of a server's session, leaving out those that only wait to be reaped."""
    listed = subprocess.run(
        ["ps", "-o", "stat=", "-s", str(server.process.pid)], capture_output=True
    )
    return [state for state in listed.stdout.split() if not state.startswith(b"Z")]


def ends_when_told(service):
    """Ctrl+C on a laptop, in the middle of the same work."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell ignores it
    with running("spreadscope") as server:
        servers.leave_work_unfinished(User(server.url), service)
        server.process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            return server.process.wait(15) == 0
        return False


def killed(kind, service, whole):
    """Unless `whole`, only the first process is killed, and the next server starts at once."""
    with running(kind) as first:
        user = User(first.url)
        servers.confirm_some_work(user, service)
        confirmed = store.current().catalogue()
        servers.leave_work_unfinished(user, service)
        if whole:
            first.kill()
        else:
            first.process.kill()
            until(lambda: not alive(first), seconds=20)
        with running(kind, first.port) as second:
            found = servers.aftermath(second)
            kept = store.current().catalogue() == confirmed and not store.current().check()
            return found | {
                "All that was confirmed is there, and no more": kept,
                "No lock holds up the next change": "toast" in User(second.url).save("Later"),
            }


def damaged(service):
    """One byte is changed in the main copy of every stored file, and in every file of the cache."""
    library = store.current()
    with running("Procfile") as server:
        user = User(server.url)
        servers.confirm_some_work(user, service)
        before = user.settled("loans")["regions"]["key-figures"]
    stored = [library.folder / "catalogue.json", *library.folder.glob("objects/*")]
    whole = [file.read_bytes() for file in stored]
    for file in [*stored, *library.cache_folder.glob("*/*")]:
        if content := bytearray(file.read_bytes()):
            content[len(content) // 2] ^= 1
            file.write_bytes(content)
    with running("Procfile") as server:
        user = User(server.url)
        after = user.settled("loans")
        same = not after["failed"] and after["regions"]["key-figures"] == before
        user.form("library", field="check")
        return {
            "The Data page reports it": "damaged or missing" in words(user.screen("data")),
            "Checking the files mends them all": [file.read_bytes() for file in stored] == whole,
            "The loan page's figures are the same": same,
        }


@contextmanager
def small_volume(folder):
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(volume):
    with suppress(OSError), (volume / "filler").open("ab", buffering=0) as filler:
        while True:
            filler.write(bytes(4096))


def pages_open(user):
    script = user.get("_dash-component-suites/plotly/package_data/plotly.min.js")
    opened = not any(user.settled(page)["failed"] for page in PAGES)
    return opened and script.is_success and "notice-error" not in words(user.screen("data"))


def on_a_full_volume(kind, service, volume):
    """The library and the temporary files share the volume, as they do on most machines."""
    (volume / "tmp").mkdir()
    # Python would otherwise find room for them on another volume.
    only_here = f"import tempfile\ntempfile._candidate_tempdir_list = lambda: ['{volume}/tmp']"
    (volume / "sitecustomize.py").write_text(only_here)
    fill(volume)
    variables, found = {"TMPDIR": str(volume / "tmp"), "PYTHONPATH": str(volume)}, {}
    with running(kind, **variables) as server:
        found["A first start, and sign-in"] = all(User(server.url).screen("data") for _ in range(9))
    (volume / "filler").unlink()
    with running(kind, **variables) as server:
        user = User(server.url)
        servers.confirm_some_work(user, service)
        confirmed = store.current().catalogue()
        token = user.form("begin", field="large.csv", value=2**21)["token"]
        fill(volume)
        piece = user.post(f"library/piece/{token}?offset=0", content=bytes(2**21))
        fill(volume)
        service.play(FRED_CSV.replace(b"4.25", b"9"))
        refusals = {
            "An upload under way": piece.text,
            "A new upload": user.add("more.csv", RATES),
            "A save": user.save("Refused"),
            "A fetch": user.fetch("GS2", "refused"),
        }
        for what, reply in refusals.items():
            found[f"{what} is refused, and says why"] = "full" in str(reply)
        found["Every page opens, and loans are priced"] = pages_open(user)
        found["Slides are downloaded"] = user.get("download/margins.pptx").is_success
        found["A workbook is downloaded"] = user.get("download/margins.xlsx").is_success
    fill(volume)
    with running(kind, **variables) as server:
        user = User(server.url)
        found["A restart, and sign-in"] = '"uploaded"' in words(user.screen("data"))
        kept = store.current().catalogue() == confirmed and not store.current().check()
        found["All that was confirmed is there, and no more"] = kept
        (volume / "filler").unlink()
        found["With room again, a save works"] = "toast" in user.save("Later")
    return found


@contextmanager
def new_library():
    with TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPREADSCOPE_HOME", str(Path(folder, "home")))
        with replaying(patch) as service:
            yield Path(folder), service


def kills():
    for heading, kind, whole in (
        ("`spreadscope`", "spreadscope", True),
        ("Procfile, every process", "Procfile", True),
        ("Procfile, its master only", "Procfile", False),
    ):
        with new_library() as (_, service):
            yield heading, killed(kind, service, whole)


def full_volumes():
    for heading, kind in (("`spreadscope`", "spreadscope"), ("Procfile", "Procfile")):
        with new_library() as (folder, service), small_volume(folder):
            yield heading, on_a_full_volume(kind, service, folder)


def run():
    with new_library() as (_, service):
        ends = "ends" if ends_when_told(service) else "**does not end**"
    with new_library() as (_, service):
        mended = damaged(service)
    parts = [
        "## Faults",
        "A server is killed with SIGKILL in the middle of an upload, a fetch and a loan job, and "
        "started again on the same port. When only gunicorn's master is killed, its workers must "
        f"end by themselves first. After Ctrl+C, `spreadscope` {ends} without waiting for the job.",
        servers.table(dict(kills())),
        "With the server stopped, a byte is changed in the main copy of every stored file, and "
        "in every file of the cache.",
        servers.table({"Procfile": mended}),
        "The library and the temporary files are on a 16 MB tmpfs, filled to its last block.",
    ]
    try:
        parts.append(servers.table(dict(full_volumes())))
    except subprocess.CalledProcessError:
        parts.append("Not run: this account may not mount one.")
    return "\n\n".join(parts)


if __name__ == "__main__":
    print(run())
