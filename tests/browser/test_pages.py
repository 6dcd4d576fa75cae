"""Every lesson as JupyterLab shows it before it is run: as a page, as slides, and in the dark theme."""

import io

import numpy as np
import pytest
from PIL import Image

from tests.browser.lab import serve
from tests.lessons.harness import LESSONS

ROOM_FOR_SLIDERS = 100  # pixels: three rows, which appear under a picture once its cell is run


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with serve(browser, tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.mark.parametrize("name", sorted(path.name for path in LESSONS.glob("*.ipynb")))
def test_a_lesson_renders_and_its_slides_fit(lab, name):
    lab.open(name)
    assert lab.page.locator("mjx-container").count() > 5
    assert lab.faults() == []
    slides = [
        (text[:60], height + ROOM_FOR_SLIDERS * ("explore(" in text)) for text, height in lab.measure_slides()
    ]
    assert len(slides) > 10
    assert [slide for slide in slides if slide[1] > 720] == []


def test_slides_measured_together_are_as_tall_as_when_paged_through(lab):
    lab.open("00-start-here.ipynb")
    together, paged = ([height for _, height in slides()] for slides in (lab.measure_slides, lab.slides))
    assert together == pytest.approx(paged, abs=2)


@pytest.mark.parametrize(
    ("markdown", "fault"),
    [
        (r"$\frac{1}{2$", "raw LaTeX"),
        (r"$x^1^2$", "MathJax error"),
        (r"$\nosuch$", "unknown macro"),
        ("$$" + "x + " * 80 + "x$$", "too wide"),
    ],
)
def test_the_audit_sees_a_fault(lab, markdown, fault):
    lab.open("00-start-here.ipynb")
    lab.page.evaluate(
        """source => {
            const cell = jupyterapp.shell.currentWidget.content.widgets[0];
            cell.rendered = false;
            cell.model.sharedModel.setSource(source);
            cell.rendered = true;
        }""",
        markdown,
    )
    lab.settle()
    assert fault in " ".join(lab.faults())


def test_figures_and_diagrams_bring_their_own_background_to_the_dark_theme(lab):
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    lab.page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
    lab.page.wait_for_selector("#jupyterlab-splash", state="detached")
    lab.open("07-voting-and-networks.ipynb")
    pictures = lab.page.locator(".jp-OutputArea-output img:visible").all()
    assert {picture.get_attribute("src")[:14] for picture in pictures} == {"data:image/png", "data:image/svg"}
    for picture in pictures:
        grey = np.asarray(Image.open(io.BytesIO(picture.screenshot())).convert("L"))
        assert np.median(grey) > 200 and np.quantile(grey, 0.002) < 110
