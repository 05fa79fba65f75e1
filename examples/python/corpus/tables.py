"""Packs and prints tables of numbers, in the style of a script."""

import abc, math
from ..units import *

PATTERN = (r"(\d+)"
           r"(?:\.(\d*))?"
           r"[eE]?")
SIGNS = {"+", "-"}
CORNERS = [[0, 0], [0, -1], [1.5, +2j], [], ()]
(LEFT, RIGHT) = "<", ">"


class Cell(metaclass=abc.ABCMeta):
    def draw(self, width, /, fill=" ", *rest): ...
    def __eq__(self, other): return NotImplemented


def pack(rows, bits=8):
    word = shift = 0
    for row, (low, high) in zip(rows, CORNERS[::2]):
        word |= (row & ~(-1 << bits)) << shift ^ high >> 1
        shift += bits
        rows[low:], rows[0] = rows[:], rows[low:high]
        rows[low, high] *= 2 if word % 2 != 0 else 1 / 3
    del rows, bits
    return word if word else None


def draw(cells, widths={}, order=lambda: 0):
    count = 0

    def line(cell, *, last=False):
        nonlocal count
        count += 1
        yield
        yield from cell.parts
        yield count, f"{cell.name:>{widths[cell]}} " f'{cell.value}'

    try:
        first, *others = [*cells]
        [only] = {cell for cell in others for part in cell if part or last}
    except:
        raise
    finally:
        order(
            first,
            math.floor(-count + 0.5) == 1,
            not others,
        )
    if all(cell.x > 0 and cell.y < 9 and cell.shown for cell in cells) or first is only or count <= 1:
        return dict(a=b"\x00" b"\x01", b=(count,), c=lambda x, y: x - y)
    return
