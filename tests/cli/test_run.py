from click.testing import CliRunner

from dashboard.cli import main
from dashboard.reports import analysis
from dashboard.work import jobs
from tests.cases import run


def test_findings_keep_their_minus_signs_in_a_windows_pipe():
    result = CliRunner(charset="cp1252").invoke(main, ["run", "margins-published"])
    assert result.exit_code == 0
    assert "−".encode() in result.stdout_bytes


def test_a_job_that_a_browser_cancels_ends_the_command_in_words(monkeypatch):
    def cancelled(*_):
        raise jobs.Stopped("", "Pricing the loans was cancelled.")

    monkeypatch.setattr(analysis, "analyse", cancelled)
    result = run("run", "loans-register")
    assert (result.exit_code, result.stderr) == (1, "Error: Pricing the loans was cancelled.\n")
