"""Components as JSON. The whole screen is sent on every move, so unchanged parts are reused."""

from collections.abc import Callable
from threading import Lock
from typing import Any

import orjson
from cachetools import LRUCache, cached


def to_json(tree: Any) -> bytes:
    return orjson.dumps(tree, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)


@cached(LRUCache(1024), key=lambda *arguments: repr(arguments), lock=Lock())
def fragment(build: Callable[..., Any], *arguments: Any) -> Any:
    """`build(*arguments)` as plain data, remembered by the arguments' `repr`."""
    return orjson.loads(to_json(build(*arguments)))


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else str(value)
