"""What goes with the app. Building it is left to `packaging/run.py bundle`."""

import re
import runpy
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

from spellwright.reading.loading import SUFFIXES

ROOT = Path(__file__).parent.parent
PACKAGING = ROOT / "packaging"


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.fixture
def pins():
    found = re.findall(r"^([\w-]+)==([\w.]+)", text(PACKAGING / "bundle-requirements.txt"), re.M)
    return {name.lower(): version for name, version in found}


def test_every_library_of_the_app_is_pinned(pins):
    needed = tomllib.loads(text(ROOT / "pyproject.toml"))["project"]["dependencies"]
    assert {re.match(r"[\w-]+", each)[0].lower() for each in needed} <= pins.keys()


def test_the_works_inside_verovio_and_qt_have_their_notices(pins, monkeypatch):
    embedded = runpy.run_path(str(PACKAGING / "notices.py"))["embedded"]
    monkeypatch.setattr(metadata, "version", lambda name: pins[name.lower()])
    verovio, qt, rtmidi, *licences = embedded()
    for work in ("pugixml", "jsonxx", "midifile", "miniz-cpp", "tuning-library"):
        assert re.search(rf"^{work}: \S+\n    Copyright", verovio, re.M)
    assert "JACK" in rtmidi
    assert "HarfBuzz" in qt and "PCRE2" in qt
    assert any(each.startswith("MIT\n") and "Permission is hereby" in each for each in licences)
    monkeypatch.setattr(metadata, "version", lambda name: "99.0.0")
    with pytest.raises(SystemExit, match="is for Verovio"):
        embedded()


def test_the_linux_menu_entry_takes_every_kind_of_score():
    types = text(PACKAGING / "linux" / "spellwright-types.xml")
    offered = text(PACKAGING / "linux" / "spellwright.desktop")
    known_everywhere = (".xml", ".mid", ".midi", ".kar", ".rmi")
    assert all(f'"*{each}"' in types for each in SUFFIXES if each not in known_everywhere)
    assert all(f"{each};" in offered for each in re.findall('mime-type type="(.*?)"', types))
