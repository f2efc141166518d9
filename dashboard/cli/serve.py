"""`spreadscope serve`: the dashboard in a browser."""

import logging
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode

import click


@click.command("serve")
@click.argument("views", nargs=-1, type=click.Path(path_type=Path), metavar="[VIEW.toml]...")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    default=8050,
    type=click.IntRange(0, 65535),
    show_default=True,
    help="0 takes any free port.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def command(views: tuple[Path, ...], host: str, port: int, no_browser: bool) -> None:
    """Serve the dashboard, with any given view files in the pickers."""
    import waitress

    from dashboard.app import DEMO_ONLY, MAX_REQUEST_BYTES, create_app
    from dashboard.library.view_registry import serve_views
    from dashboard.reports.analysis import settings_of
    from dashboard.server.deployment import Deployment, is_loopback
    from dashboard.server.listening import bound_sockets

    deployment = Deployment.from_environment(listens_beyond_loopback=not is_loopback(host))
    if deployment.demo_only:
        left_out = " The view files are left out." if views else ""
        click.echo(f"{DEMO_ONLY}{left_out} Set SPREADSCOPE_PASSWORD to use your own.", err=True)
    served = serve_views(() if deployment.demo_only else views)
    for view in served:
        settings_of(view)

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    application = create_app(deployment).server
    sockets = bound_sockets(host, port)
    server = waitress.create_server(
        application,
        sockets=sockets,
        threads=8,
        ident="Spreadscope",
        max_request_body_size=MAX_REQUEST_BYTES,
        # Beyond these it would spill to temporary files, and so fail when the disk is full.
        inbuf_overflow=MAX_REQUEST_BYTES,
        outbuf_overflow=MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=False,  # server.proxy decides whom to believe
    )

    port = sockets[0].getsockname()[1]
    name = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    url = f"http://{name}:{port}{deployment.prefix}/"
    click.echo(f"Spreadscope is at {url} (Ctrl+C stops it)")
    threading.Thread(target=_warm_up, daemon=True).start()
    if not no_browser:
        first = f"{served[0].page}?{urlencode({'view': served[0].name})}" if served else ""
        threading.Thread(target=webbrowser.open, args=(url + first,), daemon=True).start()
    server.run()


def _warm_up() -> None:
    """Ready the overview's first card while the browser is still loading its scripts."""
    from dashboard.reports.analysis import analyse_address
    from dashboard.reports.overview import tiles_at
    from dashboard.work import jobs

    with suppress(Exception), jobs.background():  # the card itself will show any fault
        _, (first, *_) = tiles_at({})
        analyse_address(first.page, {"view": first.view}).section()
