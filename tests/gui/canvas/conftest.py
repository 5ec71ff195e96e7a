from functools import partial

import pytest

from tests.builders import layout, make_job, row
from tests.gui.canvas.hands import Hands


@pytest.fixture
def job():
    pieces = [
        row(400, 250, demand=6, name="Door"),
        row(300, 120, demand=6, name="Shelf", rotate=True),
    ]
    return make_job("order", [row(1000, 600, trim=10)], pieces, kerf=4)


@pytest.fixture
def open_canvas(qtbot):
    return partial(Hands, qtbot)


#  +----------------------+
#  |                      |
#  +------+               |
#  | Door +-------+       |
#  |      | Shelf |       |
#  +------+-------+-------+
@pytest.fixture
def hands(open_canvas, job):
    return open_canvas(job, layout(("P1", 10, 10), ("P2", 414, 10)))


@pytest.fixture
def repeated(open_canvas, job):
    """The same sheet three times, and a second pattern with one door."""
    return open_canvas(
        job, layout(("P1", 10, 10), ("P2", 414, 10), repeat=3), layout(("P1", 10, 10))
    )
