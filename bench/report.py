OURS, THEIRS = "#0b6bcb", "#a8b0b8"
LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT, TOP = 250, 420, 36, 40


def table(heads, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [heads, ["---"] * len(heads), *rows])


def chart(works):
    """A pair of bars for each (work, our seconds, the best peer's seconds)."""
    scale = BAR_WIDTH / max(max(ours, theirs) for _, ours, theirs in works)
    width, height = LABEL_WIDTH + BAR_WIDTH + 60, TOP + ROW_HEIGHT * len(works)

    def bar(x, y, length, colour, label):
        rect = f'<rect x="{x}" y="{y}" width="{length:.0f}" height="13" fill="{colour}"/>'
        return f'{rect}<text x="{x + length + 5:.0f}" y="{y + 11}">{label}</text>'

    shapes = [
        bar(LABEL_WIDTH, 10, 13, OURS, "todict"),
        bar(LABEL_WIDTH + 80, 10, 13, THEIRS, "the fastest of Polars, DuckDB and ClickHouse"),
    ]
    for at, (work, ours, theirs) in enumerate(works):
        y = TOP + at * ROW_HEIGHT
        shapes.append(f'<text x="{LABEL_WIDTH - 10}" y="{y + 18}" text-anchor="end">{work}</text>')
        shapes.append(bar(LABEL_WIDTH, y, ours * scale, OURS, f"{ours:.2f} s"))
        shapes.append(bar(LABEL_WIDTH, y + 14, theirs * scale, THEIRS, f"{theirs:.2f} s"))
    size = f'width="{width}" height="{height}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, f'<rect {size} fill="white"/>', *shapes, "</svg>\n"])
