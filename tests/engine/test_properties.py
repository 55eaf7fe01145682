"""What holds for any score, and for any damage to one."""

import contextlib
import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from spellwright import Settings, SpellwrightError, analyse, export, load
from spellwright.musicxml import container
from spellwright.spellers import SPELLERS
from spellwright.theory import keys
from tests import scores

pitches = st.builds(
    "{}{}{}".format,
    st.sampled_from("CDEFGAB"),
    st.sampled_from(["", "", "#", "b", "##", "bb"]),
    st.integers(3, 5),
)
chords = st.lists(pitches, min_size=1, max_size=3).map(",".join)
events = st.one_of(chords, st.just("r"), chords.map("{0}~ ~{0}".format), pitches.map("g{}".format))
measures = st.lists(events, max_size=4).map(" ".join)
parts = st.builds(
    scores.part,
    st.lists(measures, min_size=3, max_size=3).map(lambda bars: "C4 " + " | ".join(bars)),
    fifths=st.integers(-7, 7),
    transpose=st.sampled_from([None, None, (-1, -2), (-4, -7), (2, 3)]),
)
choices = st.builds(
    Settings,
    algorithm=st.sampled_from(list(SPELLERS)),
    signatures=st.sampled_from(["keep", "estimate"]),
    published=st.booleans(),
)
SIGNS = {"flat-flat": -2, "flat": -1, "natural": 0, "sharp": 1, "double-sharp": 2}
SOUND = scores.musicxml(scores.part("gA4 C4,E4:2~ ~C4 F#4! | k=2 Bb3:4", transpose=(-1, -2)))


def sight_read(part):
    """Each struck note's alter as written, and as a player would read it from the page."""
    signature = 0
    for measure in part:
        signature = int(measure.findtext("attributes/key/fifths", signature))
        in_force = {}
        for note in measure.xpath("note[pitch and not(tie/@type='stop')]"):
            line = (note.findtext("pitch/step"), note.findtext("pitch/octave"))
            if sign := note.findtext("accidental"):
                in_force[line] = SIGNS[sign]
            read = in_force.get(line, keys.alters(signature)[line[0]])
            yield int(note.findtext("pitch/alter", 0)), read


@given(music=st.lists(parts, min_size=1, max_size=3), choice=choices)
def test_spelling_changes_no_pitch_and_an_export_reads_back_the_same(tmp_path, music, choice):
    score = scores.score(tmp_path, *music)
    analysis = analyse(score, choice)
    export(score, analysis, tmp_path / "out.mxl", annotate=True)
    again = load(tmp_path / "out.mxl")
    for column in ("midi", "onset", "duration", "staff", "struck_row"):
        assert np.array_equal(getattr(again.notes, column), getattr(score.notes, column))
    assert np.array_equal(7 * analysis.spellings % 12, score.notes.midi % 12)
    if not any("transpose" in part for part in music):  # There, triple sharps are avoided.
        assert np.array_equal(again.spellings, analysis.spellings)
        assert again.signatures == analysis.signatures


@given(
    music=st.lists(st.lists(pitches, min_size=1, max_size=8).map(" ".join), min_size=1, max_size=3),
    choice=choices,
)
def test_the_printed_accidentals_give_the_right_pitches(tmp_path, music, choice):
    score = scores.score(tmp_path, re.sub(r"\d", r"\g<0>!", " | ".join(music)), fifths=-2)
    export(score, analyse(score, choice), tmp_path / "out.xml")
    written, read = zip(*sight_read(etree.parse(tmp_path / "out.xml").find("part")), strict=True)
    assert read == written


def opens_or_gives_the_one_error(path, data):
    path.write_bytes(data)
    score = None
    with contextlib.suppress(SpellwrightError):
        score = load(path)
    if score:
        export(score, analyse(score, Settings(signatures="estimate")), path, annotate=True)
        assert np.array_equal(load(path).notes.midi, score.notes.midi)


@settings(max_examples=200)
@given(st.booleans(), st.integers(0, 2000), st.integers(0, 30), st.binary(max_size=4))
def test_damaged_bytes_give_only_the_one_error(tmp_path, packed, place, length, junk):
    data = container.pack(SOUND.encode()) if packed else SOUND.encode()
    place %= len(data)
    opens_or_gives_the_one_error(tmp_path / "a.xml", data[:place] + junk + data[place + length :])


@settings(max_examples=300)
@given(
    st.integers(1, 200),
    st.sampled_from([None, "", "0", "-1", "0.001", "7.5", "1e9", "1e400", "nan", "x", "9" * 30]),
)
def test_damaged_values_give_only_the_one_error(tmp_path, place, value):
    root = etree.fromstring(SOUND.encode())
    elements = list(root.iterdescendants())
    element = elements[place % len(elements)]
    if value is None:
        element.getparent().remove(element)
    else:
        element.text = value
    opens_or_gives_the_one_error(tmp_path / "a.xml", etree.tostring(root))
