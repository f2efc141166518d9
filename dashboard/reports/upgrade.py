"""A view saved before a default changed keeps its figures, and is offered the new default."""

from dashboard.library.views import View
from dashboard.reports.model import Notice, Remedy
from dashboard.reports.registry import Page
from dashboard.reports.wording import listed


def new_defaults(page: Page, view: View) -> list[Notice]:
    if not (kept := page.settings.kept_defaults(view)):
        return []
    labels = [f"'{page.settings.controls()[name].label}'" for name in kept]
    today = {name: page.settings.model_fields[name].default for name in kept}
    text = f"This view keeps the defaults that it was saved with for {listed(labels)}."
    return [Notice(text, "prompt", [Remedy("Use today's defaults", today)])]
