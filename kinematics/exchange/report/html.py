"""A report as one web page, with nothing outside it."""

from collections.abc import Iterable, Iterator
from html import escape

from kinematics.exchange.figures.marks import printable
from kinematics.exchange.figures.svg import svg
from kinematics.exchange.report.content import (
    Block,
    Bullets,
    Facts,
    Listing,
    Paragraph,
    Picture,
    Report,
    Signatures,
    Subheading,
    Table,
    Verdict,
)
from resources import REPORT_STYLE

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"  # so a browser would refuse to fetch anything


class _Markup(str):
    """Text that is HTML already. Any other is escaped."""


def _tag(name: str, *children: str, **attributes: str) -> _Markup:
    named = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items() if value)
    inner = "".join(child if isinstance(child, _Markup) else escape(printable(child)) for child in children)
    return _Markup(f"<{name}{named}>{inner}</{name}>" + "\n" * (name not in ("td", "th", "span", "strong", "a")))


def html(report: Report) -> str:
    metas = (
        '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
    )
    style = _tag("style", _Markup(REPORT_STYLE.read_text(encoding="utf-8")))
    head = _tag("head", _Markup(metas), _tag("title", f"{report.title}: design report"), style)
    opening = [_tag("p", "Design report", class_="kind"), _tag("h1", report.title, dir="auto")]
    opening += [_tag("p", report.description, class_="description", dir="auto")] * bool(report.description)
    opening.append(_tag("p", f"{report.day.isoformat()} · {report.source}", class_="note"))
    links = (_tag("li", _tag("a", each.title, href=f"#section-{number}")) for number, each in report.numbered())
    parts = [
        _tag("header", *opening),
        _tag("section", _tag("h2", report.opening.title), *map(_block, report.opening.blocks)),
        _tag("nav", _tag("h3", "Contents"), _tag("ol", *links)),
    ]
    for number, section in report.numbered():
        heading = _tag("h2", _tag("span", number), " ", section.title)
        parts.append(_tag("section", heading, *map(_block, section.blocks), id=f"section-{number}"))
    return "<!DOCTYPE html>\n" + _tag("html", head, _tag("body", *parts), lang="en")


def _block(block: Block) -> _Markup:
    match block:
        case Paragraph(text, tone):
            return _tag("p", text, class_=tone)
        case Subheading(text):
            return _tag("h3", text)
        case Bullets(items):
            return _tag("ul", *(_tag("li", item) for item in items))
        case Facts(pairs):
            return _tag("dl", *(part for name, value in pairs for part in (_tag("dt", name), _tag("dd", value))))
        case Table():
            return _table(block)
        case Picture(figure, caption):
            return _tag("figure", _Markup(svg(figure, caption)), _tag("figcaption", caption))
        case Listing(text):
            return _tag("pre", "\n", text)  # a browser drops the first line break
        case Verdict(word, text, tone):
            return _tag("p", _tag("strong", word), _tag("span", text), class_=f"verdict {tone}")
        case Signatures(roles, fields):
            heading = _tag("tr", *(_tag("th", each) for each in ("", *fields)))
            rows = (_tag("tr", _tag("th", role), *(_tag("td") for _ in fields)) for role in roles)
            return _tag("table", _tag("thead", heading), _tag("tbody", *rows), class_="signatures")


def _table(table: Table) -> _Markup:
    header, rows, text_columns, caveat = table.cells

    def cells(name: str, texts: Iterable[str], tone: str = "") -> Iterator[_Markup]:
        for column, text in enumerate(texts):
            classes = ["number"] * (column >= text_columns) + [tone] * (column == 1)
            yield _tag(name, text, class_=" ".join(classes).strip())

    lines = []
    for index, row in enumerate(rows):
        remark, tone = (each[index] if each else "" for each in (table.remarks, table.tones))
        lines.append(_tag("tr", *cells("td", row, tone), class_="remarked" * bool(remark)))
        if remark:
            lines.append(_tag("tr", _tag("td", remark, colspan=str(len(header))), class_="remark"))
    title = _tag("p", _tag("strong", table.title), f" ({caveat})" * bool(caveat), class_="title")
    body = _tag("table", _tag("thead", _tag("tr", *cells("th", header))), _tag("tbody", *lines))
    return _tag("div", title, body, class_="table")
