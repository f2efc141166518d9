"""Components as JSON. The whole screen is sent on every move, so unchanged parts are reused."""

from collections.abc import Callable
from threading import Lock
from typing import Any

import orjson
from cachetools import LRUCache, cached

from dashboard.private_apis import as_json


def to_json(tree: Any) -> bytes:
    return orjson.dumps(tree, default=as_json, option=orjson.OPT_SERIALIZE_NUMPY)


@cached(LRUCache(1024), key=lambda *arguments: repr(arguments), lock=Lock())
def fragment(build: Callable[..., Any], *arguments: Any) -> Any:
    """`build(*arguments)` as plain data, remembered by the arguments' `repr`."""
    return orjson.loads(to_json(build(*arguments)))
