"""Writes the generated pages: `python -m tests.regenerate benchmarks|validation|settings`."""

import os
import platform
import subprocess
import sys
import textwrap

from dashboard.reports.address import encode
from dashboard.reports.registry import PAGES
from tests.outside import ROOT


def sections(pattern):
    """Each script runs in a process of its own, so that none inherits another's caches."""
    for script in sorted((ROOT / "tests").glob(pattern)):
        print(script.name, file=sys.stderr)
        module = f"tests.{script.parent.name}.{script.stem}"
        command = [sys.executable, "-m", module]
        done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
        yield done.stdout.strip()


def benchmarks():
    yield "# Benchmarks"
    yield (
        "`make benchmarks` writes this page. Each figure stands beside a peer's from the same run, "
        f"here on {os.cpu_count()} cores under {platform.system()} and Python "
        f"{platform.python_version()}. Ratios carry over to other machines better than times do."
    )
    yield from sections("benchmarks/bench_*.py")


def validation():
    yield "# Validation"
    yield (
        "`make validation` writes this page: every published or peer figure beside ours, misses "
        "included. No input is tuned to bring them together. Some sections need publishers' files "
        "that cannot be distributed with the code; `SPREADSCOPE_REFERENCE` names their folder."
    )
    yield from sections("validation/check_*.py")


def settings():
    yield "# Settings"
    yield (
        "Each is a key in a view's `[settings]`, in a URL, and for `spreadscope run --set`. "
        "A blank default follows from the data. `make settings` writes this page from the code."
    )
    for page in PAGES.values():
        yield f"## {page.title} (`{page.name}`)"
        if page.roles:
            roles = [f"| `{x.name}` | {x.label}. {x.help} |" for x in page.roles]
            yield "\n".join(["| Series | Meaning |", "|---|---|", *roles])
        rows = ["| Setting | Meaning | Default | Allowed |", "|---|---|---|---|"]
        for name, control in page.settings.controls().items():
            default = "" if control.kind == "table" else page.settings.model_fields[name].default
            label = control.label + (f" ({control.unit})" if control.unit else "")
            cells = (f"`{name}`", f"{label}. {control.help}", encode(default), allowed(control))
            rows.append("| " + " | ".join(x.strip().replace("|", "\\|") for x in cells) + " |")
        yield "\n".join(rows)


def allowed(control):
    if control.limits:
        return " to ".join(f"{x:,.12g}" for x in control.limits)
    if control.options:
        return ", ".join(f"`{encode(x)}`" for x in control.options if x != "")
    if control.columns:
        return "rows of " + ", ".join(f"`{column.name}`" for column in control.columns)
    lists = dict.fromkeys(("choices", "texts"), "a list")
    others = {"switch": "`true`, `false`", "period": "a period", "file": "a file"}
    return (lists | others).get(control.kind, "")


def page(name):
    parts = {"benchmarks": benchmarks, "validation": validation, "settings": settings}[name]()
    blocks = "\n\n".join(parts).split("\n\n")
    wrapped = (x if x.lstrip()[:1] in "|#-" else textwrap.fill(x, 100) for x in blocks)
    return "\n\n".join(wrapped) + "\n"


if __name__ == "__main__":
    (ROOT / "docs" / f"{sys.argv[1]}.md").write_text(page(sys.argv[1]), encoding="utf-8")
