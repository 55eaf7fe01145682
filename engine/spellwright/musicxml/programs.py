"""Telling the files of notation programs, which only those programs can read."""

from typing import NamedTuple

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say


class _Program(NamedTuple):
    name: str
    endings: tuple[str, ...]
    openings: tuple[bytes, ...]
    """What its files hold near their start."""
    members: tuple[bytes, ...]
    """The names in its archives."""


_PROGRAMS = (
    _Program("Sibelius", (".sib",), (b"\x0fSIBELIUS",), ()),
    _Program(
        "Finale",
        (".mus", ".musx", ".etf"),
        (b"ENIGMA BINARY FILE", b"ENIGMA TRANSPORTABLE FILE"),
        (b"NotationMetadata.xml", b"vnd.makemusic.notation"),
    ),
    _Program(
        "Guitar Pro",
        (".gp", ".gp3", ".gp4", ".gp5", ".gpx", ".gtp"),
        (b"FICHIER GUITAR", b"BCFZ", b"BCFS"),
        (b"score.gpif",),
    ),
    _Program("Dorico", (".dorico",), (), ()),
    _Program("capella", (".cap", ".capx"), (), ()),
)
NATIVE_SUFFIXES = tuple(suffix for program in _PROGRAMS for suffix in program.endings)
_NEAR_THE_START = 512


def refuse_native_file(data: bytes, ending: str) -> None:
    """Say how to export, if a file that could not be read is a notation program's own."""
    packed = data.startswith(b"PK")
    by_content = [
        program
        for program in _PROGRAMS
        if any(sign in data[:_NEAR_THE_START] for sign in program.openings)
        or (packed and any(name in data for name in program.members))
    ]
    by_name = [program for program in _PROGRAMS if ending.lower() in program.endings]
    for program in by_content or by_name:
        raise SpellwrightError(_advice(program.name))


def _advice(program: str) -> Sentence:
    if program == "capella":
        return say(
            "capella-file",
            "This is capella's own format: open it in capella, "
            "export it as MusicXML, and open the exported file here.",
        )
    return say(
        "native-file",
        "This is {program}'s own format: open it in {program}, "
        "choose File > Export > MusicXML, and open the exported file here.",
        program=program,
    )
