"""The launcher's decisions. Whole installs are tried in tests/install."""

import subprocess

import nbformat
import pytest

import run
from tools import refresh


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """Point the launcher at an empty checkout, and note what it would run."""
    for name in ("requirements.txt", "pyproject.toml"):
        (tmp_path / name).write_text("", "utf-8")
    for name in ("VENV", "PYTHON", "STAMP"):
        monkeypatch.setattr(run, name, tmp_path / getattr(run, name).relative_to(run.ROOT))
    monkeypatch.setattr(run, "ROOT", tmp_path)
    made = []

    def call(program, **_):
        made.append(program[2])
        run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        run.PYTHON.touch()
        return 0

    monkeypatch.setattr(subprocess, "call", call)
    return made


def test_it_installs_once_and_again_when_the_requirements_change(calls):
    run.set_up()
    run.set_up()
    assert calls == ["venv", "pip"]
    (run.ROOT / "requirements.txt").write_text("numpy", "utf-8")
    run.set_up()
    assert calls == ["venv", "pip", "pip"]


def test_an_interrupted_install_starts_afresh(calls):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    run.set_up()
    (run.ROOT / "requirements.txt").write_text("numpy", "utf-8")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(subprocess, "call", interrupt)
        run.set_up()
    run.set_up()
    assert calls == ["venv", "pip", "venv", "pip"]


def test_options_go_to_jupyterlab_and_its_defaults_stay():
    program = run.command(["--port=8899"])
    assert program[:2] == ["-m", "jupyterlab"] and program[-1] == "--port=8899"
    assert not [word for word in program if "token" in word or "ip=" in word]


def test_a_mistyped_command_installs_nothing(calls):
    with pytest.raises(SystemExit, match="no command or file called 'tset'"):
        run.main(["tset"])
    assert calls == []


def test_refresh_stores_outputs_but_leaves_a_failing_notebook_alone(tmp_path):
    good, bad = tmp_path / "good.ipynb", tmp_path / "bad.ipynb"
    for path, source in ((good, "6 * 7"), (bad, "1 / 0")):
        nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), path)
    before = bad.read_bytes()
    assert refresh.main([str(bad), str(good)]) == 1
    assert bad.read_bytes() == before
    cell = nbformat.read(good, as_version=4).cells[0]
    assert cell.outputs[0].data["text/plain"] == "42" and cell.metadata == {}
