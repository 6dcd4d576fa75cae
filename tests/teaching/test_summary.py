import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pandas as pd
import pytest

import relkit as rk
from relkit.teaching import diagram, figure
from relkit.teaching.summary import read_records, write_summary

ODD = "<b>R&D $1_x</b>"
PARTS = pd.DataFrame({"Part": ["Pump", ODD], "Qty": [2, 1], "MTBF": [9000, 500]})


class Page(HTMLParser):
    """The tags of a page, its texts by the tag that holds them, and the texts of each embedded figure."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.sources = [], {}, []
        self.feed(re.sub("</?tspan[^>]*>", "", path.read_text("utf-8")))  # a diagram splits its text at $

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.sources += [value for key, value in attrs if key in ("src", "href", "xlink:href")]

    def handle_data(self, data):
        if self.tags and data.strip():
            self.texts.setdefault(self.tags[-1], []).append(data)

    @property
    def figures(self):
        pictures = (base64.b64decode(s.removeprefix("data:image/svg+xml;base64,")) for s in self.sources)
        return [list(ElementTree.fromstring(picture).itertext()) for picture in pictures]


def test_a_name_appears_as_typed_wherever_it_is_put(tmp_path):
    part = rk.Exponential(mttf=10)
    fig, ax = figure(title=ODD)
    table = pd.DataFrame({ODD: [ODD]}, index=[ODD])
    items = [ODD, [ODD], table, diagram(rk.parallel(part, part), {ODD: part}), (fig, f'"{ODD}"')]
    write_summary(tmp_path / "page.html", ODD, {ODD: items})
    page = Page(tmp_path / "page.html")
    assert "b" not in page.tags
    assert [
        tag for tag in ("title", "h1", "h2", "p", "li", "th", "td", "text") if ODD not in page.texts[tag]
    ] == []
    assert [ODD in texts for texts in page.figures] == [True]


def test_the_same_contents_give_the_same_page(tmp_path):
    for name in "ab":
        fig, ax = figure()
        ax.plot([1, 2], "o")
        write_summary(tmp_path / name, "Title", {"Figure": [(fig, "Two points.")]})
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_a_bad_item_leaves_the_old_page_alone(tmp_path):
    (tmp_path / "page.html").write_text("old")
    with pytest.raises(TypeError, match="figure, alt"):
        write_summary(tmp_path / "page.html", "Title", {"Figure": [figure()[0]]})
    assert (tmp_path / "page.html").read_text() == "old"


def test_a_log_is_split_by_part():
    log = pd.DataFrame(
        {"Part": ["pump", ODD, " Pump "], "Hours": [5, 7, 9], "Status": ["F", "F", "S"], "Count": [1, 2, 3]}
    )
    records = read_records(PARTS, log)
    assert records["Pump"] == (2, rk.Exponential(mttf=9000), None, rk.LifeData([5, 9], [1, 0], [1, 3]))
    assert records[ODD] == (1, rk.Exponential(mttf=500), None, rk.LifeData([7], [1], [2]))


@pytest.mark.parametrize(
    "unit, hours",
    [
        ("", 1),
        ("(h)", 1),
        ("(days)", 24),
        ("in weeks", 168),
        ("(years)", 8760),
        ("(min)", 1 / 60),
        ("(1000 h)", 1000),
    ],
)
def test_times_are_turned_into_hours(unit, hours):
    parts = PARTS.assign(**{f"Down time {unit}": [3, None]})
    records = read_records(parts, pd.DataFrame({"Part": ["Pump"], f"Age {unit}": [2]}))
    assert records["Pump"].down_time == pytest.approx(3 * hours)
    assert records["Pump"].log.total_time == pytest.approx(2 * hours)
    assert (records[ODD].down_time, records[ODD].log) == (None, None)


@pytest.mark.parametrize(
    "log, message",
    [
        ({"Part": ["Pump", "Pmup"], "Age": [1, 2]}, "row 3, column 'Part': 'Pmup' is not in the parts list"),
        ({"Age": [1, 2]}, "add a column headed 'Part'"),
        ({"Part": ["Pump"], "Age (km)": [1]}, "convert this column to hours"),
    ],
)
def test_a_log_that_cannot_be_paired_is_refused(log, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read_records(PARTS, pd.DataFrame(log))


@pytest.mark.parametrize("cell", [0, -1, "soon"])
def test_a_bad_down_time_is_refused(cell):
    with pytest.raises(ValueError, match="row 3, column 'MTTR'"):
        read_records(PARTS.assign(MTTR=[4, cell]))
