"""pydantic's errors, reworded for people who do not program."""

from collections.abc import Iterable, Mapping

from pydantic import ValidationError

from dashboard.compute.errors import InputError, suggestion


def explain(
    error: ValidationError,
    known: Iterable[str],
    noun: str,
    labels: Mapping[str, str] | None = None,
) -> InputError:
    """The first fault in a validation, naming the key, the value and what is allowed.

    `known` are the valid keys, `noun` is what one is called ("key", "setting"), and `labels`
    gives them in words.
    """
    faults = error.errors()
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    first = next((f for f in faults if f["type"] == "extra_forbidden"), faults[0])
    key = str(first["loc"][0]) if first["loc"] else None
    same_key = [fault for fault in faults if fault["loc"][:1] == first["loc"][:1]]
    fault = max(same_key, key=lambda fault: len(fault["loc"]))

    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, ValueError):
        return InputError(str(cause), getattr(cause, "field", None) or key)
    if key is None:
        return InputError(f"{fault['msg']}.")
    if first["type"] == "extra_forbidden" and len(first["loc"]) == 1:
        return InputError(f"There is no {noun} '{key}'.{suggestion(key, known)}", key)

    subject = (
        f"{labels[key]} (the setting '{key}')"
        if labels and key in labels
        else f"The {noun} '{key}'"
    )
    rows = [step for step in fault["loc"][1:] if isinstance(step, int)]
    if rows:
        column = fault["loc"][-1]
        subject += f", row {rows[0] + 1}" + (f", {column}," if isinstance(column, str) else ",")
    if fault["type"] == "missing":
        return InputError(f"{subject} is missing.", key)
    if fault["type"] == "extra_forbidden":
        return InputError(f"{subject} has an unknown entry '{fault['loc'][-1]}'.", key)

    # A union reports each of its members; together they say what is allowed.
    alternatives = [fault] if rows else same_key
    needs = " or ".join(dict.fromkeys(_need(other["msg"]) for other in alternatives))
    return InputError(f"{subject} is {_shown(fault['input'])}, but should {needs}.", key)


def _need(message: str) -> str:
    need = message.partition(" should ")[2] or f"be valid ({message})"
    for jargon, plain in (
        ("greater than or equal to", "at least"),
        ("less than or equal to", "at most"),
        ("valid integer", "whole number"),
        ("valid boolean", "true or false value"),
        ("valid tuple", "list"),
        ("valid dictionary", "table"),
        ("a valid string", "text"),
        ("valid ", ""),
        (" after validation", ""),
    ):
        need = need.replace(jargon, plain)
    return need.partition(", unable")[0].partition(", got")[0]


def _shown(value: object) -> str:
    text = "empty" if value in (None, "") else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}…"
