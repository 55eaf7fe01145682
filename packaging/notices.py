"""Gathers the licences of all that the bundle holds."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib import metadata
from pathlib import Path

from spellwright_resources import FOLDER

_HERE = Path(__file__).parent
_LICENCE_FILE = re.compile(r"LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)


def write(path, entries):
    """`entries` are PyInstaller's (name, source, kind) for the bundled modules and libraries."""
    sections = [(_HERE / "notices-preface.txt").read_text(encoding="utf-8"), _python()]
    owners = metadata.packages_distributions()
    packages = {re.split(r"[./\\]", name)[0] for name, source, _ in entries if source != "-"}
    names = {name for package in packages for name in owners.get(package, ())}
    names = (names | {"pyinstaller"}) - {"spellwright", "PySide6_WebEngine", "PySide6_Pdf"}
    sections += [_distribution(name) for name in sorted(names, key=str.lower)]
    sections += embedded()
    borrowed = {*FOLDER.glob("*/LICENSE.txt"), *FOLDER.glob("*/*.npz")}  # Weights must have one.
    sections += [
        f"spellwright_resources/{folder.name}\n\n{_text(folder / 'LICENSE.txt')}"
        for folder in sorted({file.parent for file in borrowed})
    ]
    libraries = [source for _, source, kind in entries if kind == "BINARY"]
    sections += _conda_libraries(libraries) + _system_libraries(libraries)
    path.write_text(f"\n\n{'=' * 100}\n".join(sections), encoding="utf-8")


def embedded():
    """The works inside Verovio, Qt and python-rtmidi, and then each of their licences once."""
    folder, sections, licences = _HERE / "licences", [], set()
    for name, library in tomllib.loads(_text(folder / "embedded.toml")).items():
        if not metadata.version(library["package"]).startswith(f"{library['version']}."):
            sys.exit(f"packaging/licences/embedded.toml is for {name} {library['version']}.")
        works = []
        for work, (licence, *holders) in library["works"].items():
            works.append("\n    ".join([f"{work}: {licence}", *holders]))
            licences.update(licence.split(" AND "))
        sections.append("\n\n".join([f"The works within {name}", *works]))
    return sections + [f"{name}\n\n{_text(folder / f'{name}.txt')}" for name in sorted(licences)]


def _python():
    library = Path(sysconfig.get_path("stdlib"))
    found = [file for folder in (library, library.parent) for file in folder.glob("LICENSE*.txt")]
    text = _text(found[0]) if found else "https://docs.python.org/3/license.html"
    return f"Python {platform.python_version()}\n\n{text}"


def _distribution(name):
    distribution = metadata.distribution(name)
    fields = distribution.metadata
    licence = fields.get("License-Expression") or fields.get("License") or "see below"
    texts = [
        _text(file.locate())
        for file in distribution.files
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
    ]
    return "\n\n".join([f"{name} {distribution.version}: {licence.splitlines()[0]}", *texts])


def _conda_libraries(sources):
    """Those that a Python from conda keeps apart. python.org's lists them in its own licence."""
    prefix, bundled, sections = Path(sys.base_prefix), set(map(Path, sources)), []
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        if package["name"] != "python" and bundled & {prefix / file for file in package["files"]}:
            folder = Path(package["extracted_package_dir"], "info", "licenses")
            files = [file for file in sorted(folder.rglob("*")) if file.is_file()]
            texts = [_text(file) for file in files if file.suffix.lower() not in (".docx", ".rtf")]
            if not texts:
                sys.exit(f"The licence of {package['name']} is not in {folder}.")
            heading = f"{package['name']} {package['version']}: {package['license']}"
            sections.append("\n\n".join([heading, *texts]))
    return sections


def _system_libraries(sources):
    """Those taken from a Debian or Ubuntu build machine, with the licences that they refer to."""
    libraries = [Path(source) for source in sources if source.startswith(("/lib", "/usr/lib"))]
    if not libraries or not shutil.which("dpkg-query"):
        return [f"From the system: {library.name}" for library in libraries]
    owners = subprocess.run(
        ["dpkg-query", "--search", *(f"*/{library.resolve().name}" for library in libraries)],
        capture_output=True,
        text=True,
        check=False,
    )
    packages = sorted({line.partition(":")[0] for line in owners.stdout.splitlines()})
    files = {package: Path("/usr/share/doc", package, "copyright") for package in packages}
    sections = [
        f"{package}\n\n{_text(file)}" if file.exists() else package
        for package, file in files.items()
    ]
    cited = set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", "".join(sections)))
    return sections + [f"{name}\n\n{_text(name)}" for name in sorted(cited) if Path(name).exists()]


def _text(path):
    return Path(path).read_text(encoding="utf-8", errors="replace")
