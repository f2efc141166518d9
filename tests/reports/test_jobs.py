import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from dashboard.compute.errors import InputError
from dashboard.work import job_results, jobs

ANOTHER_WORKER = """
import sys, time
import numpy as np
from dashboard.work import jobs

def work(progress):
    time.sleep(0.06)
    progress(0.4)
    print("working", flush=True)
    while sys.argv[1] == "for ever":
        progress(0.4)
        time.sleep(0.01)
    return {"answer": np.array([42])}

try:
    jobs.run("key", work, "Adding up")
except jobs.Stopped:
    sys.exit(3)
"""


@pytest.fixture(autouse=True)
def impatient(home, monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE_SECONDS", 0.05)


@pytest.fixture
def worker():
    started = []

    def start(how_long):
        command = [sys.executable, "-c", ANOTHER_WORKER, how_long]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        assert started[-1].stdout.readline() == "working\n"
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def ask(work):
    with jobs.background():
        return jobs.run("key", work, "Adding up")


def wait_for(work):
    for _ in range(400):
        try:
            return ask(work)
        except jobs.Pending:
            continue
    raise AssertionError("The job never ended.")


def never(progress):
    raise AssertionError("The work was done twice.")


def test_long_work_goes_on_behind_pending_and_is_done_once():
    go, calls = threading.Event(), []

    def work(progress):
        calls.append(1)
        go.wait()
        return "done"

    for _ in range(2):
        with pytest.raises(jobs.Pending, match="Adding up"):
            ask(work)
    go.set()
    assert wait_for(work) == jobs.run("key", never, "Adding up") == "done"
    assert calls == [1]


def test_only_work_that_nobody_awaits_gives_way_to_a_queued_job(monkeypatch):
    monkeypatch.setattr(jobs, "_slots", threading.BoundedSemaphore(1))
    monkeypatch.setattr(jobs, "_UNAWAITED_SECONDS", 3600)
    starts, finish = [], threading.Event()

    def long(progress):
        starts.append(1)
        while not finish.wait(0.01):
            progress(0.5)
        return "long"

    def ask_long():
        with jobs.background():
            return jobs.run("long", long, "Pricing")

    with pytest.raises(jobs.Pending):
        ask_long()
    for _ in range(3):
        with pytest.raises(jobs.Pending, match=r"Adding up \(queued\)"):
            ask(never)
    monkeypatch.setattr(jobs, "_UNAWAITED_SECONDS", 0.1)
    assert wait_for(lambda _: "done") == "done"
    finish.set()
    assert (jobs.run("long", long, "Pricing"), starts) == ("long", [1, 1])


def test_a_job_killed_with_its_process_is_reported_and_can_be_started_again(worker):
    process = worker("for ever")
    with pytest.raises(jobs.Pending):
        ask(never)
    assert jobs.interrupted() == []
    process.kill()
    process.wait()
    assert [jobs.interrupted(), jobs.interrupted()] == [["Adding up"], []]
    for _ in range(2):
        with pytest.raises(jobs.Stopped, match="Adding up was interrupted") as stopped:
            ask(never)
    # Another user's page asks after the job just as this one starts it again.
    looking = jobs._Job(stopped.value.job).lock()
    looking.acquire()
    threading.Timer(0.05, looking.release).start()
    jobs.restart(stopped.value.job)
    assert wait_for(lambda _: "done") == "done"


def test_one_worker_cancels_the_job_of_another_and_a_command_starts_it_again(worker, capsys):
    process = worker("for ever")
    with pytest.raises(jobs.Pending) as pending:
        ask(never)
    assert pending.value.fraction == 0.4
    jobs.cancel(pending.value.job)
    assert process.wait(20) == 3
    with pytest.raises(jobs.Stopped, match="cancelled"):
        ask(never)
    assert jobs.run("key", lambda _: "done", "Adding up") == "done"
    assert "was cancelled. Starting again." in capsys.readouterr().err


def test_arrays_reach_other_workers_and_a_damaged_copy_is_worked_out_again(worker, home):
    assert worker("briefly").wait(20) == 0
    assert ask(never)["answer"] == [42]
    job_results._memory.clear()
    (stored,) = home.rglob("*.npz")
    stored.write_bytes(stored.read_bytes()[:-30])
    assert wait_for(lambda _: {"answer": np.array([7])})["answer"] == [7]


@pytest.mark.parametrize(
    ("whole", "damaged"), [(b"(3000,)", b"(1000,)"), (b"(3000,)", b"(3000,("), (b"<f8", b"<f4")]
)
def test_a_damaged_header_never_gives_other_numbers(home, whole, damaged):
    def work(progress):
        return {"answer": np.arange(3000.0)}

    jobs.run("key", work, "Adding up")
    job_results._memory.clear()
    (stored,) = home.rglob("*.npz")
    stored.write_bytes(stored.read_bytes().replace(whole, damaged))
    assert jobs.run("key", work, "Adding up")["answer"].tolist() == list(range(3000))


def test_a_result_of_other_code_is_not_used(monkeypatch):
    jobs.run("key", lambda _: {"answer": np.array([7])}, "Adding up")
    monkeypatch.setattr(jobs, "_code", lambda: "corrected")
    assert jobs.run("key", lambda _: {"answer": np.array([8])}, "Adding up")["answer"] == [8]


def test_a_result_is_shared_although_a_file_goes_while_old_ones_are_cleared(home):
    wait_for(lambda _: "done")
    folder = home / "cache" / "jobs"
    (folder / "gone.state").symlink_to(folder / "nowhere")  # listed, but no longer there
    (folder / "old.state").touch()
    os.utime(folder / "old.state", (0, 0))
    jobs.run("another", lambda _: {"answer": np.array([7])}, "Adding up")
    assert len(list(folder.glob("*.npz"))) == 1
    assert not (folder / "old.state").exists()


def test_a_full_disk_does_not_lose_the_result(monkeypatch, home):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np, "savez", full)
    assert wait_for(lambda _: {"answer": np.array([7])})["answer"] == [7]
    assert not list(home.rglob("*.part"))


def test_a_cancelled_job_can_be_started_again_after_its_old_lock_is_cleared(home):
    wait_for(lambda _: "done")
    (lock,) = home.rglob("*.lock")
    jobs.cancel(lock.stem)
    job_results._memory.clear()
    lock.unlink()
    jobs.restart(lock.stem)
    assert wait_for(lambda _: "again") == "again"
    assert home.stat().st_mode & 0o077 == 0, "a job made the library's folder, open to others"


def test_an_error_reaches_the_asker_and_is_no_crash():
    def work(progress):
        time.sleep(0.1)
        raise InputError("The tape is empty.")

    with pytest.raises(InputError, match="empty"):
        wait_for(work)
    assert wait_for(lambda _: "done") == "done"


def test_a_name_from_the_browser_is_never_a_path(home):
    wait_for(lambda _: "done")
    (lock,) = home.rglob("*.lock")
    (lock.parent.parent / "outside.lock").touch()
    jobs.cancel("../outside")
    jobs.cancel("0" * 32)
    assert not list(home.rglob("*.stop"))
