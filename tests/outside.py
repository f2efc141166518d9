"""Where the project is, and the reference material that cannot be distributed with it."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("SPREADSCOPE_REFERENCE", ROOT.parent / "shared"))
