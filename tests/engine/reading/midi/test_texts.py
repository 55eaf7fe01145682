"""Lyrics, and text in any encoding."""

import pytest

from tests.engine.transcription.midi_files import (
    line,
    meta,
    metre,
    midi,
    name,
    note,
    program,
    read,
    score,
)
from tests.schema import musicxml_schema

TUNE = line([67, 69, 71, 72])
TEXT, LYRIC = 0x01, 0x05


def words(text, kind=LYRIC, encoding="utf-8", start=0):
    """One event to a quarter note, with | between them."""
    events = enumerate(text.split("|"))
    return [e for at, piece in events for e in meta(kind, piece.encode(encoding), start + at)]


def sung(element):
    """The syllables, with hyphens on the sides where their word goes on."""
    shapes = {"single": "{}", "begin": "{}-", "middle": "-{}-", "end": "-{}"}
    lyrics = element.iter("lyric")
    return " ".join(shapes[e.findtext("syllabic")].format(e.findtext("text")) for e in lyrics)


@pytest.mark.parametrize(
    "events",
    [
        pytest.param(words("Mer|ri|ly |we "), id="space after"),
        pytest.param(words("Mer-|ri-|ly|we"), id="hyphens"),
        pytest.param(words("Mer- |ri- |ly |we "), id="hyphens and spaces"),
        pytest.param(words("Mer|-ri|-ly|we"), id="hyphens before"),
        pytest.param(words("Mer-|ri-|ly\r|we") + meta(LYRIC, b"%Am", 1), id="line and chord"),
        pytest.param(words("{@LATIN}Mer|ri[ree]|ly |we\\n"), id="tags"),
        pytest.param(meta(TEXT, b"@KMIDI") + words("\\Mer|ri|ly| we", TEXT), id="karaoke"),
        pytest.param(words("\\Mer|ri|ly|/we", TEXT), id="karaoke with no header"),
        pytest.param(words("\\Mer|ri|ly|/we", TEXT) + words("Mer|ri|ly |we"), id="both"),
    ],
)
def test_syllables_make_words(events):
    assert sung(score(events + TUNE)) == "Mer- -ri- -ly we"


def test_a_melisma_keeps_its_word_open():
    assert sung(score(words("A||_|men ") + TUNE)) == "A- -men"


def test_comments_are_no_lyrics():
    assert sung(score(words("Verse|by me|// slower|// faster", TEXT) + TUNE)) == ""


def test_the_description_of_a_karaoke_file_is_not_sung():
    header = meta(TEXT, b"@KMIDI KARAOKE FILE") + meta(TEXT, b"Made in 1996")
    lines = meta(TEXT, b"@TAir") + meta(TEXT, b"Verse 1") + words("\\One| two|/three", TEXT)
    assert sung(score(header, lines, TUNE)) == "One two three"


def test_a_track_of_words_finds_the_part_that_sings_them():
    chords = line([(76, 79)] * 12, step=0.5)
    melody = program(53, 1) + line([60, 62, 64, 65], start=1, channel=1)
    root = score(words("One |two |three |four ", start=0.9), chords, melody)
    assert [sung(part) for part in root.iter("part")] == ["", "One two three four"]


def test_each_singer_keeps_the_words_of_their_track():
    alto = program(52, 1) + words("x|y") + line([60, 62], channel=1)
    root = score(program(52) + words("a|b") + line([67, 69]), alto)
    assert [sung(part) for part in root.iter("part")] == ["a b", "x y"]


def test_a_syllable_is_written_once_on_a_tied_chord_and_stays_text():
    root = score(words("<b>&\x01") + line([(60, 64)], step=6))
    assert sung(root) == "<b>&"


def test_the_syllable_of_a_grace_note_is_kept():
    events = words("la |li ") + note(0, 1 / 12, 69) + note(1 / 12, 11 / 12, 67) + note(1, 1, 65)
    assert sung(score(events)) == "la li"


def test_words_with_no_note_are_counted_in_a_warning():
    root, warnings = read(midi(metre(4, 4) + words("a |b |c |d |e |f ") + TUNE))
    assert sung(root) == "a b c d"
    assert (warnings[0].kind, warnings[0].facts) == ("lost-lyrics", {"count": 2})


def test_lyrics_credits_and_percussion_are_valid_musicxml(corpus):
    tags = meta(LYRIC, b"{#Title=Air}") + meta(LYRIC, b"{#Composer=Anon.}") + meta(LYRIC, b"{#}")
    root = score(tags + words("Mer|ri|ly |we ") + TUNE, program(115, 1) + line([60], channel=1))
    musicxml_schema(next(corpus("musicxml").rglob("musicxml.xsd")).parent).assertValid(root)


def test_tags_give_the_title_and_the_composer():
    root = score(meta(LYRIC, b"{#Title=Air}") + meta(LYRIC, b"{#Composer=Anon.}{#}") + TUNE)
    assert (root.findtext(".//work-title"), root.findtext(".//creator")) == ("Air", "Anon.")
    assert sung(root) == ""


@pytest.mark.parametrize(
    ("title", "part", "encoding"),
    [
        ("圆舞曲", "小提琴", "gbk"),
        ("望春風", "鋼琴", "big5"),
        ("아리랑", "바이올린", "euc-kr"),
        ("Катюша", "Баян", "koi8-r"),
        ("Τραγούδι", "Λύρα", "cp1253"),
        ("Skřivánek", "Příčná flétna", "cp1250"),
        ("Café", "Cor à pistons", "cp1252"),
        ("Été", "Ré", "cp1252"),
        ("Вальс", "Скрипка", "utf-16"),
    ],
)
def test_names_in_legacy_encodings(title, part, encoding):
    data = midi(metre(4, 4) + name(title.encode(encoding)), name(part.encode(encoding)) + TUNE)
    root, warnings = read(data)
    assert (root.findtext(".//work-title"), root.findtext(".//part-name")) == (title, part)
    assert len(warnings) == (encoding not in ("cp1252", "utf-16"))


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("Ка|лин|ка |моя ", "cp1251", "Ка- -лин- -ка моя"),
        ("{@JP}さ|く|ら|表", "cp932", "さ く ら 表"),
        ("好|一|朵|茉", "gbk", "好 一 朵 茉"),
    ],
)
def test_lyrics_in_legacy_encodings(text, encoding, expected):
    assert sung(score(words(text, encoding=encoding) + TUNE)) == expected


def test_a_name_that_was_cut_within_a_letter_keeps_the_rest():
    assert score(name("Чайковский".encode()[:-1]), TUNE).findtext(".//work-title") == "Чайковски"
