"""The manual's pages as text: their order, their sections, where their links lead, and a search of them all.

A place in the manual is written as a link from one page to another is: "paths.md" or "paths.md#units".
"""

import posixpath
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from resources import MANUAL

FRONT = "../README.md"
CONTENTS = "README.md"  # each of its sections is a group of pages, listed in a table
_GROUP_LEVEL = 2
_HEADING_WEIGHT = 10  # a word in a heading counts as so many in the text


class Section(NamedTuple):
    place: str
    title: str
    level: int  # 1 for the page's own heading
    text: str


class Page(NamedTuple):
    name: str
    title: str
    markdown: str
    sections: tuple[Section, ...]
    group: Section | None  # the section of the contents that lists it


def anchors(titles: Iterable[str]) -> Iterator[str]:
    """The names that GitHub gives to a page's headings, so that the same links work there and here."""
    seen: Counter[str] = Counter()
    for title in titles:
        name = re.sub(r"[^\w\- ]", "", title.strip().lower()).replace(" ", "-")
        yield f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1


def _sections(name: str, markdown: str) -> tuple[Section, ...]:
    parts: list[tuple[int, str, list[str]]] = []
    in_code = False
    for line in markdown.splitlines():
        in_code ^= line.lstrip().startswith("```")
        if not in_code and (heading := re.match(r"(#+) (.*)", line)):
            parts.append((len(heading[1]), heading[2].replace("`", ""), []))
        elif parts:
            parts[-1][2].append(re.sub(r"\]\([^)]*\)|[*`\[]", "", line))
    return tuple(
        Section(name if level == 1 else f"{name}#{anchor}", title, level, " ".join(lines))
        for (level, title, lines), anchor in zip(parts, anchors(title for _, title, _ in parts), strict=True)
    )


def _listed(contents: str) -> Iterator[tuple[str, str, Section]]:
    """The name, title and group of each page in the tables of the contents."""
    groups = [section for section in _sections(CONTENTS, contents) if section.level == _GROUP_LEVEL]
    tables = contents.split(f"\n{'#' * _GROUP_LEVEL} ")[1:]
    for group, table in zip(groups, tables, strict=True):
        for title, name in re.findall(r"^\| \[([^]]+)\]\(([\w-]+\.md)\)", table, re.MULTILINE):
            yield name, title, group


@cache
def pages() -> dict[str, Page]:
    """In the order of the contents, and with their titles. Empty if the manual was not installed."""
    if not (MANUAL / CONTENTS).is_file():
        return {}
    contents = (MANUAL / CONTENTS).read_text(encoding="utf-8")
    found = {}
    for name, title, group in [(FRONT, "Overview", None), (CONTENTS, "Contents", None), *_listed(contents)]:
        if (MANUAL / name).is_file():
            markdown = (MANUAL / name).read_text(encoding="utf-8")
            found[name] = Page(name, title, markdown, _sections(name, markdown), group)
    return found


def page_of(place: str) -> str:
    return place.partition("#")[0]


def resolve(link: str, page: str) -> str:
    """The place, or the picture, that a link on that page leads to."""
    path, mark, anchor = link.partition("#")
    target = posixpath.normpath(posixpath.join("docs", posixpath.dirname(page), path)) if path else f"docs/{page}"
    inside = target.removeprefix("docs/") if target.startswith("docs/") else f"../{target}"
    return inside + mark + anchor


def place_of_figure(family: str) -> str | None:
    """The section that shows a family's labelled figure."""
    for page in pages().values():
        before, found, _ = page.markdown.partition(f"(images/families/{family}.svg)")
        if found:
            return _sections(page.name, before)[-1].place
    return None


def search(query: str) -> list[Section]:
    """The sections that hold every word, with those that are most about them first."""
    words = query.casefold().split()
    scored = []
    for page in pages().values():
        for section in page.sections:
            title, text = section.title.casefold(), section.text.casefold()
            counts = [_HEADING_WEIGHT * (word in title) + min(text.count(word), _HEADING_WEIGHT) for word in words]
            if words and all(counts):
                scored.append((sum(counts), section))
    return [section for _, section in sorted(scored, key=lambda each: -each[0])]
