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
