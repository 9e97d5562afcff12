"""The report: what it says, read back from its HTML and its PDF, and how its pages break."""

import hashlib
import importlib
import pkgutil
import re
import tomllib
from datetime import date
from html.parser import HTMLParser

import numpy as np
import pytest
from pypdf import PdfReader

import kinematics
from app.main import main
from kinematics import Machine
from kinematics.analysis.calibration import calibrate
from kinematics.analysis.requirements import check
from kinematics.analysis.result import Result
from kinematics.analysis.tables import TextTable
from kinematics.exchange.figures import shading
from kinematics.exchange.figures.marks import Figure, Raster, Text
from kinematics.exchange.report import fonts, requirements
from kinematics.exchange.report.bidi import visual
from kinematics.exchange.report.content import WIDTH, Listing, Paragraph, Picture, Report, Section, Table
from kinematics.exchange.report.html import html
from kinematics.exchange.report.outline import compile_report
from kinematics.exchange.report.pages import BOTTOM, LEFT, TOP, paginate
from kinematics.exchange.report.pdf import pdf
from kinematics.exchange.report.results import SECTIONS
from kinematics.exchange.snapshot import Snapshot, load_snapshot
from kinematics.machine.design import Design
from tests.support import ROOT

SIMULATOR = ROOT / "tests/data/cases/simulator-job.toml"
MARKUP = '<script>alert(1)</script> & <b>Ωμέγα</b> Ёж "q" ]]> </svg>'


@pytest.fixture(autouse=True)
def coarse_pictures(monkeypatch):
    monkeypatch.setattr(shading, "DENSITY", 0.5)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.rows, self.texts, self._open = set(), [], [], {}, []
        self.feed(text)
        self.text = " ".join(part for parts in self.texts.values() for part in parts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        self._open.append(tag)
        self.rows += [[]] * (tag == "tr")

    def handle_endtag(self, tag):
        while self._open.pop() != tag:
            pass

    def handle_data(self, data):
        tag = self._open[-1] if self._open else ""
        self.texts.setdefault(tag, []).append(data)
        if tag == "td":
            self.rows[-1].append(data)


def page_of(c, results=None):
    return Page(html(compile_report(Snapshot(c, results=results or {}))))


def pdf_pages(path):
    return [page.extract_text() for page in PdfReader(path).pages]


@pytest.fixture(scope="module")
def simulator():
    machine = kinematics.load(SIMULATOR)
    return machine, check(machine)


def test_the_hexapods_report_gives_its_verdict_joints_and_sizing(simulator, tmp_path, monkeypatch):
    machine, found = simulator
    monkeypatch.setattr(requirements, "check", None)  # the one on hand serves
    assert kinematics.export(machine, tmp_path / "a.HTML", results=[found]) == ()
    page = Page((tmp_path / "a.HTML").read_text(encoding="utf-8"))
    assert page.texts["strong"][0] == "Failed"
    x, y = 600 * np.cos(np.radians(10)), -600 * np.sin(np.radians(10))
    assert ["l1_end1", "rod end", "base – l1", f"{x:.2f}", f"{y:.2f}", "0.00"] in page.rows
    assert {"Ø 1200", "Ø 900", "650"} <= set(page.texts["text"])
    bought = next(row for row in page.rows if row[:1] == ["l1–l6"])
    assert float(bought[6].replace("\u202f", "")) == pytest.approx(found.needs.force.max(), abs=0.5)
    assert sum("FAIL" in row for row in page.rows) == len(found.failed) > 0
    assert " (massless legs)" in page.texts["p"]
    assert "The payload is a point mass: the design gives it no moments of inertia." in page.texts["li"]
    listing = "".join(page.texts["pre"]).removeprefix("\n")
    assert tomllib.loads(listing) == machine.design.values
    assert f"design {hashlib.sha256(listing.encode()).hexdigest()[:12]}" in page.text


def test_the_pdf_says_what_the_page_says_on_numbered_pages(simulator, tmp_path):
    machine, found = simulator
    for name in ("a.pdf", "b.pdf", "a.html"):
        kinematics.export(machine, tmp_path / name, results=[found])
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    pages, page = pdf_pages(tmp_path / "a.pdf"), Page((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages, 1))
    words = set(" ".join(pages).split())
    assert {word for tag in ("td", "li", "dd", "text", "pre") for word in " ".join(page.texts[tag]).split()} <= words
    for title in page.texts["a"]:
        listed = int(re.search(rf"\n?\d+\s+{title}\s+(\d+)", pages[0])[1])
        assert re.search(rf"(?m)^\d+\s*{title}$", pages[listed - 1])


def test_only_a_design_that_meets_requirements_has_passed():
    machine = kinematics.load("linkage-four-bar")
    page = page_of(machine.home)
    assert page.texts["strong"][0] == "No requirements"
    assert "Cycle" in page.texts["a"]
    required = machine.edited({("requirements", "travel"): {machine.family.pose[0].name: 5}})
    assert page_of(required.home).texts["strong"][0] == "Passed"


def test_users_text_stays_text_and_nothing_is_fetched(tmp_path, capsys):
    text = (ROOT / "resources/presets/five-bar.toml").read_text(encoding="utf-8") + f"\n# </pre>{MARKUP}\n"
    named = {("name",): MARKUP, ("description",): '<img src="x.png">\x00 \U0010fffd'}
    Machine(Design.parse(text.replace("joints.left_elbow", 'joints."ελ"').replace("left_elbow", "ελ"), "x")).edited(
        named
    ).save(source := tmp_path / "odd.toml")
    assert main(["export", str(source), "--out", str(tmp_path / "odd.html")]) == 0
    written = (tmp_path / "odd.html").read_text(encoding="utf-8")
    page = Page(written)
    assert not page.tags & {"script", "b", "img", "link"}
    assert page.texts["h1"] == [MARKUP]
    assert "ελ" in page.texts["text"]
    assert any(each.startswith("<script>") for each in page.texts["text"])
    targets = [value for name, value in page.attributes if name.endswith(("href", "src"))]
    assert all(each.startswith(("#section-", "data:image/png;base64,")) for each in targets)
    assert not re.search(r"url\(|@import|\x00", written)


def plain_report(*blocks, title="Trial"):
    return Report(title, "", date(2030, 1, 2), "", Section("Summary"), [Section("Trial", blocks=list(blocks))], [])


def test_the_pdf_keeps_other_scripts_and_names_what_it_cannot_show(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_system_fonts", list)
    fonts.font_for.cache_clear()
    contents, notes = pdf(plain_report(Paragraph("並列機構 \U0010fffd"), title=MARKUP), lambda _: None)
    fonts.font_for.cache_clear()
    (tmp_path / "a.pdf").write_bytes(contents)
    text = " ".join(pdf_pages(tmp_path / "a.pdf")[0].split())
    assert MARKUP in text
    assert "並列機構" in text
    assert len(notes) == 1
    assert "\U0010fffd" in notes[0]


def test_right_to_left_words_are_turned_round_and_joined():
    assert visual("a שלום 12 עולם b") == "a םלוע 12 םולש b"
    assert visual("سلام") == "\ufee1\ufefc\ufeb3"  # isolated meem, final lam-alef, initial seen


def test_no_row_or_figure_is_cut_and_nothing_leaves_the_margins():
    rows = [
        [f"r{row} " + "long words " * (row % 9), *(f"{row}.{column:06}" for column in range(14))] for row in range(90)
    ]
    table = Table(
        "Wide", TextTable(["Name", *(f"C{column}" for column in range(14))], rows, 1), [f"on {k}" for k in range(90)]
    )
    figure = Figure(300, 400, [Raster(np.array([[0.0, 0], [300, 400]]), np.zeros((2, 2, 3), np.uint8))])
    blocks = [table, *[Picture(figure, "Caption")] * 3, Paragraph("x" * 900 + " word" * 2000), Listing("a = 1" * 90)]
    pages, _ = paginate(plain_report(*blocks))
    shown = []
    for page in pages:
        marks = [mark for mark in page.marks if mark.points[..., 1].max() < BOTTOM + 10]  # all but the footer
        texts = [mark for mark in marks if isinstance(mark, Text)]
        assert all(mark.points[..., 1].min() >= TOP and mark.points[..., 1].max() <= BOTTOM + 0.3 for mark in marks)
        for each in texts:
            width = fonts.width_of(each.text, each.size, each.face)
            left = each.points[0] - width * (each.anchor == "end")
            assert LEFT - 0.01 <= left <= LEFT + WIDTH - width + 0.01
        words = [each.text for each in texts]
        begun = [int(word.split()[0][1:]) for word in words if re.match(r"r\d", word)]
        assert begun == [int(word[3:]) for word in words if word.startswith("on ")]
        assert not begun or "Name" in words
        assert words.count("Caption") == sum(isinstance(mark, Raster) for mark in marks)
        shown += words
    assert {cell for row in rows for cell in row[1:]} <= set(shown)
    assert shown.count("Caption") == 3


def test_every_kind_of_result_has_a_section():
    package = importlib.import_module("kinematics.analysis")
    for module in pkgutil.walk_packages(package.__path__, "kinematics.analysis."):
        importlib.import_module(module.name)
    kinds = {each.kind for each in Result.__subclasses__() if each.__module__.startswith("kinematics.")}
    assert kinds == {*SECTIONS, "check"}


@pytest.mark.parametrize(
    ("name", "titles", "phrase"),
    [
        (
            "studies",
            [
                "Workspace",
                "Singularities",
                "Singularity-free range",
                "Path",
                "Loads along the path",
                "Simulation",
                "Sweep",
                "Tolerances",
                "Pose from sensors",
            ],
            "drive force (N)",
        ),
        ("tripod-studies", ["Positions in reach", "Parasitic motion", "Log of the drives"], "drive position (mm)"),
        ("stiffness", ["Stiffness", "Stiffness map"], "lowest frequency (Hz)"),
        ("optimum", ["Cycle", "Optimisation"], "driving torque (N·m)"),
    ],
)
def test_saved_results_get_their_sections_and_plots(name, titles, phrase):
    work = load_snapshot(ROOT / f"tests/data/formats/1/{name}.strut")
    report = compile_report(work)
    page = Page(html(report))
    assert not report.notes
    assert [title for title in page.texts["a"] if title in titles] == titles
    assert phrase in page.texts["text"]
    assert not re.search(
        r"\b(nan|inf)\b", page.text + " ".join(value for key, value in page.attributes if key in ("d", "x", "y"))
    )
    assumed = next(section for section in report.sections if section.title == "Assumptions")
    said = {item for block in assumed.blocks for item in getattr(block, "items", ())}
    assert {text for section in report.sections for text in section.assumptions} <= said


def test_a_calibration_gives_its_values_and_says_which_design_the_report_is_of():
    machine = kinematics.load("five-bar")
    poses = machine.home.pose + np.random.default_rng(1).uniform(-40, 40, (8, 2))
    readings = machine.inverse_many(poses) + [0.01, 0]
    names = [each.name for each in machine.family.drives + machine.family.pose]
    found = calibrate(machine, dict(zip(names, np.hstack([readings, poses]).T, strict=True)), ["zeros"])
    for design, phrase in ((machine, "is not of the fitted design"), (found.machine, "is of the fitted design")):
        page = page_of(design.home, {"calibrate": found})
        assert phrase in page.text
        assert "residual after (mm)" in page.texts["text"]
        changes = [abs(float(row[3])) for row in page.rows if len(row) == 5 and row[3][0] in "+-" and "(°)" in row[0]]
        assert changes == pytest.approx([np.degrees(0.01), 0], abs=1e-4)


def test_a_result_of_another_machine_is_left_out_with_a_note(simulator):
    machine, found = simulator
    other = machine.edited({("geometry", "base_radius"): 550, ("requirements",): None})
    report = compile_report(Snapshot(other.home, results={"check": found}))
    assert report.notes == ["The result 'check' is left out, since it is of another machine."]
    assert report.opening.blocks[0].word == "No requirements"
