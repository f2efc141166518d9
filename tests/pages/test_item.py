import json

from dashboard.callbacks.screen import screen
from dashboard.library import store
from dashboard.pages.serial import to_json
from tests.committee import run


def traces_in(node):
    if isinstance(node, dict) and "figure" in node:
        return node["figure"]["data"]
    parts = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return next(filter(None, map(traces_in, parts)), None)


def test_a_list_of_changes_is_drawn_as_steps(home, tmp_path):
    rows = "2008-10-08,4.5\n2009-03-05,0.5\n2016-08-04,0.25\n2017-11-02,0.5\n2018-08-02,0.75\n"
    (tmp_path / "bank_rate.csv").write_text(f"Date Changed,Rate\n{rows}")
    assert run("add", tmp_path / "bank_rate.csv").exit_code == 0
    item = store.current().catalogue().items["bank_rate"]
    [line] = traces_in(json.loads(to_json(screen("data", {"item": item.id}))))
    drawn = dict(zip(line["x"], line["y"], strict=True))
    assert (drawn["2016-08-03"], drawn["2016-08-04"]) == (0.5, 0.25)
