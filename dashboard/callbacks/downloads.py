"""A card's numbers as a CSV download."""

import io

from dash import Dash
from flask import Response, request, send_file

from dashboard.export.tables import to_csv
from dashboard.reports.analysis import analyse_address


def register(app: Dash) -> None:
    @app.server.get("/download/<page>/<card>.csv")
    def card_csv(page: str, card: str) -> Response:
        query = request.args.to_dict()
        analysis = analyse_address(page, query)
        table = analysis.card(card, query.get("tab")).numbers()
        frame = table.frame.rename(columns=table.label)
        # Excel needs the byte-order mark to read the file as UTF-8.
        content = io.BytesIO(to_csv(frame, analysis.synthetic).encode("utf-8-sig"))
        name = f"{analysis.view.name}-{card}.csv"
        return send_file(content, "text/csv", as_attachment=True, download_name=name)
