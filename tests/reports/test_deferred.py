from dashboard.reports.deferred import Deferred, mapped, mapped_later


def test_an_item_is_built_once_and_only_when_it_is_asked_for():
    built = []
    items = mapped(str, Deferred([1, lambda: built.append(2) or 2, lambda: built.append(3) or 3]))
    assert (len(items), next(iter(items)), built) == (3, "1", [])
    assert (items[-1], items[2:], built) == ("3", ["3"], [3])
    assert items == ["1", "2", "3"]
    assert built == [3, 2]


def test_a_plain_list_is_changed_at_once_unless_that_is_put_off():
    seen = []
    later = mapped_later(seen.append, [1, 2])
    assert mapped(seen.append, [3]) == [None]
    assert (len(later), seen) == (2, [3])
