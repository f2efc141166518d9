"""The one palette. A thing keeps its colour on every page and in every export."""

INK = "#1B2738"
MUTED = "#566273"
GRID = "#E6E9EE"
SPAN = "rgba(152,162,176,0.16)"
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Inter, Roboto, Arial, sans-serif'

# Hues after Okabe and Ito's palette for colour-blind readers, and distinct in lightness too.
_HUES = {
    "navy": "#12294B",
    "teal": "#00798A",
    "orange": "#D55E00",
    "blue": "#6FA6DA",
    "magenta": "#9C2468",
    "amber": "#EDB13F",
    "green": "#6CC0A8",
    "purple": "#8C74B8",
    "grey": "#98A2B0",
    "sky": "#BBD8F0",
}

_THINGS = {
    "accent": "teal",
    "rate": "navy",
    "total": "navy",
    "policy_rate": "magenta",
    "funding": "blue",
    "expected_loss": "orange",
    "capital": "amber",
    "residual": "green",
    "fees": "purple",
    "operating_costs": "grey",
    "baseline": "grey",
    "published": "grey",
    "highlight": "orange",
    "adverse": "orange",
    "favourable": "teal",
}

COLOURS = _HUES | {thing: _HUES[hue] for thing, hue in _THINGS.items()}

PALE = "pale "
"""Before a colour's name, it gives the shade of a result that is held for comparison."""


def nth_colour(index: int) -> str:
    """The name of a colour for the nth of several things that have none of their own."""
    return list(_HUES)[index % len(_HUES)]


def shade(colour: str, strength: float = 1.0) -> str:
    """A named colour as #RRGGBB, mixed with white below full strength."""
    if colour.startswith(PALE):
        return shade(colour.removeprefix(PALE), 0.45 * strength)
    return _mix(COLOURS[colour], 255, strength)


def text_colour(colour: str) -> str:
    """A named colour as #RRGGBB, darkened until small text on white meets WCAG AA."""
    strength, code = 1.0, shade(colour)
    while 1.05 / (_luminance(_mix(code, 0, strength)) + 0.05) < 4.5:
        strength -= 0.05
    return _mix(code, 0, strength)


def channels(code: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(code[1:]))


def _mix(code: str, ground: int, strength: float) -> str:
    mixed = (round(ground + (channel - ground) * strength) for channel in channels(code))
    return "#" + bytes(mixed).hex().upper()


def _luminance(code: str) -> float:
    linear = (((channel / 255 + 0.055) / 1.055) ** 2.4 for channel in channels(code))
    return sum(weight * x for weight, x in zip((0.2126, 0.7152, 0.0722), linear, strict=True))
