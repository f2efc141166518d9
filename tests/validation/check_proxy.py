"""The manual's nginx configuration in front of the Procfile's server, on loopback, in Chromium."""

import base64
import os
import re
import shutil
import socket
import subprocess
import zipfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from playwright.sync_api import sync_playwright

from dashboard.library import store
from dashboard.library.demo import register
from tests.browser.driver import Dashboard, launch
from tests.outside import ROOT
from tests.servers import PASSWORD, free_port, running, table, until

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
NAME, LOANS = "Zoë", 400_000
BEHIND = {"SPREADSCOPE_PROXY": "127.0.0.1", "SPREADSCOPE_PREFIX": "/risk"}
WAYS = {
    "Password": {},
    "Single sign-on": {"SPREADSCOPE_PASSWORD": "", "SPREADSCOPE_USER_HEADER": "X-Remote-User"},
}


def configuration(folder, port, server_port, single_sign_on):
    """The manual's blocks, with only their ports and paths changed."""
    manual = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    block, authentication = re.findall(r"```nginx\n(.*?)```", manual, re.S)
    block = block.replace("proxy_pass", authentication * single_sign_on + "proxy_pass")
    block = block.replace("listen 443", f"listen 127.0.0.1:{port}")
    block = block.replace(":8050", f":{server_port}").replace("/etc/nginx", str(folder))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    own = "daemon off; master_process off; pid nginx.pid; events {}"
    return f"{own} http {{ access_log off; {temporary} {block} }}"


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def nginx(folder, server_port, single_sign_on):
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=Test -keyout dashboard.key"
    making = ["openssl", *certificate.split(), "-out", "dashboard.pem"]
    subprocess.run(making, cwd=folder, check=True, capture_output=True)
    (folder / "users").write_text(f"{NAME}:{{PLAIN}}{PASSWORD}\n", encoding="utf-8")
    port = free_port()
    (folder / "nginx.conf").write_text(configuration(folder, port, server_port, single_sign_on))
    command = [NGINX, "-p", folder, "-c", "nginx.conf", "-e", "error.log"]
    with subprocess.Popen(command) as process:
        try:
            until(lambda: listens(port), seconds=20)
            yield f"https://127.0.0.1:{port}/risk/"
        finally:
            process.terminate()


def download(page, control):
    with page.expect_download() as event:
        control.click()
    return event.value.path()


def visit(browser, url, tape, single_sign_on):
    # Every request claims another name, which the proxy must overwrite.
    headers = {"X-Remote-User": "Another"}
    contexts = partial(browser.new_context, ignore_https_errors=True)
    stranger = contexts(extra_http_headers=headers).request
    found = {"A stranger is refused": stranger.get(url + "screen/data").status == 401}
    if single_sign_on:
        headers["Authorization"] = (
            "Basic " + base64.b64encode(f"{NAME}:{PASSWORD}".encode()).decode()
        )
    tab = Dashboard(SimpleNamespace(new_context=partial(contexts, extra_http_headers=headers)), url)
    page, asked = tab.page, []
    page.set_default_timeout(300_000)
    page.on("request", lambda request: asked.append(request.url))

    page.goto(url + "decomposition?recovery=50." + "0" * 30_000)
    if not single_sign_on:
        page.get_by_label("Your name").fill(NAME)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
    tab.settle()
    found["A link of 30 kB opens, through sign-in"] = float(tab.query()["recovery"]) == 50
    before = tab.drawn()
    tab.nudge("recovery")
    found["A slider repaints the chart"] = tab.drawn() != before
    numbers = download(page, page.get_by_role("button", name="CSV").first)
    found["A chart's numbers are downloaded"] = "Residual" in numbers.read_text(encoding="utf-8")

    page.locator("#file-chooser").set_input_files(tape)
    page.get_by_role("region", name=tape.name).get_by_role("button", name="Add").last.click()
    again = download(page, page.locator(".items").get_by_text("Download").first)
    size = f"{tape.stat().st_size / 2**20:.0f} MB"
    found[f"A tape of {size} is added, and comes back whole"] = (
        again.read_bytes() == tape.read_bytes()
    )
    found["The record names the user"] = store.current().catalogue().changes[-1].by.startswith(NAME)
    tab.open("data?tab=history")
    with zipfile.ZipFile(download(page, page.get_by_text("Download a back-up"))) as backup:
        found["A back-up is downloaded"] = backup.testzip() is None

    outside = [x for x in asked if x.startswith("http") and not x.startswith(url)]
    found["No request leaves the prefix, and the console is clean"] = not outside + tab.faults
    page.context.close()
    return found


def run():
    heading = "## Behind a proxy"
    if not NGINX:
        return f"{heading}\n\nNot run: nginx is not installed."
    columns = {}
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, browser = Path(name), launch(playwright)
        register.table(LOANS).to_csv(tape := folder / "synthetic.csv", index=False)
        for way, variables in WAYS.items():
            os.environ["SPREADSCOPE_HOME"] = str(folder / way)
            with (
                running("Procfile", **BEHIND, **variables) as server,
                nginx(folder, server.port, bool(variables)) as url,
            ):
                columns[way] = visit(browser, url, tape, bool(variables))
    version = subprocess.run([NGINX, "-v"], capture_output=True, text=True).stderr.split("/")[-1]
    summary = (
        f"nginx {version.strip()} with TLS and the configuration in [Deployment](deployment.md), "
        "in front of the Procfile's server. Its basic authentication stands in for single sign-on."
    )
    return "\n\n".join([heading, summary, table(columns)])


if __name__ == "__main__":
    print(run())
