"""A report's pages, painted into a PDF with real text."""

import io

from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array
from kinematics.exchange.figures.marks import Dots, Figure, Mark, Patch, Raster, Stroke, Text, printable
from kinematics.exchange.report import fonts
from kinematics.exchange.report.content import Report
from kinematics.exchange.report.pages import PAGE, paginate
from kinematics.model.colours import rgb

_SHIFTS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_MOST_NAMED = 8  # of the characters that no font has


def pdf(report: Report, progress: Progress) -> tuple[bytes, list[str]]:
    """With a note, if some characters cannot be shown."""
    with fonts.IN_USE:
        pages, starts = paginate(report)
        file = io.BytesIO()
        canvas = Canvas(
            file, PAGE, pageCompression=1, invariant=1, initialFontName=fonts.font_for("a", "plain"), lang="en"
        )
        canvas.setDateFormatter(lambda *_: f"D:{report.day:%Y%m%d}")
        canvas.setTitle(f"{printable(report.title)}: design report")
        canvas.setCreator(report.source)
        canvas.setAuthor("")
        canvas.setSubject("")
        for index, page in enumerate(pages):
            progress(index / len(pages))
            for (number, section), start in zip(report.numbered(), starts, strict=True):
                if start.page == index:
                    canvas.bookmarkPage(number, fit="XYZ", top=PAGE[1] - start.y + 10)
                    canvas.addOutlineEntry(f"{number} {printable(section.title)}", number)
            canvas.setLineJoin(1)
            for mark in page.marks:
                _paint(canvas, mark._replace(points=mark.points * [1, -1] + [0, PAGE[1]]))
            canvas.showPage()
        canvas.save()
        return file.getvalue(), _notes(pages)


def _notes(pages: list[Figure]) -> list[str]:
    text = fonts.shown_characters("".join(each.text for page in pages for each in page.marks if isinstance(each, Text)))
    if missing := [each for each in dict.fromkeys(text) if not fonts.font_for(each, "plain")]:
        named = " ".join(missing[:_MOST_NAMED]) + " …" * (len(missing) > _MOST_NAMED)
        return [f"No font on this computer has {named}, so the PDF shows {fonts.MISSING}. The HTML report keeps them."]
    return []


def _trace(canvas: Canvas, runs: list[Array], *, fill: bool) -> None:
    path = canvas.beginPath()
    for run in runs:
        first, *rest = run.round(2).tolist()
        path.moveTo(*first)
        for point in rest:
            path.lineTo(*point)
    if runs:
        canvas.drawPath(path, stroke=int(not fill), fill=int(fill))


def _paint(canvas: Canvas, mark: Mark) -> None:
    """Its points have y upwards by now."""
    match mark:
        case Stroke(_, colour, width, dashes):
            canvas.setStrokeColorRGB(*rgb(colour))
            canvas.setLineWidth(width)
            canvas.setDash(list(dashes))
            _trace(canvas, mark.runs(), fill=False)
        case Patch(points, colour):
            canvas.setFillColorRGB(*rgb(colour))
            _trace(canvas, [points], fill=True)
        case Dots(points, radius, colour):
            canvas.setFillColorRGB(*rgb(colour))
            for x, y in points.tolist():
                canvas.circle(x, y, radius, stroke=0, fill=1)
        case Raster(points, pixels):
            (left, top), (right, bottom) = points.tolist()
            canvas.drawImage(ImageReader(Image.fromarray(pixels)), left, bottom, right - left, top - bottom)
        case Text() if mark.text:
            _write(canvas, mark)


def _write(canvas: Canvas, mark: Text) -> None:
    canvas.saveState()
    canvas.translate(*mark.points.round(2).tolist())
    if mark.angle:
        canvas.rotate(-mark.angle)
    canvas.setFillColorRGB(*rgb(mark.colour))
    line = canvas.beginText(-_SHIFTS[mark.anchor] * fonts.width_of(mark.text, mark.size, mark.face), 0)
    for run in fonts.runs(mark.text, mark.face):
        line.setFont(run.font, mark.size)
        line.textOut(run.text)
    canvas.drawText(line)
    canvas.restoreState()
