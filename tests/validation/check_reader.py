"""The reader against values checked at source in publishers' own files."""

from tests.outside import SHARED
from tests.spot_values import SPOT_VALUES, misses

REGIONS = {
    "uk": "United Kingdom",
    "hk": "Hong Kong and US rates",
    "us_eu": "US, euro area, lenders",
    "us_banks": "US banks and stress tests",
    "world": "Other publishers",
}


def run() -> str:
    lines = [
        "## Reading publishers' files",
        "",
        "Each file is read with no options, but for one that is told when its fiscal year starts. "
        "Its spot values must come out under the right name and "
        "period, to the decimals published, and no series in it may be unreadable.",
        "",
        "| Files from | Files | Spot values | Misses |",
        "|---|---:|---:|---|",
    ]
    for folder, region in REGIONS.items():
        files = [file for file in SPOT_VALUES if file.startswith(f"{folder}/")]
        missed = [miss for file in files for miss in misses(SHARED / "real", file)]
        count = sum(len(SPOT_VALUES[file]) for file in files)
        lines.append(f"| {region} | {len(files)} | {count} | {'; '.join(missed) or 'none'} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(run())
