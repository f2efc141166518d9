"""Fetching from the browser. It posts the same order until the job behind it has ended."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dash import Dash
from flask import request

from dashboard.compute.errors import InputError

Reply = dict[str, Any]


def register(app: Dash) -> None:
    app.server.add_url_rule("/fetch", view_func=_order, methods=["POST"])
    app.server.add_url_rule("/fetch/file", view_func=_original, methods=["POST"])


def _order() -> Reply:
    """`ticket` makes each click a job of its own, which any worker can report on."""
    import numpy as np

    from dashboard.library import store
    from dashboard.library.fetch.gather import fetch
    from dashboard.library.fetch.recipes import build, recipe_named
    from dashboard.work import jobs

    order, actor = request.form.to_dict(), store.actor.get()
    job = order.pop("cancel", None)
    if job:
        jobs.cancel(job)
    store.current().disk.catalogue()  # A sealed library refuses here, before any job is made.

    def work(progress: Callable[[float], None]) -> dict[str, np.ndarray]:
        store.actor.set(actor)
        try:
            if "recipe" in order:
                recipe = recipe_named(order["recipe"])
                lines = build(recipe, offline="offline" in order, progress=progress)
            else:
                lines = fetch(order.get("source", ""), [order.get("codes", "")], progress)
        except InputError as error:
            # As a result, so that the next worker to be asked does not call the service again.
            return {"failed": np.array(str(error).splitlines())}
        return {"done": np.array(lines)}

    try:
        with jobs.background():
            result = jobs.run(("fetch", sorted(order.items())), work, "The fetch", resumable=False)
    except jobs.Pending as pending:
        return {"job": pending.job, "fraction": pending.fraction}
    except jobs.Stopped as stopped:
        return {"failed": [stopped.message]}
    return {outcome: lines.tolist() for outcome, lines in result.items()}


def _original() -> Reply:
    from dashboard.library.fetch.recipes import read_original, recipe_named, take_file

    upload = request.files["file"]
    try:
        recipe = recipe_named(request.form["recipe"])
        with TemporaryDirectory(prefix="spreadscope-") as folder:
            upload.save(file := Path(folder) / "original")
            series = read_original(recipe, file, (upload.filename or "the file")[:100])
        return {"done": take_file(recipe, series)}
    except InputError as error:
        return {"failed": str(error).splitlines()}
