"""MEI."""

import pytest

from tests.engine.reading.texts import found, mei, note, opened, said, timed

C, D, E = note("c4"), note("d4"), note("e4")
FIRST, LAST = 'xml:id="a"', 'xml:id="b"'
SPAN = 'startid="#a" endid="#b"'
NOTES = {
    "a tie carries its accidental": (
        mei(note("f4", f'accid="s" {FIRST}', 1) + f"|<tie {SPAN}/>", note("f4", LAST) + note("f4")),
        "F#4@0 F4@5",
    ),
    "a tie as attributes": (
        mei(note("f4", 'accid="s" tie="i"', 1), note("f4", 'tie="t"') + C),
        "F#4@0 C4@5",
    ),
    "an accidental holds in other layers, in its octave": (
        mei(D + note("f4") + note("f5") + '</layer><layer n="2">' + note("f4", 'accid="s"')),
        "D4@0 F#4@0 F#4@1 F5@2",
    ),
    "a signature within a measure": (mei(f'{C}<keySig sig="2s"/>{C}'), "C4@0 C#4@1"),
    "an octave line": (
        mei(note("c5", FIRST) + note("d5", LAST) + E + f'|<octave {SPAN} dis="8"/>'),
        "C6@0 D6@1 E4@2",
    ),
    "a tuplet span": (
        mei(note("c4", FIRST) + D + note("e4", LAST) + C + f'|<tupletSpan {SPAN} num="3"/>'),
        "C4@0 D4@0.667 E4@1.33 C4@2",
    ),
    "repeat signs": (mei(f"{C}<beatRpt/>", "<mRpt/>"), "C4@0 C4@1 C4@2 C4@3"),
    "a rest of three measures": (mei('<multiRest num="3"/>', C), "C4@12"),
    "a copy": (mei(f'<beam {FIRST}>{C}{D}</beam><beam copyof="#a"/>'), "C4@0 D4@1 C4@2 D4@3"),
    "corrections": (
        mei(f"<choice><sic>{C}</sic><corr>{D}</corr></choice><del>{C}</del><add>{E}</add>"),
        "D4@0 E4@1",
    ),
    "a tremolo of two notes": (mei(f"<fTrem>{C}{E}</fTrem>{D}"), "C4@0 E4@0.5 D4@1"),
    "a clarinet": (
        mei(D + note("f4"), staff='keysig="2s" trans.semi="-2" trans.diat="-1"'),
        "C4@0 E4@1",
    ),
    "a note without a pitch": (mei(f'{C}<note dur="4"/>{E}'), "C4@0 E4@2"),
}


@pytest.mark.parametrize(("text", "notes"), NOTES.values(), ids=NOTES)
def test_notes(tmp_path, text, notes):
    assert timed(opened(tmp_path, text)) == notes


def test_lyrics_chord_symbols_and_fermatas(tmp_path):
    sung = '<note pname="c" oct="4" dur="2"><verse n="2"><syl wordpos="i">A</syl></verse></note>'
    controls = '<harm staff="1" tstamp="2">G7</harm><fermata staff="1" tstamp="3"/><gliss/>'
    score = opened(tmp_path, mei(f"{sung}{D}|{controls}"))
    assert found(score, "//lyric[@number=2]/*/text()") == "begin A"
    assert [symbol.onset for symbol in score.notes.symbols] == [1]
    assert found(score, "//note[notations/fermata]/pitch/step/text()") == "D"
    assert score.warnings == ("Left out of the score: glissandos.",)
    assert said(score) == ["glissandos"]


def test_no_other_file_is_read(tmp_path):
    (tmp_path / "other.txt").write_text("private")
    declared = f'<!DOCTYPE mei [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    score = opened(tmp_path, declared + mei(f'{C}|<dir tstamp="1">a&x;</dir>'))
    assert found(score, "//words/text()") == "a"


def test_an_ornament_keeps_its_accidentals(tmp_path):
    signs = '<trill tstamp="1" accidupper="f"/><turn tstamp="2" accidupper="n" accidlower="s"/>'
    score = opened(tmp_path, mei(f"{note('d5')}{note('g4')}|{signs}"))
    marks = found(score, "//accidental-mark/@placement | //accidental-mark/text()")
    assert marks == "above flat above natural below sharp"


@pytest.mark.parametrize(
    ("layer", "notes"),
    [
        (note("g4", 'dots="1"') + "<space/>" + note("f4", 'dots="1"') + "<space/>", "G4@0 F4@2"),
        (note("g4", dur=2) + note("f4") + '<space dur="1"/>', "G4@0 F4@2"),
        (note("g4") + "<space/>" + note("f4", dur=2), "G4@0 F4@2"),
    ],
)
def test_a_space_never_overfills_its_measure(tmp_path, layer, notes):
    score = opened(tmp_path, mei(layer, note("c5")))
    assert (timed(score), score.warnings) == (f"{notes} C5@4", ())


@pytest.mark.parametrize(
    "ends", ['tstamp="1" tstamp2="0m+1.667"', 'startid="#c" tstamp2="1.67"', 'plist="#c #d #e"']
)
def test_a_tuplet_span_may_be_given_in_any_way(tmp_path, ends):
    triplet = "".join(note(f"{name}4", f'xml:id="{name}"', dur=8) for name in "cde")
    span = f'<tupletSpan staff="1" num="3" numbase="2" {ends}/>'
    score = opened(tmp_path, mei(f"{triplet}{note('f4')}{note('g4')}|{span}"))
    assert timed(score) == "C4@0 D4@0.333 E4@0.667 F4@1 G4@2"


@pytest.mark.parametrize(
    ("semitones", "steps", "written", "notes"),
    [(-12, 0, "0 0 -1", "D2@0"), (-12, -7, "0 0 -1", "D2@0"), (-14, -1, "-1 -2 -1", "C2@0")],
)
def test_a_transposition_counts_its_octaves_once(tmp_path, semitones, steps, written, notes):
    score = opened(
        tmp_path, mei(note("d3"), staff=f'trans.semi="{semitones}" trans.diat="{steps}"')
    )
    assert (found(score, "//transpose/*/text()"), timed(score)) == (written, notes)


def test_cue_notes_are_drawn_but_not_analysed(tmp_path):
    chord = f'<chord dur="4" cue="true">{note("e4")}</chord>'
    score = opened(tmp_path, mei(note("f4", 'cue="true"') + chord + note("c4", 'size="cue"')))
    assert (timed(score), found(score, "//note[cue]//step/text()")) == ("C4@2", "F E")
