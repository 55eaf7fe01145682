"""A score's own numerals and figures, as each program stores them."""

from xml.sax.saxutils import escape

import pytest

from spellwright import analyse, export, load
from spellwright.model.typed import Figure
from spellwright.musicxml.patching.rewrite import rewrite
from tests import scores
from tests.musicxml_cases import case


def built(folder, pieces, music=None, software="", inside=False):
    """A piece of XML before each note, or else inside it."""
    tag = "</note>" if inside else "<note>"
    first, *rest = scores.musicxml(music or " ".join(["C3"] * len(pieces))).split(tag)
    xml = first + "".join(a + tag + b for a, b in zip(pieces, rest, strict=True))
    made = f"<identification><encoding><software>{software}</software></encoding></identification>"
    xml = xml.replace("<part-list>", made * bool(software) + "<part-list>")
    (folder / "typed.musicxml").write_text(xml, encoding="utf-8")
    return load(folder / "typed.musicxml")


def sung(folder, *verses):
    def lyric(verse, text):
        return f'<lyric number="{verse}"><text>{escape(text)}</text></lyric>' * bool(text)

    columns = zip(*(verse.split("|") for verse in verses), strict=True)
    pieces = ["".join(lyric(*each) for each in enumerate(column, 1)) for column in columns]
    return built(folder, pieces, inside=True)


def worded(folder, line, placement="below", style="", **options):
    direction = (
        '<direction placement="{}"><direction-type><words {}>{}</words></direction-type>'
        "</direction>"
    )
    pieces = [direction.format(placement, style, text) * bool(text) for text in line.split("|")]
    return built(folder, pieces, **options)


def texts(score):
    return "|".join(numeral.text for numeral in score.numerals)


@pytest.mark.parametrize(
    ("name", "source", "lossy"),
    [("typed-numerals", "numeral", True), ("typed-numerals-function", "function", False)],
)
def test_musescore_s_numerals_are_read_and_are_no_chord_symbols(name, source, lossy):
    score = case(name)
    assert texts(score) == "I|ii6|I64|V7|I"
    assert score.numerals[2] == (4.0, 1, 1, "I64", source, lossy)
    assert [each.kind for each in score.warnings] == ["incomplete-numerals"] * lossy
    assert score.notes.symbols == ()


@pytest.mark.parametrize(
    ("inside", "text"),
    [
        ('<numeral><numeral-root text="vii">1</numeral-root></numeral><kind>minor</kind>', "vii"),
        (
            '<numeral><numeral-root text="V65/V">5</numeral-root></numeral><kind>dominant</kind>',
            "V65/V",
        ),
        (
            "<numeral><numeral-root>7</numeral-root></numeral>"
            "<kind>diminished</kind><inversion>1</inversion>",
            "vii°6",
        ),
        (
            "<numeral><numeral-root>6</numeral-root><numeral-alter>-1</numeral-alter>"
            "</numeral><kind>major</kind>",
            "♭VI",
        ),
        ('<function>V</function><kind text="7">dominant</kind><inversion>2</inversion>', "V43"),
        (
            "<function>V</function><kind>dominant</kind><function>ii</function><kind>minor</kind>",
            "V7/ii",
        ),
        ("<function>no idea</function><kind>none</kind>", "no idea"),
        ('<root><root-step text="">C</root-step></root><kind text="ii6">none</kind>', "ii6"),
    ],
)
def test_a_harmony_gives_its_text(tmp_path, inside, text):
    score = built(tmp_path, [f"<harmony>{inside}</harmony>"], software="Finale")
    assert (texts(score), score.notes.symbols, score.warnings) == (text, (), ())


def test_no_chord_stays_a_chord_symbol(tmp_path):
    inside = '<root><root-step text="">C</root-step></root><kind text="N.C.">none</kind>'
    score = built(tmp_path, [f"<harmony>{inside}</harmony>"])
    assert (score.numerals, len(score.notes.symbols)) == ((), 1)


@pytest.mark.parametrize(
    "line",
    [
        "C: I|V6/5|V⁶₅|viio7|vii07|iiø65|V7 of V|V4-3|V9|Cad64|V64-53",
        "C:I|Ib|Ic|V7d|I",
        "f#: i|6|-|dunno|?|Ger+6|V",
        "I|IV|V|I",
        "Bb:",
    ],
)
def test_a_line_of_numerals_is_kept_whole_as_lyrics_or_as_text(tmp_path, line):
    for score, source in ((sung(tmp_path, line), "lyrics"), (worded(tmp_path, line), "words")):
        assert texts(score) == line
        assert {numeral.source for numeral in score.numerals} == {source}


@pytest.mark.parametrize(
    "line", ["I|will|go", "I|I|I", "I", "Io|vi|a|mo", "1|2|3|4", "do|mi|sol", "C|E|G", "P5|m3|M6"]
)
def test_a_song_holds_no_numerals(tmp_path, line):
    assert sung(tmp_path, line).numerals == ()


def test_strings_positions_and_expression_marks_are_no_numerals(tmp_path):
    assert worded(tmp_path, "III|IV|II").numerals == ()
    assert worded(tmp_path, "I|V|VII", "above").numerals == ()
    assert worded(tmp_path, "I|V", music="C3:4 | " + " | " * 8 + "C3:4").numerals == ()
    assert texts(worded(tmp_path, "I|cresc.|V7|rit.|I")) == "I|V7|I"


def test_the_figures_of_other_verses_join_their_numerals(tmp_path):
    verses = "O|God|our|help|in", "I|V/V||V|vi", "|6|6|6-5|", "|5||4-3|", "||||G: ii"
    assert texts(sung(tmp_path, *verses)) == "I|V65/V|6|V6-5/4-3|vi G: ii"
    assert texts(worded(tmp_path, "I|ii6\n5|V")) == "I|ii65|V"


def test_sibelius_s_keystrokes_are_figures(tmp_path):
    score = worded(tmp_path, "I6$|V6%|V4#|V4@|#iv")
    assert (texts(score), score.numerals[0].source) == ("I64|V65|V43|V42|#iv", "sibelius")
    assert texts(worded(tmp_path, "V4#", "above", 'font-family="Opus Roman Chords"')) == "V43"
    assert texts(worded(tmp_path, "V4#")) == "V4#"


def test_an_edition_knows_the_elements_that_hold_them(tmp_path):
    edition = rewrite(sung(tmp_path, "la|la", "ii|V"))
    assert [each.findtext("text") for each in edition.numerals] == ["ii", "V"]
    assert all(each.getroottree().getroot() is edition.root for each in edition.numerals)


def test_figures_keep_their_signs_lines_and_times():
    groups = [(g.onset, g.length, *g.figures) for g in case("figures-of-each-kind").figures]
    assert groups == [
        (1, 1, Figure(6, stroke="back-slash")),
        (2, 1, Figure(6, line="start")),
        (3, 1, Figure(line="stop")),
        (4, 2, Figure(4, stroke="plus"), Figure(2)),
        (6, 2, Figure(6)),
        (8, 1, Figure(7)),
        (9, 1, Figure(6)),
        (10, 2, Figure(6, -1)),
        (12, 2, Figure(6), Figure(4)),
        (14, 2, Figure(5), Figure(accidental=1)),
    ]


def test_groups_without_lengths_share_their_note_and_an_empty_one_only_waits(tmp_path):
    stacks = ("", "<figure-number>7b</figure-number>", "<figure-number>#6</figure-number>")
    groups = "".join(f"<figured-bass><figure>{each}</figure></figured-bass>" for each in stacks)
    found = [(g.onset, g.length, *g.figures) for g in built(tmp_path, [groups], "C3:3").figures]
    assert found == [(1, 1, Figure(7, -1, after=True)), (2, 1, Figure(6, 1))]


@pytest.mark.parametrize("ending", ["musicxml", "mxl"])
def test_they_survive_an_export_beside_our_own(tmp_path, ending):
    cases = map(case, ("typed-numerals", "typed-numerals-function", "figures-of-each-kind"))
    for score in (*cases, sung(tmp_path, "I|V7"), worded(tmp_path, "I|V7")):
        export(score, analyse(score), tmp_path / f"a.{ending}", numerals=True, annotate=True)
        again = load(tmp_path / f"a.{ending}")
        assert score.numerals or score.figures
        assert (again.numerals, again.figures) == (score.numerals, score.figures)


@pytest.mark.parametrize("label", ["B-Dur:", "fis-Moll:", "si bémol majeur:", "C blues:"])
def test_a_key_label_in_words_does_not_hide_a_short_line_of_numerals(tmp_path, label):
    assert texts(sung(tmp_path, f"{label} I|{label} V")) == f"{label} I|{label} V"
