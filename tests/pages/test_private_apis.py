"""Each use in dashboard/private_apis.py still holds, and there is none elsewhere."""

import re
import tomllib
from importlib.metadata import distribution

import dash_ag_grid as dag
import dash_mantine_components as dmc
import orjson
import pytest
from dash import dcc, html
from packaging.requirements import Requirement
from packaging.version import Version
from plotly.io.json import to_json_plotly

from dashboard import private_apis
from dashboard.app import create_app
from dashboard.pages.live import tag
from dashboard.pages.serial import to_json
from tests.outside import ROOT

PRIVATE = {
    "dashboard/**/*.py": r"_js_dist|\._(namespace|type|prop_names)\b|_dash-|dash_html_components"
    r"|dash\.(development|_)|(from|import) gunicorn|plotly\._|package_data",
    "assets/**/*.js": r"\._[a-z]|_dash-|dash_(component_api|html_components|ag_grid)"
    r"|js-plotly-plot|main-svg|\.ag-[a-z]|\.m_[0-9a-f]",
}


@pytest.mark.parametrize("files", PRIVATE)
def test_private_parts_are_used_in_one_module_and_one_script(files):
    users = [x.name for x in ROOT.glob(files) if re.search(PRIVATE[files], x.read_text("utf-8"))]
    assert users in (["private_apis.py"], ["00-private-apis.js"])


@pytest.mark.parametrize(
    "name", ["dash", "dash-ag-grid", "dash-mantine-components", "gunicorn", "plotly"]
)
def test_a_library_is_held_to_the_minor_version_tested(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (needed,) = (x for x in map(Requirement, project["dependencies"]) if x.name == name)
    if needed.marker and not needed.marker.evaluate():
        pytest.skip(f"{name} does not run here")
    tested = Version(distribution(name).version)
    near = [f"{tested.major}.{tested.minor - 1}.99"] * (tested.minor > 0)
    near += [f"{tested.major - 1}.99", str(tested), f"{tested.major}.{tested.minor + 1}"]
    assert list(needed.specifier.filter(near)) == [str(tested)]


@pytest.mark.parametrize(
    "component",
    [
        html.Div([html.Span("a"), None], id={"type": "x"}, **{"data-card": "c", "aria-label": "L"}),
        dcc.Markdown("*a*", mathjax=True),
        dmc.TextInput(value="", rightSection=html.Span("%")),
        dag.AgGrid(rowData=[{"a": 1}]),
    ],
    ids=lambda component: type(component).__name__,
)
def test_a_component_is_written_as_dash_writes_it(component):
    assert orjson.loads(to_json(component)) == orjson.loads(to_json_plotly(component))


def test_a_plain_node_is_what_dash_makes_of_an_html_component():
    assert tag("Div", "a", "text") == html.Div("text", className="a").to_plotly_json()


def test_dash_serves_the_grid_script_but_leaves_it_out_of_the_first_page(home):
    client = create_app().server.test_client()
    first_page = client.get("/").text
    assert f'src="{private_apis.DASH_SCRIPTS_PATH}dash_mantine_components/' in first_page
    assert not re.search("dash_ag_grid/", first_page), "Dash no longer defers a 'dynamic' script"
    script = client.get(f"{private_apis.DASH_SCRIPTS_PATH}dash_ag_grid/dash_ag_grid.min.js")
    assert script.status_code == 200


def test_gunicorn_reads_a_request_line_up_to_the_raised_ceiling(monkeypatch):
    pytest.importorskip("gunicorn")
    from gunicorn.config import Config
    from gunicorn.http import RequestParser, errors, message

    def path_read(length):
        config = Config()
        config.set("limit_request_line", 20_000)
        request = b"GET /" + b"a" * length + b" HTTP/1.1\r\nHost: localhost\r\n\r\n"
        return next(RequestParser(config, [request], ("127.0.0.1", 1))).path

    monkeypatch.setattr(message, "MAX_REQUEST_LINE", message.MAX_REQUEST_LINE)  # to be put back
    private_apis.allow_request_line(20_000)
    assert len(path_read(19_000)) == 19_001
    with pytest.raises(errors.LimitRequestLine):
        path_read(21_000)


def test_ag_grid_still_has_the_classes_that_the_style_sheets_name():
    library = distribution("dash-ag-grid").locate_file("dash_ag_grid")
    code = "".join(x.read_text("utf-8") for x in library.glob("*.js"))
    styles = "".join(x.read_text("utf-8") for x in ROOT.glob("assets/*.css"))
    names = set(re.findall(r"\.(ag-[a-z-]+)", styles))
    assert "ag-row" in names
    assert [name for name in names if not re.search(rf"{name}(?![a-z-])", code)] == []
