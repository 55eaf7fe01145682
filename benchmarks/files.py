"""Opens, spells and exports real files, and checks each export against its source.

python -m benchmarks.files DATA
"""

import sys
import tempfile
from collections import Counter
from copy import deepcopy
from pathlib import Path

import numpy as np
from lxml import etree

import spellwright
from spellwright.reading.loading import SUFFIXES
from tests.schema import musicxml_schema

EVERY_NTH = {"musicxml": 1, "midi": 1, "lieder": 20, "quartets": 20, "asap-dev": 10}
_EXPORTS = (
    (spellwright.Settings(signatures="keep"), False),
    (spellwright.Settings(signatures="estimate"), True),
)


def check_file(path: Path, schema: etree.XMLSchema, folder: Path) -> str | None:
    """The message if the file is refused. Raises AssertionError if an export is at fault."""
    try:
        score = spellwright.load(path)
    except spellwright.SpellwrightError as error:
        return str(error)
    source, output = score.tree.root, folder / "out.musicxml"
    for settings, annotate in _EXPORTS:
        analysis = spellwright.analyse(score, settings)
        spellwright.export(score, analysis, output, annotate=annotate, numerals=annotate)
        again = spellwright.load(output)
        exported = again.tree.root
        for column in ("midi", "onset", "duration", "staff", "struck_row"):
            same = np.array_equal(getattr(score.notes, column), getattr(again.notes, column))
            assert same, f"{path}: {column} changed"
        assert again.numerals == score.numerals, f"{path}: its own numerals changed"
        written = etree.parse(output)  # Opening takes the annotations out again.
        assert schema.validate(written) or not schema.validate(source), f"{path}: not valid"
        if not annotate and score.spellings is not None:
            assert _all_but_spelling(exported) == _all_but_spelling(source), f"{path}: changed"
    return None


def _all_but_spelling(root: etree._Element) -> bytes:
    root = deepcopy(root)
    root.attrib.pop("version", "")  # It is raised if the file declares too early a one.
    etree.strip_elements(root, "step", "alter", "octave", "accidental", "accidental-mark")
    return b"".join(etree.tostring(root).split())


def main(data: Path) -> None:
    schema = musicxml_schema(data / "musicxml" / "schema")
    for name, nth in EVERY_NTH.items():
        found = sorted(p for p in (data / name).rglob("*") if p.suffix.lower() in SUFFIXES)
        paths = [path for path in found if "schema" not in path.parts][::nth]
        with tempfile.TemporaryDirectory() as folder:
            results = Counter(check_file(path, schema, Path(folder)) for path in paths)
        print(f"{name}: {results.pop(None, 0)} of {len(paths)} exported intact")
        for message, count in results.most_common():
            print(f"    {count} refused: {message}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
