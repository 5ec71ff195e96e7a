"""Where the text of a drawing goes. Text is never smaller than the style allows, nor overlaps."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF

from cutdesk.export.picture import Copies, Picture
from cutdesk.export.style import Show, Style, font
from cutdesk.export.viewport import Viewport
from cutdesk.export.wording import one_line, piece_keys
from cutdesk.model.numbers import format_size

BAND_ROOM = 4
BADGE_RIM = 2.5
GRID_PIXELS = 48
# Tried in turn. The middle comes late, since that is where sizes are written.
BADGE_SPOTS = (0.2, 0.8, 0.35, 0.65, 0.08, 0.92, 0.5, 0.0, 1.0)


class Text(NamedTuple):
    """`box` is tight around the text, which reads upwards if it is `upright`."""

    words: str
    size: int
    box: QRectF
    upright: bool = False


@dataclass
class Lettering:
    """`omitted` holds the middles of the pieces and cuts that had no room for a key or number."""

    captions: list[Text] = field(default_factory=list)
    offcuts: list[Text] = field(default_factory=list)
    badges: list[Text] = field(default_factory=list)
    omitted: list[QPointF] = field(default_factory=list)


class _Subject(NamedTuple):
    key: str
    name: str
    along: str
    across: str
    size: str


class _Typesetter:
    """Sets a caption in a box of a given size, around (0, 0)."""

    def __init__(self, sizes: tuple[int, ...]) -> None:
        self._sizes = sizes
        self._metrics = {size: QFontMetricsF(font(size)) for size in sizes}

    def text(self, words: str, size: int, x: float, y: float, upright: bool = False) -> Text:
        long, tall = self._metrics[size].horizontalAdvance(words), size * 1.15
        width, height = (tall, long) if upright else (long, tall)
        return Text(words, size, QRectF(x - width / 2, y - height / 2, width, height), upright)

    def caption(self, subject: _Subject, width: float, height: float) -> list[Text]:
        if min(width, height) < self._sizes[-1] * 0.9:
            return []
        return next(filter(None, self._attempts(subject, width, height)), [])

    def _attempts(self, subject: _Subject, width: float, height: float) -> Iterator[list[Text]]:
        """From the fullest caption to the barest."""
        key, name, _, _, size = subject
        title = f"{key} {name}".strip()
        for pixels in self._sizes:
            yield self._dimensioned(subject, title, pixels, width, height)
        least = self._sizes[-1]
        short = key or self._shortened(name, max(width, height) - 2)
        tight = size.replace(" × ", "×")
        for lines in ([title, size], [f"{title}  {size}"], [short, tight], [f"{short} {tight}"]):
            yield self._stacked(lines, least, width, height)
        yield self._stacked([short, *tight.replace("×", "\n×").split("\n")], least, width, height)
        yield self._stacked([title], least, width, height)
        yield self._stacked([short], least, width, height)

    def _shortened(self, name: str, room: float) -> str:
        metrics = self._metrics[self._sizes[-1]]
        elided = metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)
        return elided if len(elided) > 2 or elided == name else ""

    def _stacked(self, lines: list[str], size: int, width: float, height: float) -> list[Text]:
        lines = [line.strip() for line in lines if line.strip()]
        offsets = [(row - (len(lines) - 1) / 2) * size * 1.15 for row in range(len(lines))]
        long = max(map(self._metrics[size].horizontalAdvance, lines), default=0) + 1
        tall = (len(lines) * 1.15 - 0.25) * size
        pairs = zip(lines, offsets, strict=True)
        if long <= width and tall <= height:
            return [self.text(line, size, 0, offset) for line, offset in pairs]
        if long <= height and tall <= width:
            return [self.text(line, size, offset, 0, True) for line, offset in pairs]
        return []

    def _dimensioned(
        self, subject: _Subject, title: str, size: int, width: float, height: float
    ) -> list[Text]:
        """The name in the middle, and each size along the edge that it measures."""
        if not subject.size:
            return self._stacked([title], size, width, height)
        edge = size * 1.15 + 1
        along = self.text(subject.along, size, 0, (edge - height) / 2 + 1)
        across = self.text(subject.across, size, (edge - width) / 2 + 1, 0, True)
        if along.box.width() > width - 2 * edge or across.box.height() > height - 2 * edge:
            return []
        first, _, rest = title.partition(" ") if subject.key else (title, "", "")
        middle, _, last = title.rpartition(" ")
        for lines in ([title], [first, rest], [middle, last]):
            if named := self._stacked(lines, size, width - 2 * edge - 2, height - 2 * edge):
                return [*named, along, across]
        return [] if title else [along, across]


class _Taken:
    """The boxes that hold text, in a grid, so that asking about one costs the same on any sheet."""

    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[QRectF]] = defaultdict(list)

    def _under(self, box: QRectF) -> Iterator[list[QRectF]]:
        for column in range(int(box.left() // GRID_PIXELS), int(box.right() // GRID_PIXELS) + 1):
            for row in range(int(box.top() // GRID_PIXELS), int(box.bottom() // GRID_PIXELS) + 1):
                yield self._cells[column, row]

    def add(self, box: QRectF) -> None:
        for cell in self._under(box):
            cell.append(box)

    def touches(self, box: QRectF) -> bool:
        return any(box.intersects(other) for cell in self._under(box) for other in cell)


def _moved(caption: list[Text], to: QPointF) -> Iterator[Text]:
    return (Text(t.words, t.size, t.box.translated(to), t.upright) for t in caption)


class _Letterer:
    def __init__(self, picture: Picture, viewport: Viewport, style: Style, seen: QRectF) -> None:
        self._picture, self._viewport, self._style, self._seen = picture, viewport, style, seen
        self._typesetter = _Typesetter(style.text_sizes)
        self._keys = piece_keys(picture.job) if Show.KEYS in style.show else {}
        self.lettering = Lettering()

    def _subject(self, key: str, name: str, size: tuple[Decimal, Decimal], turn: bool) -> _Subject:
        show = self._style.show
        name = one_line(name) if Show.NAMES in show else ""
        if Show.DIMENSIONS not in show:
            return _Subject(key, name, "", "", "")
        length, width = (format_size(side, self._picture.job.unit) for side in size)
        along, across = (width, length) if turn else (length, width)
        return _Subject(key, name, along, across, f"{length} × {width}")

    def caption_pieces(self, copies: Copies) -> None:
        piece, key = copies.piece, self._keys.get(copies.piece.id, "")
        width, height = (float(side) * self._viewport.scale for side in piece.size(copies.rotated))
        if not key and min(width, height) < self._style.text_sizes[-1]:
            return
        boxes = map(self._viewport.transform.mapRect, copies.boxes)
        middles = [box.center() for box in boxes if box.intersects(self._seen)]
        if not middles:
            return
        subject = self._subject(key, piece.label, (piece.length, piece.width), copies.rotated)
        margin = 2 * BAND_ROOM if piece.bands and Show.BANDS in self._style.show else 0
        caption = self._typesetter.caption(subject, width - margin, height - margin)
        for middle in middles:
            self.lettering.captions += _moved(caption, middle)
        if key and not caption:
            self.lettering.omitted += middles

    def caption_offcuts(self) -> None:
        for rect in self._picture.offcuts:
            box = self._viewport.on_screen(rect)
            if box.intersects(self._seen):
                subject = self._subject("", "Offcut", (rect.length, rect.width), False)
                caption = self._typesetter.caption(subject, box.width() - 4, box.height() - 4)
                self.lettering.offcuts += _moved(caption, box.center())

    def number_cuts(self) -> None:
        taken, transform = _Taken(), self._viewport.transform
        for text in (*self.lettering.captions, *self.lettering.offcuts):
            taken.add(text.box)
        lines = [(n, transform.map(line)) for n, line in enumerate(self._picture.cuts, 1)]
        # Short cuts have the fewest places to choose from, so they choose first.
        for number, line in sorted(lines, key=lambda pair: pair[1].length()):
            if QRectF(line.p1(), line.p2()).normalized().adjusted(-1, -1, 1, 1) & self._seen:
                self._number_cut(number, line, taken)

    def _number_cut(self, number: int, line: QLineF, taken: _Taken) -> None:
        size = self._style.text_sizes[-1]
        if line.length() >= size:
            box = self._typesetter.text(str(number), size, 0, 0).box.adjusted(
                -BADGE_RIM, 0, BADGE_RIM, 0
            )
            for share in BADGE_SPOTS[: None if line.length() > 4 * size else -2]:
                spot = box.translated(line.pointAt(share))
                if self._seen.contains(spot) and not taken.touches(spot):
                    taken.add(spot)
                    self.lettering.badges.append(Text(str(number), size, spot))
                    return
        self.lettering.omitted.append(line.center())


def letter(picture: Picture, viewport: Viewport, style: Style, seen: QRectF) -> Lettering:
    """Lay out the text of the part of a picture that falls in `seen`, in device coordinates."""
    if not style.show & (Show.NAMES | Show.DIMENSIONS | Show.KEYS | Show.CUT_NUMBERS):
        return Lettering()
    letterer = _Letterer(picture, viewport, style, seen)
    for copies in picture.copies:
        letterer.caption_pieces(copies)
    if Show.OFFCUTS in style.show:
        letterer.caption_offcuts()
    if Show.CUT_NUMBERS in style.show:
        letterer.number_cuts()
    return letterer.lettering
