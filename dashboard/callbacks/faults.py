"""What users are told when something fails, and what the log is allowed to know of it."""

import logging
import traceback

from dashboard.compute.errors import InputError
from dashboard.work.jobs import Pending, Stopped

EXPECTED = (InputError, Pending, Stopped)
_log = logging.getLogger("spreadscope")


def message_for(error: BaseException) -> str:
    """The words to show for any error. A fault of our own is also logged."""
    if isinstance(error, Pending):
        return f"{error.message}: {error.fraction:.0%} done. Try again when it has finished."
    if isinstance(error, EXPECTED):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try a shorter period or a smaller file."
    # An exception's message may quote a cell or a lender's name, so only its stack is logged.
    stack = "".join(traceback.format_tb(error.__traceback__))
    _log.error("Unexpected %s\n%s", type(error).__name__, stack)
    if isinstance(error, OSError) and error.strerror:
        return f"The server could not read or write a file: {error.strerror}."
    return (
        f"Spreadscope met a fault of its own ({type(error).__name__}) and has no result to show. "
        "Your data is untouched, and the server's log says where it happened."
    )
