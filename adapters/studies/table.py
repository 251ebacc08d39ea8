"""A table as plain text."""

from collections.abc import Container, Sequence


def text_table(rows: Sequence[Sequence[str]], words: Container[int] = ()) -> str:
    """Rows of equal length, the header first. The columns in `words` align left, and figures right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(width) if column in words else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "".join(line.rstrip() + "\n" for line in lines)
