"""Freezing the briefing on screen as an edition, and deleting one."""

from typing import Any

from dash import Dash
from flask import request

from dashboard.compute.errors import InputError
from dashboard.export.briefing import checked_briefing
from dashboard.export.editions.archive import delete_edition, save_edition
from dashboard.pages.main_settings import main_settings
from dashboard.server.routes.seen import check_results, library_as_seen
from dashboard.work import jobs


def register(app: Dash) -> None:
    @app.server.post("/briefing/freeze")
    def freeze_briefing() -> dict[str, Any]:
        """While a job goes on, the reply gives its progress and the browser asks again."""
        from dashboard.export.editions.freezing import edition_of

        briefing = checked_briefing(request.get_json())
        try:
            with jobs.background(), library_as_seen():
                edition = edition_of(briefing, main_settings)
        except jobs.Pending as work:
            return {"pending": f"{work.message}: {work.fraction:.0%}"}
        except jobs.Stopped as work:
            raise InputError(f"{work.message} Open the chart to start it again.") from None
        check_results(chart.shown.origin for chart in edition.charts)
        saved = save_edition(edition)
        return {"name": saved.name, "day": saved.day}

    @app.server.post("/briefing/edition/delete")
    def remove_edition() -> dict[str, Any]:
        delete_edition(request.args.get("name", ""))
        return {}
