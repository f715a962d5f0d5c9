"""The report's two charts, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from html import escape

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 640, 56, 12, 12, 40


def _svg(height: int, label: str, parts: Sequence[str]) -> str:
    return (
        f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{escape(label)}">{"".join(parts)}</svg>'
    )


def _level(y: float, label: str) -> str:
    line = f'<path class="grid" d="M{_LEFT} {y:.1f}H{_WIDTH - _RIGHT}"/>'
    return f'{line}<text x="{_LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{label}</text>'


def _centred(x: float, y: float, text: str, turn: bool = False) -> str:
    rotation = f' transform="rotate(-90 {x} {y})"' if turn else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle"{rotation}>{escape(text)}</text>'


def recall_precision(curves: Mapping[str, Sequence[float]]) -> str:
    """Each curve has the interpolated precision at recall 0, 0.1, ... 1."""
    height = 360
    top = max(1, math.ceil(max(map(max, curves.values())) * 10))  # in tenths

    def x(tenths: float) -> float:
        return _LEFT + tenths / 10 * (_WIDTH - _LEFT - _RIGHT)

    def y(tenths: float) -> float:
        return height - _BOTTOM - tenths / top * (height - _TOP - _BOTTOM)

    parts = [_level(y(level), f"{level / 10:.1f}") for level in range(top + 1)]
    parts += [_centred(x(level), height - _BOTTOM + 16, f"{level / 10:.1f}") for level in range(11)]
    parts += [_centred(x(5), height - 4, "Recall"), _centred(14, y(top / 2), "Precision", turn=True)]
    legend = []
    for number, (name, curve) in enumerate(curves.items()):
        stroke = f'stroke="{_COLOURS[number % len(_COLOURS)]}"'
        stroke += ' stroke-dasharray="6 4"' * (number // len(_COLOURS) % 2)
        points = " ".join(f"{x(level):.1f},{y(10 * value):.1f}" for level, value in enumerate(curve))
        parts.append(f'<polyline points="{points}" {stroke}><title>{escape(name)}</title></polyline>')
        legend.append(
            f'<li><svg viewBox="0 0 24 8"><polyline points="0,4 24,4" {stroke}/></svg>{escape(name)}</li>'
        )
    return _svg(height, "Recall-precision curves", parts) + f'<ul class="legend">{"".join(legend)}</ul>'


def topic_differences(differences: Mapping[str, float], extent: float, label: str) -> str:
    """A bar for each topic, from the largest gain to the largest loss."""
    height = 170
    middle, reach = (height - 20 + _TOP) / 2, (height - 20 - _TOP) / 2
    width = (_WIDTH - _LEFT - _RIGHT) / len(differences)
    parts = [_level(middle - sign * reach, f"{sign * extent:+.2f}" if sign else "0") for sign in (1, 0, -1)]
    for position, (topic, change) in enumerate(sorted(differences.items(), key=lambda item: -item[1])):
        if size := abs(change) / extent * reach:
            parts.append(
                f'<rect class="{"gain" if change > 0 else "loss"}" x="{_LEFT + position * width:.2f}" '
                f'width="{width * 0.9:.2f}" y="{middle - size * (change > 0):.1f}" height="{size:.1f}">'
                f"<title>{escape(topic)}: {change:+.4f}</title></rect>"
            )
    return _svg(height, label, [*parts, _centred((_WIDTH + _LEFT) / 2, height - 3, "Topics, by difference")])
