"""Markdown tables, and measures beside their targets."""

from collections.abc import Iterable, Sequence

Row = Sequence[str]
NOT_RUN = "–"


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def seconds(value: float) -> str:
    return f"{number(value)} s"


def gigabytes(value: float) -> str:
    return f"{number(value / 1e9)} GB"


def table(heads: Row, rows: Iterable[Row]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [heads, ["---"] * len(heads), *rows])


def targets(*rows: Row) -> str:
    return table(["Measure", "From", "Result", "Target", "Met"], rows)


def at_least(what: str, slow: float, fast: float, target: float) -> Row:
    """A speed-up: how many times `fast` goes into `slow`, both in seconds."""
    return [what, f"{seconds(slow)} / {seconds(fast)}", f"{number(slow / fast)} ×",
            f"≥ {target:g} ×", "yes" if slow / fast >= target else "**no**"]


def at_most(what: str, value: float, base: float, target: float, unit: str = "s") -> Row:
    """A cost as a multiple of another."""
    return [what, f"{number(value)} {unit} / {number(base)} {unit}", f"{number(value / base)} ×",
            f"≤ {target:g} ×", "yes" if value / base <= target else "**no**"]


def within(what: str, value: float, limit: float, unit: str) -> Row:
    return [what, "", f"{number(value)} {unit}", f"≤ {limit:g} {unit}",
            "yes" if value <= limit else "**no**"]
