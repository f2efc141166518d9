"""Downloads: an item, a view, a page's template or example, and a back-up."""

import io
import re
import tempfile
from datetime import UTC, datetime

import pandas as pd
from flask import Response, request, send_file

from dashboard.editor import examples
from dashboard.export.tables import to_csv
from dashboard.library import store
from dashboard.library.lookup import stored_series
from dashboard.library.store.atomic import explaining_faults, is_writable
from dashboard.library.store.backup import write_archive
from dashboard.library.view_registry import find_view
from dashboard.reports.confidential import refuse_names_in, shareable
from dashboard.reports.redaction import is_confidential, lenders_of
from dashboard.reports.registry import page_named
from dashboard.server.routes.library.views import on_screen
from dashboard.server.routes.seen import library_as_seen

_SYNTHETIC = "Synthetic data: no real lender or economy\n"


def item_file(identity: str) -> Response:
    """A table as it was added; a series as CSV that can be added again."""
    library = store.current()
    name, item = library.catalogue().by_id(identity)
    last = item.releases[-1]
    if item.kind == "series":
        forms = stored_series(library, name, item).forms
        rows = (pd.DataFrame({0: list(x.periods()), 1: x.values.to_numpy()}) for x in forms)
        reply = _csv(pd.concat(rows).set_axis(["period", name], axis=1), name, last.synthetic)
    else:
        file = library.disk.get(last.object, name)
        reply = send_file(file, "application/octet-stream", True, _file_name(last.origin))
    library.record_download(f"Downloaded '{name}'", f"downloaded the item {item.id}")
    return reply


def template_file(page: str) -> Response:
    return _csv(examples.template(page_named(page)), f"{page}-template", False)


def example_file(page: str) -> Response:
    return _csv(examples.example(page_named(page)), f"{page}-synthetic-example", True)


def view_file() -> Response:
    query = request.args.to_dict()
    with library_as_seen():
        view = on_screen(find_view(query.get("view", "")).page, query)
    if is_confidential(view):
        refuse_names_in(view, lenders_of(view))
    content = io.BytesIO(shareable(view).to_toml().encode())
    return send_file(content, "application/toml", True, _file_name(f"{view.name}.toml"))


def backup() -> Response:
    library = store.current()
    with explaining_faults("No back-up was written."):
        library.disk.create()
        place = library.disk.folder if is_writable(library.disk.folder) else None
        archive = tempfile.TemporaryFile(dir=place)  # noqa: SIM115 (the reply closes it)
    write_archive(library, archive)
    library.record_download("Downloaded a back-up", "downloaded a back-up")
    archive.seek(0)
    name = f"spreadscope-{datetime.now(UTC):%Y-%m-%d}.zip"
    return send_file(archive, "application/zip", True, name)


def _csv(table: pd.DataFrame, stem: str, synthetic: bool) -> Response:
    # Excel needs the byte-order mark to read the file as UTF-8.
    content = (_SYNTHETIC * synthetic + to_csv(table)).encode("utf-8-sig")
    return send_file(io.BytesIO(content), "text/csv", True, _file_name(f"{stem[:100]}.csv"))


def _file_name(text: str) -> str:
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]+', "-", text)
