"""The `spreadscope` command. Each subcommand is a module here, loaded only when it is used."""

import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from dashboard.compute.errors import InputError
from dashboard.version import __version__


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return import_module(f"{__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has gone
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from None
        except Exception as error:
            from dashboard.work.jobs import Stopped  # too slow an import for every command

            if isinstance(error, Stopped):  # from a browser that waited for the same job
                raise click.ClickException(error.message) from None
            raise


@click.group(cls=_Commands, invoke_without_command=True)
@click.version_option(__version__, prog_name="spreadscope")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Is lending priced to cover its costs and risks? With no command, serves the dashboard."""
    for stream in (sys.stdout, sys.stderr):
        # Windows would write a file or a pipe in a code page, which has no minus sign.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if ctx.invoked_subcommand is None:
        serve = import_module(f"{__name__}.serve").command
        with serve.make_context("serve", [], parent=ctx) as defaults:
            serve.invoke(defaults)
