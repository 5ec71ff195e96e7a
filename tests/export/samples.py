"""Small plans whose every figure can be worked out by hand, and readers for what is exported."""

from dataclasses import replace

import pypdfium2

from cutdesk.model.assembly import assemble
from cutdesk.model.plan import Lane, Pattern
from tests.builders import D, layout, make_job, row

MARKUP, FORMULA, SCRIPTS = "<b>&Tür", "=1+1", "Полка Ράφι"
BANDS = [
    {"side": "bottom", "name": "ABS", "thickness": 2},
    {"side": "left", "name": "ABS", "thickness": 2},
]


def order():
    """Two patterns on 1000 × 600, trim 10, kerf 4. The first is cut twice.

    +-------------------------+   +-------------------------+
    |         offcut          |   |         offcut          |
    +-------+-------+---------+   +----+--------------------+
    | door  | door  | shelf ↻ |   | P3 |       offcut       |
    +-------+-------+---------+   +----+--------------------+
    """
    job = make_job(
        "order",
        [row(1000, 600, trim=10, cost=20, material="../Oak 18", name="Board")],
        [
            row(400, 250.5, demand=4, name=MARKUP, bands=BANDS, material="../Oak 18"),
            row(250.5, 120, demand=2, name=FORMULA, rotate=True, material="../Oak 18"),
            row(200, 100, demand=1, name=SCRIPTS, material="../Oak 18"),
            row(2000, 50, demand=3, name="Plinth", material="../Oak 18"),
        ],
        kerf=4,
        first_cut="y",
    )
    first = layout(("P2", 818, 10, True), ("P1", 414, 10), ("P1", 10, 10), repeat=2)
    return replace(job, name="Hall & <i>stairs"), assemble(job, [first, layout(("P3", 10, 10))])


def pinwheel():
    job = make_job(
        "fill", [row(30, 30)], [row(19.625, 10.375, demand=4, rotate=True)], "in", guillotine=False
    )
    spots = ("P1", 0, 0), ("P1", 19.625, 0, True), ("P1", 10.375, 19.625), ("P1", 0, 10.375, True)
    return job, assemble(job, [layout(*spots)])


def rolls(length=3004):
    job = make_job(
        "rolls",
        [row(None, 1000, trim=10)],
        [row(500, 400, demand=5, name="Poster"), row(750, 300, demand=3, name="Wrap")],
        kerf=2,
    )
    run = Pattern("S1", length=D(length), lanes=(Lane("P2", D(412)), Lane("P1", D(10))))
    return job, assemble(job, [run])


def grid(columns, rows, length, width, kinds=1):
    """Small pieces in a corner of a large sheet."""
    pieces = [row(length, width, name=f"Part {n}") for n in range(1, kinds + 1)]
    job = make_job("fill", [row(2800, 2070)], pieces, kerf=3)
    spots = [
        (f"P{(y * columns + x) % kinds + 1}", x * (length + 3), y * (width + 3))
        for y in range(rows)
        for x in range(columns)
    ]
    return job, assemble(job, [layout(*spots)])


def page_texts(path):
    document = pypdfium2.PdfDocument(path.read_bytes())
    return [" ".join(page.get_textpage().get_text_range().split()) for page in document]
