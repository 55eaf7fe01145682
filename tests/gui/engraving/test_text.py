"""What a file prints beside its notes: numerals, figures, chord symbols, verses and words."""

from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from pypdf import PdfReader

import spellwright
from spellwright import Corrections
from spellwright.exports.outcome import outcome
from spellwright_gui import export_pdf
from spellwright_gui.engraving import lettering
from spellwright_gui.engraving.annotations import figures, numerals, typed_numerals
from spellwright_gui.engraving.annotations.mark_shapes import around
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.model.sheets import with_numerals
from tests import scores

pytestmark = pytest.mark.usefixtures("qapp")
CADENCE = "C3,E4,G4:2 F3,D4,A4:2 | G3,E4,C5:2 G3,F4,B4:2 | C3,E4,C5:4"
LINE = "C4 D4 E4 F4 | G4 F4 E4 D4"
TYPED = ["I", "ii6", "I64", "V7", "I"]
METRONOME = "<metronome><beat-unit>quarter</beat-unit><per-minute>{}</per-minute></metronome>"
SMUFL_ACCIDENTALS = str.maketrans("\uea64\uea65\uea66", "♭♮♯")


def scored(folder, music, before=(), inside=(), parts=1):
    """With some XML before each note or chord in turn, and some inside its first note."""
    before, inside = iter(before), iter(inside)
    first, *notes = scores.part(music).split("<note>")
    for note in notes:
        if "<chord/>" in note:
            first += f"<note>{note}"
        else:
            note = note.replace("</note>", next(inside, "") + "</note>")
            first += f"{next(before, '')}<note>{note}"
    return spellwright.load(scores.write(folder / "text.musicxml", *[first] * parts))


def direction(mark, placement="above", sound=""):
    kind = f"<direction-type>{mark}</direction-type>"
    return f'<direction placement="{placement}">{kind}{sound}</direction>'


def lyric(text, number=1):
    return f'<lyric number="{number}"><syllabic>single</syllabic><text>{text}</text></lyric>'


def function(text):
    return f'<harmony><function>{text}</function><kind text="">none</kind></harmony>'


def printed(system):
    """From left to right, and then downwards."""
    texts = sorted(system.ink().texts, key=lambda text: (round(text.x), text.y))
    return [
        ("".join(run.text for run in text.runs).translate(SMUFL_ACCIDENTALS), text)
        for text in texts
    ]


def words(system):
    return [text for text, _ in printed(system)]


def with_ours(score):
    analysis = spellwright.analyse(score)
    harmony = analysis.harmony_of(outcome(score, analysis, "file").spellings)
    return with_numerals(Sheet(score), harmony, Corrections(), "english")


def numeral(text, degree, kind, inversion=0):
    root = f'<numeral><numeral-root text="{text}">{degree}</numeral-root></numeral>'
    return f"<harmony>{root}<kind>{kind}</kind><inversion>{inversion}</inversion></harmony>"


FORMS = {
    "function": {"before": [function(text) for text in TYPED]},
    "numeral": {
        "before": [
            numeral("I", 1, "major"),
            numeral("ii", 2, "minor", 1),
            numeral("I", 1, "major", 2),
            numeral("V", 5, "dominant"),
            numeral("I", 1, "major"),
        ]
    },
    "words": {"before": [direction(f"<words>{text}</words>", "below") for text in TYPED]},
    "lyrics": {"inside": [lyric(text) for text in TYPED]},
    "verses": {
        "inside": [
            lyric("I"),
            lyric("ii") + lyric(6, 2),
            lyric("I") + lyric(6, 2) + lyric(4, 3),
            lyric("V") + lyric(7, 2),
            lyric("I"),
        ]
    },
    "sibelius": {"inside": [lyric(text) for text in ("I", "ii6", "I6$", "V7", "I")]},
}


@pytest.mark.parametrize("form", FORMS)
def test_a_scores_own_numerals_stand_once_under_their_chords_and_above_ours(
    tmp_path, engrave, form
):
    sheet = with_ours(scored(tmp_path, CADENCE, **FORMS[form]))
    (system,) = engrave(sheet)
    ink = system.ink()
    own, ours = typed_numerals.of(system, ink, sheet), numerals.of(system, ink, sheet)
    assert [each.numeral.text for each in own] == TYPED and words(system) == []
    for at, each in enumerate(own):
        assert each.box.left < ink.heads[3 * at].right and ink.heads[3 * at].left < each.box.right
    assert system.box.bottom < own[0].box.top < own[0].box.bottom <= ours[0].box.top
    assert ours[0].box.bottom <= numerals.bottom(system, sheet)


def test_crowded_numerals_and_those_of_two_staves_do_not_touch(tmp_path, engrave):
    quick = " ".join(["C4:0.25", "E4:0.25"] * 8)
    sheet = Sheet(scored(tmp_path, quick, inside=[lyric("viio65/V")] * 16, parts=2))
    (system,) = engrave(sheet)
    boxes = [around(each.box, -1) for each in typed_numerals.of(system, system.ink(), sheet)]
    assert len(boxes) == 32 and not any(a.intersects(b) for a, b in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("text", "keystrokes", "pieces"),
    [
        *((text, False, [text]) for text in ("Ib", "V7d", "V4-3", "V64-53", "V⁶₅", "vii07", "-")),
        ("C: I", False, ["C:", "I"]),
        ("C:I", False, ["C:I"]),
        ("V6/5", False, ["V", "5", "6"]),
        ("Cad64", False, ["Cad", "4", "6"]),
        ("V7 of V", False, ["V", "7", "of", "V"]),
        ("viio7", False, ["viio", "7"]),
        ("viio7", True, ["vii°", "7"]),
        ("ii065", True, ["ii", "ø", "5", "6"]),
        ("Bb: bVI", True, ["B♭:", "♭VI"]),
        ("b: Ib", True, ["b:", "Ib"]),
        ("Vh7", True, ["V", "♮7"]),
    ],
)
def test_no_letter_of_a_typed_numeral_is_lost_or_guessed(text, keystrokes, pieces):
    assert [each.runs[0].text for each in figures.typed(text, keystrokes).pieces] == pieces


@pytest.mark.parametrize("ours", [False, True])
def test_the_pdf_has_the_scores_own_numerals_and_says_which_are_ours(tmp_path, ours):
    score = scored(tmp_path, CADENCE, before=map(function, ["I", "iib", "Ic", "V7d", "I"]))
    export_pdf(score, spellwright.analyse(score), tmp_path / "out.pdf", numerals=ours)
    text = PdfReader(tmp_path / "out.pdf").pages[0].extract_text()
    assert [text.count(each) for each in ("iib", "Ic", "V7d", "grey")] == [1, 1, 1, ours]


def test_no_numeral_stands_over_silence(tmp_path, engrave):
    sheet = with_ours(scores.score(tmp_path, f"r:4 | r:2 G3,D4,B4:2 | {CADENCE}"))
    placed = [each for s in engrave(sheet) for each in numerals.of(s, s.ink(), sheet)]
    assert (placed[0].key, placed[0].text) == ("C", "V")
    assert sheet.numerals[placed[0].number].onset == 6


@pytest.mark.parametrize("hidden", [range(1, 2), range(2), range(3)])
def test_a_hidden_measure_is_a_gap_but_no_note_is_hidden(tmp_path, engrave, hidden):
    details = '<attributes><staff-details print-object="{}" print-spacing="yes"/></attributes>'
    shown = [details.format("no" if at in hidden else "yes") for at in range(3)]
    sheet = with_ours(scored(tmp_path, "C4,E4,G4:4 | r:4 | B3,D4,G4:4", before=shown))
    (system,) = engrave(replace(sheet, key_labels=("C major",) * 3))
    ink, gap = system.ink(), system.measure_box(1)
    assert len(ink.heads) == 6 and len(numerals.of(system, ink, sheet)) == 2
    middle = (gap.left + gap.right) / 2
    assert not any(x1 < middle < x2 for each in ink.lines.values() for x1, _, x2, _ in each)


def figured(*stack, bracketed="no"):
    figures = "".join(f"<figure>{each}</figure>" for each in stack)
    return f'<figured-bass parentheses="{bracketed}">{figures}</figured-bass>'


def test_figures_keep_their_strokes_signs_and_places(tmp_path, engrave):
    six, four = "<figure-number>6</figure-number>", "<figure-number>4</figure-number>"
    stacks = [
        *(figured(f"{six}<suffix>{kind}</suffix>") for kind in ("back-slash", "slash", "vertical")),
        figured(f"{four}<suffix>plus</suffix>"),
        figured(f"<prefix>flat</prefix>{six}", f"{four}<suffix>natural</suffix>"),
        figured("", "<prefix>sharp</prefix>"),
        figured(six, bracketed="yes"),
    ]
    (system,) = engrave(Sheet(scored(tmp_path, LINE, before=stacks)))
    assert words(system) == ["6\u20e5", "6\u0338", "6\u20d2", "4+", "♭6", "4♮", "♯", "(6)"]
    at = dict(printed(system))
    assert at["♯"].y == at["4♮"].y > at["♭6"].y
    assert lettering.width(at["6\u20e5"].runs) < lettering.width(at["4+"].runs)


def test_a_figures_line_reaches_its_last_note(tmp_path, engrave):
    start = figured('<figure-number>6</figure-number><extend type="start"/>')
    later = [figured(f'<extend type="{kind}"/>') for kind in ("continue", "stop")]
    (system,) = engrave(Sheet(scored(tmp_path, LINE, before=[start, *later])))
    ink, ((text, six),) = system.ink(), printed(system)
    level = [line for each in ink.lines.values() for line in each if line[1] == line[3]]
    pieces = sorted((x1, x2) for x1, y, x2, _ in level if six.y - six.runs[0].size < y < six.y)
    assert text == "6" and six.x < pieces[0][0] < ink.heads[1].left
    assert ink.heads[2].left < pieces[-1][1] < ink.heads[3].left
    assert all(one[1] == other[0] for one, other in pairwise(pieces))


def symbol(root, kind, more=""):
    return f"<harmony><root>{root}</root>{kind}{more}</harmony>"


def degree(value, kind, shown):
    parts = f"<degree-value>{value}</degree-value><degree-alter>0</degree-alter>"
    return f'<degree print-object="{shown}">{parts}<degree-type>{kind}</degree-type></degree>'


G, NATURAL = "<root-step>G</root-step>", "<root-alter>0</root-alter>"
MAJOR = '<kind text="">major</kind>'


@pytest.mark.parametrize(
    ("harmony", "wanted"),
    [
        (symbol(G + NATURAL, '<kind text="m">minor</kind>'), ["Gm"]),
        (symbol(G + "<root-alter>-1</root-alter>", MAJOR), ["G♭"]),
        (
            symbol(G, MAJOR, "<bass><bass-step>B</bass-step><bass-alter>0</bass-alter></bass>"),
            ["G/B"],
        ),
        (
            symbol(
                G,
                '<kind text="13sus">dominant-13th</kind>',
                degree(3, "subtract", "no") + degree(4, "add", "no"),
            ),
            ["G13sus"],
        ),
        (symbol(G, MAJOR, degree(9, "add", "yes")), ["G(add9)"]),
        (symbol(G, '<kind text="N.C.">none</kind>'), ["N.C."]),
        (symbol('<root-step text="">C</root-step>', "<kind>none</kind>"), ["N.C."]),
        (symbol(G, MAJOR).replace("<harmony>", '<harmony print-object="no">'), []),
    ],
)
def test_a_chord_symbol_is_only_what_the_file_prints(tmp_path, engrave, harmony, wanted):
    (system,) = engrave(Sheet(scored(tmp_path, LINE, before=[harmony])))
    assert words(system) == wanted


@pytest.mark.parametrize(
    "names", [("part1verse1", "part1verse2"), ("verse", "chorus"), ("1", "1"), ("1", "chorus")]
)
def test_each_verse_has_a_line(tmp_path, engrave, names):
    upper, lower = names
    sung = [lyric("Kyrie", upper) + lyric("Christe", lower), lyric("Lord", upper)]
    (system,) = engrave(Sheet(scored(tmp_path, LINE, inside=sung)))
    at = dict(printed(system))
    assert at["Kyrie"].y == at["Lord"].y < at["Christe"].y - 0.9 * at["Christe"].runs[0].size


@pytest.mark.parametrize(
    ("text", "sound"), [("Fine", ""), ("D.C. al Fine", ""), ("Ende", '<sound fine="yes"/>')]
)
@pytest.mark.parametrize("note", [0, 3])
def test_a_jump_ends_at_its_own_barline(tmp_path, engrave, text, sound, note):
    before = [*[""] * note, direction(f"<words>{text}</words>", sound=sound)]
    (system,) = engrave(Sheet(scored(tmp_path, LINE, before=before)))
    ((_, jump),) = printed(system)
    assert jump.anchor == 1 and system.ink().heads[3].right < jump.x <= system.edges[1]


@pytest.mark.parametrize(("second", "parts", "count"), [(96, 1, 1), (96, 2, 1), (72, 1, 2)])
def test_a_tempo_is_printed_once(tmp_path, engrave, second, parts, count):
    twice = direction(METRONOME.format(96)) + direction(METRONOME.format(second))
    again = direction(METRONOME.format(96))
    (system,) = engrave(Sheet(scored(tmp_path, LINE, before=[twice, "", again], parts=parts)))
    assert sum("=" in text for text in words(system)) == count + 1


@pytest.mark.parametrize(
    ("numeral", "pieces"),
    [
        ("V9", ["V", "9"]),
        ("V7♭9/ii", ["V", "7♭9", "/ii"]),
        ("V7sus4", ["V", "7sus4"]),
        ("Iadd6", ["I", "add6"]),
        ("V7/4-3", ["V", "4–3", "7"]),
        ("V64-53", ["V", "4–3", "6–5"]),
    ],
)
def test_added_notes_and_suspensions_are_set_as_figures(numeral, pieces):
    assert [piece.runs[0][0] for piece in figures.lettered(numeral).pieces] == pieces
