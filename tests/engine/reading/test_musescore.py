"""MuseScore's own files."""

import contextlib
import io
import random
import zipfile

import pytest

from benchmarks import musescore_pairs
from spellwright import SpellwrightError, cli, load
from spellwright.base import limits
from tests.engine.reading.texts import found, opened, said, timed
from tests.schema import musicxml_schema

PITCHES = {"C": (0, 14), "D": (2, 16), "E": (4, 18), "F": (5, 13), "G": (7, 15), "A": (9, 17)}
PITCHES["B"] = (11, 19)
CLARINET = "<transposeDiatonic>-1</transposeDiatonic><transposeChromatic>-2</transposeChromatic>"


def tags(**values):
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())


def chord(names, value="quarter", more="", each=""):
    """`more` goes into the chord, and `each` into its notes."""
    notes = ""
    for name in names.split():
        alter = name.count("#") - name.count("b")
        midi, tpc = PITCHES[name[0]]
        pitch = tags(pitch=midi + alter + 12 * (int(name[-1]) + 1), tpc=tpc + 7 * alter)
        notes += f"<Note>{each}{pitch}</Note>"
    return f"<Chord>{tags(durationType=value)}{more}{notes}</Chord>"


def run(names, value="quarter", more=""):
    return "".join(chord(name, value, more) for name in names.split())


def rest(value="measure", more=""):
    return f"<Rest>{tags(durationType=value)}{more}</Rest>"


def metre(beats, unit, **more):
    return tags(TimeSig=tags(sigN=beats, sigD=unit, **more))


def move(fraction):
    return tags(location=tags(fractions=fraction))


def starts(kind, inside="", **way):
    children = tags(**{kind: inside}, next=tags(location=tags(**way)))
    return f'<Spanner type="{kind}">{children}</Spanner>'


def stops(kind, **way):
    return f'<Spanner type="{kind}">{tags(prev=tags(location=tags(**way)))}</Spanner>'


def bar(*voices, more="", length=""):
    inside = more + "".join(tags(voice=voice) for voice in voices)
    return f'<Measure len="{length}">{inside}</Measure>' if length else tags(Measure=inside)


def part(*staves, instrument="", more=""):
    return tags(
        Part="".join(tags(Staff=s) for s in staves or [""]) + more + tags(Instrument=instrument)
    )


def mscx(*staves, parts=None, version="4.20", head=""):
    music = "".join(f'<Staff id="{n}">{staff}</Staff>' for n, staff in enumerate(staves, 1))
    score = head + (parts or part() * len(staves)) + music
    return (
        f'<?xml version="1.0"?>\n<museScore version="{version}"><Score>{score}</Score></museScore>'
    )


def mscz(folder, members, index=True):
    listed = "".join(f'<rootfile full-path="{name}"/>' for name in members)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
        if index:
            archive.writestr("META-INF/container.xml", tags(container=tags(rootfiles=listed)))
    (folder / "work.mscz").write_bytes(buffer.getvalue())
    return folder / "work.mscz"


TRIPLET = tags(Tuplet=tags(normalNotes=2, actualNotes=3))
WHOLE = bar(chord("C4", "whole"))
NOTES = {
    "spellings": (bar(run("B#3 Cb4 F##4 Ebb4")), "B#3@0 Cb4@1 F##4@2 Ebb4@3"),
    "dots": (bar(chord("C4", "half", tags(dots=2)) + chord("D4", "eighth")), "C4@0 D4@3.5"),
    "voices": (
        bar(chord("E5", "whole"), "", move("1/2") + chord("C4 G4", "half")),
        "E5@0 C4@2 G4@2",
    ),
    "tie": (
        bar(chord("C4", "whole", each=starts("Tie", measures=1)))
        + bar(chord("C4", "half", each=stops("Tie", measures=-1)) + chord("C4", "half")),
        "C4@0 C4@6",
    ),
    "nested tuplets": (
        bar(TRIPLET + chord("C4") + TRIPLET + run("D4 E4 F4") + "<endTuplet/>" * 2 + chord("G4")),
        "C4@0 D4@0.667 E4@1.11 F4@1.56 G4@2",
    ),
    "graces": (
        bar(
            chord("B4", "eighth", "<acciaccatura/>")
            + run("E5 D5", "16th", "<grace16after/>")
            + run("C5 G4")
        ),
        "B4@0 C5@0 D5@1 E5@1 G4@1",
    ),
    "pickup": (
        bar(metre(3, 4) + chord("G4"), length="1/4") + bar(rest()) + bar(chord("C5")),
        "G4@0 C5@4",
    ),
    "courtesy metre": (bar(chord("C4", "whole") + metre(2, 4)) + bar(chord("D4")), "C4@0 D4@4"),
    "octave line": (
        bar(chord("C5") + starts("Ottava", tags(subtype="8va"), fractions="1/2") + run("D5 E5 F5")),
        "C5@0 D6@1 E6@2 F5@3",
    ),
    "tremolo": (
        bar(chord("C4", "half", tags(Tremolo=tags(subtype="c16"))) + run("E4 G4", "half")),
        "C4@0 E4@1 G4@2",
    ),
    "measure repeat": (
        bar(run("C4 D4", "half")) + bar("<RepeatMeasure/>") * 2,
        "C4@0 D4@2 C4@4 D4@6 C4@8 D4@10",
    ),
    "two-measure repeat": (
        WHOLE
        + bar(chord("D4", "whole"))
        + bar(tags(MeasureRepeat=tags(subtype=2)), more=tags(measureRepeatCount=1))
        + bar(rest(), more=tags(measureRepeatCount=2)),
        "C4@0 D4@4 C4@8 D4@12",
    ),
    "multi-measure rest": (
        bar(rest())
        + bar(rest(), more=tags(multiMeasureRest=2), length="8/4")
        + bar(rest())
        + WHOLE,
        "C4@8",
    ),
}


@pytest.mark.parametrize("case", NOTES)
def test_the_notes(tmp_path, case):
    music, notes = NOTES[case]
    score = opened(tmp_path, mscx(music))
    assert (timed(score), score.warnings) == (notes, ())


FORMAT_2 = (
    f"<Measure>{tags(KeySig=tags(accidental=-1))}{metre(2, 4)}"
    f'<Tuplet id="1">{tags(normalNotes=2, actualNotes=3)}</Tuplet><Slur id="2"/>'
    + chord("F4", "eighth", '<Tuplet>1</Tuplet><Slur type="start" id="2"/>')
    + chord("G4", "quarter", '<Tuplet>1</Tuplet><Slur type="stop" id="2"/>')
    + chord("A4", each='<Tie id="3"/>')
    + f"<tick>480</tick>{chord('C4', more=tags(track=1))}</Measure><Measure>"
    + chord("A4", each='<endSpanner id="3"/>')
    + f'<Ottava id="4">{tags(subtype="8vb")}</Ottava>'
    + chord("Bb3", more=tags(Articulation=tags(subtype="fermata")))
    + f'</Measure><Measure><endSpanner id="4"/>{chord("F3", "half")}</Measure>'
)


def test_format_2(tmp_path):
    score = opened(tmp_path, mscx(FORMAT_2, version="2.06"))
    assert timed(score) == "F4@0 G4@0.333 C4@1 A4@1 Bb2@3 F3@4"
    assert (score.signatures[0], score.notes.fermatas, score.warnings) == (-1, (3,), ())
    assert found(score, "//note[notations/slur]//step/text()") == "F G"
    assert found(score, "//note[voice=2]//step/text()") == "C"


def harmony(**values):
    return tags(Harmony=tags(**values))


def figures(ticks, *items):
    return tags(FiguredBass=tags(ticks=ticks) + "".join(tags(FiguredBassItem=i) for i in items))


def text(kind, words, **more):
    return tags(**{kind: tags(text=words, **more)})


SIGNS = {
    "clefs": (
        bar(
            tags(Clef=tags(transposingClefType="G8vb"))
            + chord("C4")
            + tags(Clef=tags(transposingClefType="C4"))
            + chord("C4")
        ),
        "//clef/*/text()",
        "G 2 -1 C 4",
    ),
    "cut time": (bar(metre(2, 2, subtype=2) + chord("C4")), "//time/@symbol", "cut"),
    "slur between voices": (
        bar(
            chord("E4", more=starts("Slur", voices=1, fractions="1/4")) + chord("F4"),
            move("1/4") + chord("C4", more=stops("Slur", voices=-1, fractions="-1/4")),
        ),
        "//note[notations/slur]//step/text() | //slur/@type",
        "E start C stop",
    ),
    "beams": (
        bar(
            run("C4 D4 E4 F4 G4", "eighth")
            + chord("A4", "eighth", tags(BeamMode="no"))
            + run("B4 C5", "eighth")
        ),
        "//beam/text()",
        "begin continue continue end begin end",
    ),
    "beams of six-eight": (
        bar(metre(6, 8) + run("C4 D4 E4 F4 G4 A4", "eighth")),
        "//beam/text()",
        "begin continue end begin continue end",
    ),
    "dynamics and hairpins": (
        bar(
            tags(Dynamic=tags(subtype="pp"))
            + starts("HairPin", tags(subtype=1), fractions="1/2")
            + run("C4 D4 E4")
        ),
        "//direction[.//pp]/@placement | //wedge/@type | //step/text()",
        "below diminuendo C D stop E",
    ),
    "articulations": (
        bar(
            chord("C4", more=tags(Articulation=tags(subtype="articAccentStaccatoBelow")))
            + chord("D4")
        ),
        "//note[.//accent and .//staccato]//step/text()",
        "C",
    ),
    "fermata": (
        bar(chord("C4") + "<Fermata/>" + run("D4 E4")),
        "//note[.//fermata]//step/text()",
        "D",
    ),
    "lyrics": (
        bar(
            chord(
                "C4",
                more=text("Lyrics", "A<b>&amp;</b>", syllabic="begin")
                + text("Lyrics", "&lt;6", no=1),
            )
        ),
        "//lyric/@number | //lyric/*/text()",
        "1 begin A& 2 single <6",
    ),
    "text": (
        bar(
            text("StaffText", "up")
            + text("StaffText", "V<sym>accidentalFlat</sym>", placement="below")
            + '<StaffText><offset x="0" y="9"/><text>dragged</text></StaffText>'
            + text("StaffText", "unseen", visible=0)
            + chord("C4")
        ),
        "//direction/@placement | //words/text()",
        "above up below V♭ below dragged",
    ),
    "tempo": (
        bar(text("Tempo", "Lento <sym>metNoteHalfUp</sym> = 40", tempo=1.5) + chord("C4")),
        "//words/text() | //metronome/*/text() | //sound/@tempo",
        "Lento half 40 90.00",
    ),
    "da capo": (
        bar(chord("C4"), more=text("Jump", "D.C.", jumpTo="start")) + WHOLE,
        "//measure[1]/note/following-sibling::*//words/text() | //measure[1]/sound/@dacapo",
        "D.C. yes",
    ),
    "repeats and endings": (
        bar(chord("C4"), more="<startRepeat/>")
        + bar(
            starts("Volta", tags(endings="1, 2"), measures=1) + chord("D4"), more=tags(endRepeat=3)
        )
        + bar(starts("Volta", tags(endings="3"), fractions="1/1") + chord("E4")),
        "//repeat/@* | //ending[@type='start']/@number | //step/text()",
        "forward C 1, 2 D backward 3 3 E",
    ),
    "chord symbols": (
        bar(
            harmony(root=12, name="07", base=16)
            + chord("C4")
            + harmony(harmonyInfo=tags(name="7susb9", root=20))
            + chord("C4")
            + harmony(root=14, name="b5")
            + chord("C4")
            + harmony(root=15, name="odd")
        ),
        "//root/*/text() | //kind/text() | //bass-step/text() | //degree-value/text()",
        "B -1 half-diminished D F 1 dominant 3 4 9 C major 5 G other",
    ),
    "figures": (
        bar(
            figures("1/4", tags(prefix=2, digit=6), tags(digit=4, suffix=6))
            + chord("C3")
            + figures("1/2", tags(digit=6, suffix=7, continuationLine=1))
            + run("D3 E3")
        ),
        "//figure/*/text() | //extend/@type | //step/text()",
        "flat 6 4 plus C 6 back-slash start D stop E",
    ),
    "figures within a note": (
        bar(
            chord("G2", "whole")
            + move("-3/4")
            + figures("1/4", tags(digit=4))
            + move("1/2")
            + figures("1/4", tags(prefix=4))
        ),
        "//figured-bass//text()",
        "1 4 2 sharp 1",
    ),
    "figures go to the lowest voice": (
        bar(figures("1/4", tags(digit=6)) + chord("C4"), chord("E3")),
        "//figured-bass/following-sibling::note//step/text()",
        "E",
    ),
    "invisible": (
        bar(
            chord("C4")
            + rest("quarter", tags(visible=0))
            + chord("D4", more=tags(noStem=1), each=tags(visible=0))
        ),
        "//note[@print-object='no']//*[self::step or self::type]/text()",
        "quarter D quarter",
    ),
}


@pytest.mark.parametrize("case", SIGNS)
def test_the_signs(tmp_path, case):
    music, path, written = SIGNS[case]
    assert found(opened(tmp_path, mscx(music)), path) == written


def test_the_musicxml_is_valid(tmp_path, corpus):
    schema = musicxml_schema(corpus("musicxml") / "schema")
    for music, *_ in (*NOTES.values(), *SIGNS.values()):
        schema.assertValid(opened(tmp_path, mscx(music)).tree.root)


@pytest.mark.parametrize("wrapped", [False, True], ids=["4.5", "4.6"])
def test_numerals_are_kept_as_typed_at_their_beats(tmp_path, wrapped):
    def numeral(name):
        return harmony(
            harmonyType=1, **({"harmonyInfo": tags(name=name)} if wrapped else {"name": name})
        )

    bass = numeral("C: vii07/V") + chord("G2", "whole") + move("-1/2") + numeral("V64-53")
    score = opened(tmp_path, mscx(WHOLE, bar(bass), parts=part("", "")))
    assert [(n.text, n.onset) for n in score.numerals] == [("C: vii07/V", 0), ("V64-53", 2)]
    assert found(score, "//harmony/staff/text()") == "2 2"


@pytest.mark.parametrize(
    ("key", "head", "written"),
    [
        (tags(accidental=2), "", "2 -2 F 1 4"),
        (tags(concertKey=0, actualKey=2), "", "2 -2 F 1 4"),
        (tags(accidental=0), tags(Style=tags(concertPitch=1)), "0 E 4"),
        (tags(concertKey=0), "", "0 E 4"),
    ],
)
def test_a_transposing_instrument_is_written_as_it_is_shown(tmp_path, key, head, written):
    music = bar(tags(KeySig=key) + chord("E4", each=tags(tpc2=20)))
    score = opened(tmp_path, mscx(music, parts=part(instrument=CLARINET), head=head))
    assert (timed(score), score.signatures) == ("E4@0", (0,))
    assert found(score, "//fifths/text() | //chromatic/text() | //pitch/*/text()") == written


def test_an_instrument_may_change(tmp_path):
    change = tags(InstrumentChange=tags(Instrument=CLARINET, text="Clarinet"))
    score = opened(tmp_path, mscx(WHOLE + bar(change + chord("C4", each=tags(tpc2=16)))))
    assert (timed(score), found(score, "//step/text()")) == ("C4@0 C4@4", "C D")


def test_a_note_may_cross_to_the_other_staff(tmp_path):
    left = bar(chord("C3") + chord("G4", more=tags(staffMove=-1)))
    score = opened(tmp_path, mscx(bar(rest()), left, parts=part("", "")))
    assert score.notes.staff.tolist() == [1, 0]


def test_each_staffs_first_voice_is_odd_so_that_its_stems_point_up(tmp_path):
    score = opened(tmp_path, mscx(WHOLE, bar(chord("G3"), chord("C3")), parts=part("", "")))
    assert found(score, "//voice/text()") == "1 3 4"


def test_a_long_slur_shares_its_number_with_none_under_it(tmp_path):
    def slurred(**way):
        back = {name: f"-{value}" for name, value in way.items()}
        return chord("C4", more=starts("Slur", **way)), chord("D4", more=stops("Slur", **back))

    first, last = slurred(measures=20)
    upper, lower = bar(first) + WHOLE * 19 + bar(last), bar("".join(slurred(fractions="1/4"))) * 21
    score = opened(tmp_path, mscx(upper, lower, parts=part("", "")))
    start, stop = found(score, "//note[staff=1]//slur/@number").split()
    under = found(score, "//note[staff=2]//slur/@number").split()
    assert (start, len(under)) == (stop, 42) and start not in under[:40]


def test_only_a_small_note_that_is_not_played_is_a_cue(tmp_path):
    small, silent = tags(small=1), tags(play=0)
    music = (
        chord("C4", more=small) + chord("D4", each=silent) + chord("E4", more=small, each=silent)
    )
    assert timed(opened(tmp_path, mscx(bar(music)))) == "C4@0 D4@1"


def test_a_hidden_head_sounds_only_while_its_stem_is_seen(tmp_path):
    hidden = tags(visible=0)
    lower = chord("C4", each=hidden) + chord("B3", more=tags(Stem=hidden), each=hidden)
    assert timed(opened(tmp_path, mscx(bar(run("C4 D4"), lower)))) == "C4@0 C4@0 D4@1"


def test_only_a_full_measure_has_a_measure_rest(tmp_path):
    score = opened(tmp_path, mscx(bar(metre(4, 4) + rest(), length="1/4") + bar(rest()) + WHOLE))
    assert found(score, "//note[rest]/type/text() | //rest/@measure") == "quarter yes"


def test_a_staff_with_its_own_metre_fits_the_others(tmp_path):
    own = metre(6, 8, stretchN=3, stretchD=2) + run("C4 D4 E4 F4", "eighth")
    score = opened(tmp_path, mscx(bar(own), bar(metre(2, 4) + run("C3 G3"))))
    assert timed(score) == "C3@0 C4@0 D4@0.333 E4@0.667 G3@1 F4@1"
    assert said(score) == ["local-metres"]


def test_a_section_break_ends_an_exercise(tmp_path):
    section = tags(LayoutBreak=tags(subtype="section"))
    pickup = bar(chord("G4"), more=tags(irregular=1), length="1/4")
    heading = tags(VBox=text("Text", "Exercise 3") + section)
    music = (
        WHOLE
        + bar(rest(), more=section)
        + pickup
        + bar(rest(), more="<startRepeat/>")
        + heading
        + WHOLE
    )
    score = opened(tmp_path, mscx(music))
    assert score.measure_numbers == ("1", "2", "0", "1", "1")
    assert score.notes.measures.fresh_starts == (2, 4)
    assert found(score, "//measure[5]//words/text()") == "Exercise 3"


def test_the_header(tmp_path):
    named = {
        "workTitle": "Untitled score",
        "composer": "Bach",
        "lyricist": "Luther",
        "sheet": "a<b",
    }
    head = "".join(
        f'<metaTag name="{n}">{t.replace("<", "&lt;")}</metaTag>' for n, t in named.items()
    )
    frame = tags(VBox=text("Text", "Week <i>3</i>", style="title"))
    score = opened(
        tmp_path, mscx(frame + WHOLE, head=head, parts=part(instrument=tags(longName="Alto")))
    )
    assert (score.title, score.composer, score.staves) == ("Week 3", "Bach", ("Alto",))
    assert found(score, "//creator[@type='lyricist']/text()") == "Luther"
    assert found(score, "//miscellaneous-field[@name='sheet']/text()") == "a<b"


TABLATURE = '<StaffType group="tablature"/>'


@pytest.mark.parametrize(
    ("parts", "notes", "warning"),
    [
        (part(more=tags(show=0)) + part(), "D4@0", "hidden-staves"),
        (part("", tags(isStaffVisible=0)), "C4@0", "hidden-staves"),
        (part(TABLATURE + tags(linkedTo=2), tags(linkedTo=1)), "D4@0", "linked-staves"),
        (part(tags(eid="A_B"), tags(linkedTo="A_B")), "C4@0", "linked-staves"),
        (part() + part(TABLATURE), "C4@0 D4@0", "tablature"),
        (part() + part('<StaffType group="percussion"/>'), "C4@0", "left-out"),
    ],
)
def test_which_staves_count(tmp_path, parts, notes, warning):
    first = bar(text("Tempo", "Slow", tempo=1) + chord("C4"))
    score = opened(tmp_path, mscx(first, bar(chord("D4")), parts=parts))
    assert (timed(score), said(score), score.tempos) == (notes, [warning], ((0, 60),))


@pytest.mark.parametrize(
    ("music", "warning"),
    [
        (chord("D4", each=starts("Glissando")), "glissandos"),
        (harmony(harmonyType=1, name="V", visible=0), "invisible-text"),
        (chord("D4", each=tags(Accidental=tags(subtype="accidentalSori"))), "microtones"),
        (chord("D4", more=tags(Articulation=tags(subtype="luteFingering"))), "articulation"),
        (chord("D4", "endless"), "odd-note"),
        (chord("D4").replace("16", "15"), "guessed-spelling"),
        (chord("D4", "breve"), "overfull-measure"),
        (tags(KeySig=tags(concertKey=99)), "odd-sign"),
        ("<Novelty/>", "tag"),
    ],
)
def test_what_is_dropped_or_guessed_is_said(tmp_path, music, warning):
    assert said(opened(tmp_path, mscx(WHOLE + bar(music)))) == [warning]


@pytest.mark.parametrize("index", [True, False])
def test_an_archive_gives_its_score_and_its_style(tmp_path, index):
    members = {
        "score_style.mss": tags(museScore=tags(Style=tags(concertPitch=1))),
        "work.mscx": mscx(WHOLE, parts=part(instrument=CLARINET)),
        "Excerpts/Part/Part.mscx": mscx(bar(chord("A4"))),
    }
    score = load(mscz(tmp_path, members if index else dict(reversed(members.items())), index))
    assert (timed(score), score.transposing, score.tree.archive.members) == ("C4@0", (False,), {})


def test_the_parts_within_a_score_are_not_read_twice(tmp_path):
    excerpt = tags(Score=part() + tags(Staff=WHOLE))
    assert timed(opened(tmp_path, mscx(WHOLE).replace("</Score>", f"{excerpt}</Score>"))) == "C4@0"


def test_the_file_is_never_written_to(tmp_path):
    path = mscz(tmp_path, {"work.mscx": mscx(WHOLE)})
    before = path.read_bytes()
    assert cli.run(["spell", str(path), "-o", str(tmp_path / "out.mxl")], None, None) == 0
    assert timed(load(tmp_path / "out.mxl")) == "C4@0"
    with contextlib.suppress(SystemExit):
        assert cli.run(["spell", str(path), "-o", str(path)], None, None) != 0
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (mscx(WHOLE, version="1.14"), "old-musescore"),
        ('<museScore version="4.20"/>', "no-staves"),
        (mscx(WHOLE, WHOLE, parts=part()), "no-instrument"),
        (mscx(WHOLE)[:-30], "cut-short"),
        (mscx(bar("<voice>" * 300 + "</voice>" * 300)), "too-deep"),
        (mscx("<Measure/>" * (limits.MEASURES + 1)), "too-large"),
        (mscx("<Measure/>" * 1000, *[""] * 400), "too-large"),
    ],
    ids=lambda value: value[:16],
)
def test_an_unusable_file_gives_the_one_error(tmp_path, text, kind):
    with pytest.raises(SpellwrightError) as error:
        opened(tmp_path, text)
    assert error.value.args[0].kind == kind


def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5000)
    with pytest.raises(SpellwrightError, match="when unpacked"):
        load(mscz(tmp_path, {"work.mscx": mscx(WHOLE) + " " * 5000}))


def test_one_odd_value_never_refuses_the_file(tmp_path):
    chance = random.Random(0)
    pieces = [music for music, *_ in (*NOTES.values(), *SIGNS.values())] + [FORMAT_2] * 5
    odd = ["", "0", "-1", "999999999", "1/0", "-7/3", "1/999999937", "nan", "x", "measure", "long"]
    for _ in range(400):
        items = chance.choice(pieces).split(">")
        values = [index for index, item in enumerate(items) if item[:1] not in "<"]
        for index in chance.sample(values, 2):
            items[index] = chance.choice(odd) + items[index][items[index].index("<") :]
        version = chance.choice(["2.06", "4.20"])
        assert len(opened(tmp_path, mscx(">".join(items) + WHOLE, version=version)).notes)


def test_real_files_give_the_notes_of_their_twins(corpus):
    pairs = musescore_pairs.pairs(corpus("musescore-pairs"))
    chosen = [pair for pair in pairs if pair[0].stem in ("lc4999309", "lc5861338", "lc6604420")]
    assert {musescore_pairs.format_of(path) for path, _ in chosen} == {"2", "3", "4"}
    for path, twin in chosen:
        assert musescore_pairs.noteheads(load(path)) == musescore_pairs.noteheads(load(twin)), path
