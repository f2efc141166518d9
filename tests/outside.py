"""Where the reference material is that cannot be distributed with the project."""

import os
from pathlib import Path

SHARED = Path(
    os.environ.get("SPREADSCOPE_REFERENCE", Path(__file__).resolve().parents[2] / "shared")
)
