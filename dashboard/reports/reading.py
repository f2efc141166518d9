"""What reading a view's data has to say, and to whom."""

from dashboard.library.dataset import Dataset
from dashboard.reports.model import Notice


def sample_edge(text: str) -> Notice:
    """An audience reads the sample's dates in the subtitle, and need not know their cause."""
    return Notice(text, "note", audience="")


def reading_notices(data: Dataset) -> list[Notice]:
    """What limits the sample, and then how the files were read."""
    edges = data.sample_notes
    return [
        *(sample_edge(x) if x in data.edge_notes else Notice(x, "note") for x in edges),
        *(Notice(text, "reading") for text in data.notes if text not in edges),
    ]
