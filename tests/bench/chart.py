"""Draws docs/images/speed.svg from the first table of docs/speed.md."""

import re
from html import escape
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
WIDTH, LEFT, LONGEST = 760, 10, 360


def number(figure: str) -> float:
    return float(re.sub(r"[^\d.]", "", figure))


def comparisons() -> list[tuple[str, str, str, str]]:
    """The work, our figure, the rival and its figure, for each row that has a rival."""
    table = (DOCS / "speed.md").read_text().split("\n|---", 1)[1].split("\n\n", 1)[0]
    found, work, ours = [], "", ""
    for line in table.replace("`", "").splitlines()[1:]:
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        work, ours = cells[0] or work, cells[1].split(", in ")[0] or ours
        if cells[2]:
            rival, theirs = cells[2].rsplit(": ", 1)
            found.append((work, ours, rival, theirs))
    return found


def bar(top: int, share: float, colour: str, label: str) -> str:
    length = max(1, round(LONGEST * share))
    return (
        f'<rect x="{LEFT}" y="{top}" width="{length}" height="16" fill="{colour}"/>'
        f'<text x="{LEFT + length + 6}" y="{top + 12}">{escape(label)}</text>'
    )


def main() -> None:
    parts, top, last = [], 0, ""
    rows = comparisons()
    for work, ours, rival, theirs in rows:
        most = max(number(figure) for row in rows if row[0] == work for figure in (row[1], row[3]))
        if work != last:
            better = "longer" if ours.endswith("/s") else "shorter"
            parts.append(f'<text x="{LEFT}" y="{top + 24}" font-weight="bold">{escape(work)} ({better} is better)</text>')
            top, last = top + 26, work
        parts.append(bar(top + 6, number(ours) / most, "#1f6feb", f"{ours}, here"))
        parts.append(bar(top + 24, number(theirs) / most, "#9aa4af", f"{theirs}, {rival}"))
        top += 42
    height = top + 10
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">'
    ground = f'<rect width="{WIDTH}" height="{height}" fill="white"/>'
    (DOCS / "images/speed.svg").write_text("\n".join([head, ground, *parts, "</svg>\n"]))


if __name__ == "__main__":
    main()
