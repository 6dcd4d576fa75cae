"""The `relkit` command: copy the lessons out of the package, and open them."""

import argparse
import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

FIRST = "00-start-here.ipynb"


def lessons() -> Path:
    """Return the folder of lessons: inside the package if it is installed, or beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "lessons" if (package / "lessons").is_dir() else package.parent / "notebooks"


def without_solutions(content: bytes) -> bytes:
    """Return a notebook with its solutions, their outputs and their heading removed."""
    notebook = json.loads(content)
    notebook["cells"] = [
        cell
        for cell in notebook["cells"]
        if "solution" not in cell["metadata"].get("tags", ())
        and not "".join(cell["source"]).startswith("## Solutions")
    ]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode("utf-8")


def copy(folder: Path, solutions: bool = True) -> list[Path]:
    """Copy the lessons and their example files to `folder`, and return the files that were kept instead.

    A file that is there already is replaced only if it is, byte for byte, one that this function writes.
    """
    source, kept = lessons(), []
    if folder.resolve() == source:
        raise ValueError(f"{folder} holds the originals: name another folder")
    for path in sorted([*source.glob("*.ipynb"), *source.glob("example/*.*")]):
        target, whole = folder / path.relative_to(source), path.read_bytes()
        forms = (whole, without_solutions(whole) if path.suffix == ".ipynb" else whole)
        wanted = forms[not solutions]
        if os.path.lexists(target):
            present = target.read_bytes() if target.is_file() else None
            if present == wanted:
                continue
            if present not in forms or target.is_symlink():
                kept.append(target)
                continue
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(
            f".{target.name}.{os.getpid()}.part"
        )  # a half-written file would look edited
        try:
            draft.write_bytes(wanted)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    return kept


def open_lab(folder: Path, options: list[str]) -> int:
    """Run JupyterLab in `folder`, on the first lesson, with the kernel of this environment."""
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    program = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--LabApp.default_url=/lab/tree/{FIRST}",
        *as_root,
        *options,
    ]
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    os.chdir(folder)
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(sys.executable, program)  # so that Ctrl-C reaches JupyterLab itself
    try:
        return subprocess.call(program)
    except KeyboardInterrupt:
        return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="relkit",
        description="A Jupyter course on mean time to failure.",
        epilog="A file that you have changed is never overwritten.",
    )
    parser.add_argument("--version", action="version", version=f"relkit {version('relkit-course')}")
    commands = parser.add_subparsers(dest="command", required=True)
    lab = commands.add_parser(
        "lab",
        help="copy the lessons to a folder and open JupyterLab there",
        epilog="Further options, written as --port=8899, go to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument("folder", metavar="DIR", nargs="?", default="mttf-course", help="default: mttf-course")
    only = commands.add_parser("copy", help="copy the lessons to a folder")
    only.add_argument("folder", metavar="DIR")
    for command in (lab, only):
        command.add_argument("--no-solutions", action="store_true", help="leave out the worked solutions")
    return parser


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    given, options = parser.parse_known_args(arguments)
    if options and given.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(options)}")
    if hasattr(sys.stdout, "reconfigure"):  # a folder's name may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    folder = Path(given.folder).expanduser()
    try:
        kept = copy(folder, solutions=not given.no_solutions)
    except (OSError, ValueError) as error:
        print(
            f"relkit: cannot copy the lessons to {folder}: {getattr(error, 'strerror', error)}",
            file=sys.stderr,
        )
        return 1
    for path in kept:
        print(f"Kept {path}, which differs from the original. Rename it to get a fresh copy.")
    if kept and given.no_solutions:
        print("A file that was kept may still hold solutions.")
    print(f"The lessons are in {folder}")
    return open_lab(folder, options) if given.command == "lab" else 0
