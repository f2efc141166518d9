"""What a form sends, and how it is answered."""

from collections.abc import Callable
from typing import Any, TypedDict

from flask import Response, request
from pydantic import BaseModel, ValidationError

from dashboard.callbacks.faults import message_for
from dashboard.compute.errors import InputError
from dashboard.pages.serial import to_json
from dashboard.work.jobs import Pending, Stopped, background


class Sent(BaseModel):
    field: str = ""
    value: Any = None
    state: dict[str, Any] | None = None
    """What the open dialog was last given to hold."""
    page: str = ""
    query: dict[str, str] = {}

    @property
    def text(self) -> str:
        return "" if self.value is None else str(self.value).strip()


class Reply(TypedDict, total=False):
    """Unless it draws a dialog or names a URL, the browser then draws its page afresh."""

    toast: str
    undo: list[str]
    """The form and the field that the toast's Undo button sends."""
    go: str
    change: dict[str, str | None]
    """Keys of the URL to change."""
    show: dict[str, str | None]
    """Likewise, on an analysis page. Without a `dialog`, the open one is closed."""
    saved: bool
    """The changes on screen are now kept in the library."""
    dialog: dict[str, Any]
    error: str
    wait: str
    """Long work is under way: show this, and send the same again."""
    token: str


def answer(handle: Callable[[str, Sent], Reply], target: str) -> Response:
    """A refusal is an ordinary reply, since the page shows it where the user is working."""
    try:
        sent = Sent.model_validate_json(request.get_data()) if request.is_json else Sent()
        with background():
            reply = handle(target, sent)
    except ValidationError:
        reply = {"error": "That value cannot be used here. Reload the page and try again."}
    except Pending as pending:
        reply = {"wait": f"{pending.message}…"}
    except Stopped as stopped:
        reply = {"error": stopped.message}
    except Exception as error:
        reply = {"error": message_for(error)}
    return Response(to_json(reply), mimetype="application/json")


def unknown(sent: Sent) -> InputError:
    return InputError(f"This form has no field '{sent.field[:60]}'. Reload the page.")


def position(text: str, count: int) -> int:
    if not (text.isdecimal() and len(text) < 9 and int(text) < count):
        raise InputError("That row is no longer there. Reload the page.")
    return int(text)
