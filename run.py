"""Set up the course and run it. This file needs only Python 3.11 to 3.13.

python run.py [OPTION...]            open JupyterLab on the first lesson; options go to JupyterLab
python run.py test [OPTION...]       run the tests, and every notebook under nbval; options go to pytest
python run.py refresh [NOTEBOOK...]  execute notebooks in place and tidy their stored outputs
python run.py book                   build the course as a static site
python run.py bench                  time relkit beside its peers
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed"  # written last, so that an interrupted install is never taken for a whole one

COMMANDS = {
    "test": ["-m", "pytest", "--nbval", "-n", "auto", "--maxprocesses", "4", "--dist", "loadscope"],
    "refresh": ["-m", "tools.refresh"],
    "book": ["-m", "tools.book"],
    "bench": ["-m", "benchmarks"],
}


def set_up() -> None:
    """Make .venv, unless it was made in this place from the present requirements."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    whole = (
        PYTHON.exists()
        and STAMP.exists()
        and STAMP.read_text("ascii").partition("\n")[2] == str(os.fsencode(ROOT))
    )
    if whole and STAMP.read_text("ascii").startswith(wanted):
        return
    STAMP.unlink(missing_ok=True)
    if not whole:
        if not (3, 11) <= sys.version_info[:2] <= (3, 13):
            sys.exit(f"The course needs Python 3.11, 3.12 or 3.13, and this is {sys.version.split()[0]}.")
        print("Making a Python environment in .venv", flush=True)
        base = getattr(sys, "_base_executable", sys.executable)  # this script may be running inside .venv
        if subprocess.call([base, "-m", "venv", "--clear", str(VENV)]):
            sys.exit("Could not make .venv. On Debian or Ubuntu, install the package python3-venv first.")
    print("Installing requirements.txt into .venv. The first time takes a few minutes.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-r", "requirements.txt"], cwd=ROOT):
        sys.exit("The install failed, for the reason above. Run the same command to try again.")
    STAMP.write_text(f"{wanted}\n{os.fsencode(ROOT)!r}", "ascii")


def command(arguments: list[str]) -> list[str]:
    """Return what to run in .venv for the given command line."""
    if arguments and arguments[0] in COMMANDS:
        return [
            *COMMANDS[arguments[0]],
            *(str(Path(a).resolve()) if Path(a).exists() else a for a in arguments[1:]),
        ]
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    first = "--LabApp.default_url=/lab/tree/notebooks/00-start-here.ipynb"
    return ["-m", "jupyterlab", first, *as_root, *arguments]


def main(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"], ["help"]):
        print(__doc__)
        return 0
    if arguments and not (
        arguments[0] in COMMANDS or arguments[0].startswith("-") or Path(arguments[0]).exists()
    ):
        sys.exit(f"There is no command or file called {arguments[0]!a}.\n\n{__doc__}")
    os.environ.update(
        PYTHONUTF8="1",
        JUPYTER_PREFER_ENV_PATH="1",  # the kernel in .venv, and not one of the same name elsewhere
        PATH=f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}",
    )
    try:
        set_up()
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command to start the install again.")
    if not arguments or arguments[0] not in COMMANDS:
        print("Starting JupyterLab. If no browser opens, follow the link below. Ctrl-C stops it.", flush=True)
    program = [str(PYTHON), *command(arguments)]
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, program)  # so that Ctrl-C and other signals reach the program itself
    with subprocess.Popen(program) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # the program gets it too, and decides whether to stop
                continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
