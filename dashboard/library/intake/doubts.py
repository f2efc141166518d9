"""What only the user can settle before a file is added."""

from collections.abc import Mapping
from typing import Any

from dashboard.compute.errors import InputError


class OpenChoice(InputError):
    """`answers` has, by label, the field of the preview's form to set and its value.

    `flags` says how the command line gives the answer.
    """

    def __init__(self, doubt: str, flags: str, answers: Mapping[str, tuple[str, Any]]) -> None:
        super().__init__(f"{doubt} Say which, with {flags}.", next(iter(answers.values()))[0])
        self.doubt, self.flags, self.answers = doubt, flags, dict(answers)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return OpenChoice, (self.doubt, self.flags, self.answers)
