"""Sets up a fresh clone and runs one task in it. It needs only Python.

python3 packaging/run.py app [FILE]     open the window, by default on an example
python3 packaging/run.py test [ARGS]    run the tests, on all cores
python3 packaging/run.py check          run ruff, import-linter and mypy
python3 packaging/run.py bundle         build the double-click app into dist/
python3 packaging/run.py smoke          try that app, away from the checkout
python3 packaging/run.py windows        build the Windows installer and try it; on Debian, in Wine
python3 packaging/run.py wine ARGS      on Debian, run Windows' Python: `wine -m pytest`
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import system_libraries

ROOT = Path(__file__).resolve().parent.parent
PINS = ROOT / "packaging" / "bundle-requirements.txt"
EXAMPLE = ROOT / "resources" / "spellwright_resources" / "examples" / "student-chorale.musicxml"
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["lint-imports", "--no-logo"], ["mypy"])
OLDEST_PYTHON = (3, 11)
CONDA_CLIENT = "py-rattler==0.28.0"


def main(argv: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Spellwright needs Python 3.11 or later.")
    task, arguments = (argv[0], argv[1:]) if argv else ("", [])
    if task == "app":
        python = _environment(".venv", "-e", ".")
        return subprocess.call([python, "-m", "spellwright_gui", *(arguments or [EXAMPLE])])
    if task == "test":
        # On Linux PyTorch takes several GB, so the tests of training run only when asked for.
        extras = ".[test,train]" if os.environ.get("SPELLWRIGHT_TEST_TRAINING") else ".[test]"
        python = _environment(".venv", "-e", extras)
        if os.environ.get("SPELLWRIGHT_TEST_PORTS"):
            system_libraries.ensure_jack()
        return subprocess.call([python, "-m", "pytest", "-n", "auto", *arguments], cwd=ROOT)
    if task == "check":
        python = _environment(".venv", "-e", ".[lint]")
        tools = Path(python).parent
        failures = [subprocess.call([tools / tool, *rest], cwd=ROOT) for tool, *rest in CHECKS]
        return int(any(failures))
    if task in ("bundle", "smoke"):
        status = _script(_environment("build/venv", "-r", str(PINS), "-e", "."), task, arguments)
        if task == "bundle" and sys.platform == "win32" and not status:
            return _script(sys.executable, "installer", [])
        return status
    if task == "windows" and sys.platform == "win32":
        return main(["bundle"]) or main(["smoke"])
    if task in ("windows", "wine") and sys.platform == "linux":
        return _script(_environment("build/tools", CONDA_CLIENT), task, arguments)
    print(__doc__, file=sys.stderr)
    return 2


def _script(python: str, name: str, arguments: list[str]) -> int:
    return subprocess.call([python, str(ROOT / "packaging" / f"{name}.py"), *arguments])


def _environment(folder: str, *requirements: str) -> str:
    """The Python of a virtual environment that holds the requirements."""
    system_libraries.ensure()
    home = ROOT / folder
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (home / "ready").exists() or not python.exists():
        if importlib.util.find_spec("ensurepip") is None:  # Debian ships it apart.
            system_libraries.install_or_exit(["python3-venv"], ["python3-pip"])
        shutil.rmtree(home, ignore_errors=True)
        _step([sys.executable, "-m", "venv", str(home)])
        (home / "ready").mkdir()
    recipe = repr((ROOT, requirements)).encode()
    recipe += (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes()
    stamp = home / "ready" / hashlib.sha256(recipe).hexdigest()[:16]
    if not stamp.exists():
        print(f"Installing into {folder}. The first time takes a few minutes.", flush=True)
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        _step([*pip, *requirements])
        stamp.touch()
    return str(python)


def _step(command: list[str]) -> None:
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"The set-up failed at: {' '.join(command)}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
