"""The shocks that the lending pages take, in words, by the name of each setting."""

from dashboard.reports.wording import format_number


def shocks_in_words(
    pd_multiplier: float, funding_shift_bp: float, curve_shift_bp: float = 0
) -> dict[str, str]:
    """Only those that are set."""
    words = {"pd_multiplier": f"defaults ×{pd_multiplier:g}"} if pd_multiplier != 1 else {}
    shifts = {"funding_shift_bp": funding_shift_bp, "curve_shift_bp": curve_shift_bp}
    for (key, shift), name in zip(shifts.items(), ("funding", "rates"), strict=True):
        if shift:
            words[key] = f"{name} {format_number(shift, int(shift % 1 != 0), signed=True)} bp"
    return words
