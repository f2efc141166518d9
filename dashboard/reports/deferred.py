"""A list built item by item on first use, so that a tab's main card need not wait for the rest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")


class Deferred(Sequence[T]):
    """Takes each item, or a function that gives it. That function must not raise InputError, since
    by then the items before it may be on screen."""

    def __init__(self, items: Iterable[T | Callable[[], T]]) -> None:
        self._items = list(items)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[x] for x in range(len(self))[at]]
        if callable(item := self._items[at]):
            item = self._items[at] = item()
        return item

    def __iter__(self) -> Iterator[T]:
        return (self[at] for at in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))


def mapped_later(change: Callable[[T], T], items: Sequence[T]) -> Sequence[T]:
    """Each item changed, when it is first asked for."""
    return Deferred(partial(lambda at: change(items[at]), at) for at in range(len(items)))


def mapped(change: Callable[[T], T], items: Sequence[T]) -> Sequence[T]:
    """Each item changed, when it is built: now, unless the items are deferred."""
    return mapped_later(change, items) if isinstance(items, Deferred) else list(map(change, items))
