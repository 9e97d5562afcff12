"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex

import pytest

from app.main import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = re.MULTILINE | re.DOTALL


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_resolve(page, tmp_path, monkeypatch):
    """A TOML block whose first line is a comment with a file name is written to that file first."""
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for link in re.findall(r"\]\(([\w-]+\.md)", text):  # a page may use the tables of those that it links to
        for table in re.finditer(r"^```csv\n(# ([\w-]+\.csv).*?)^```", (page.parent / link).read_text("utf-8"), FLAGS):
            (tmp_path / table[2]).write_text(table[1], encoding="utf-8")
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, FLAGS):
        if named := re.match(r"# ([\w-]+\.(toml|csv))\b", block):
            (tmp_path / named[1]).write_text(block, encoding="utf-8")
        elif language == "python" and block.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names = example.globs
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            for command in re.findall(r"^\$ strutwork (.*)", block.replace("\\\n", ""), re.MULTILINE):
                assert main(shlex.split(command, comments=True)) == 0, command
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_the_contents_list_every_page_once():
    contents = ROOT / "docs" / "README.md"
    listed = re.findall(r"^\| \[[^]]+\]\(([^)]+)\)", contents.read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(page.name for page in PAGES[1:] if page != contents)
    assert "(docs/README.md)" in PAGES[0].read_text(encoding="utf-8")
