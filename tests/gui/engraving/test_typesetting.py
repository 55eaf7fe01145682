from itertools import pairwise

import pytest

import spellwright
from spellwright_gui.engraving import pages, typesetter
from spellwright_gui.engraving.annotations import labels
from spellwright_gui.engraving.outlines import bounds, read_path
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE
from tests import scores

FLAT, NATURAL, SHARP, TREBLE_CLEF, OTTAVA = 0xE260, 0xE261, 0xE262, 0xE050, 0xE510
SCALE = "C4 D4 E4 F4"


def edited(folder, *parts, changes, **options):
    xml = scores.musicxml(*parts, **options)
    for old, new in changes.items():
        assert old in xml
        xml = xml.replace(old, new)
    (folder / "edited.musicxml").write_text(xml, encoding="utf-8")
    return spellwright.load(folder / "edited.musicxml")


def codes(system):
    return [glyph.code for glyph in system.ink().glyphs]


def words(system):
    return ["".join(run.text for run in text.runs) for text in system.ink().texts]


def signature_drawn(system, measure, lower_staff):
    box, middle = system.measure_box(measure), (system.staves.top + system.staves.bottom) / 2
    return sum(
        {SHARP: 1, FLAT: -1}.get(glyph.code, 0)
        for glyph in system.ink().glyphs
        if box.left <= glyph.x < box.right and (glyph.y > middle) == lower_staff
    )


@pytest.fixture
def short_excerpts(monkeypatch):
    monkeypatch.setattr(typesetter, "NOTES_AT_A_TIME", 10)


def test_a_tied_note_keeps_its_fermata_and_accent(tmp_path, engrave):
    fermata, accent = 0xE4C0, 0xE4A0
    marks = "<fermata/></notations><notations><articulations><accent/></articulations>"
    stop = '<tied type="stop"/>'
    (system,) = engrave(Sheet(edited(tmp_path, "C5:4~ | ~C5:4", changes={stop: stop + marks})))
    assert {fermata, accent} <= set(codes(system))


def test_every_measure_and_note_is_drawn_once(tmp_path, engrave, short_excerpts):
    score = scores.score(tmp_path, "|".join([SCALE] * 40))
    systems = engrave(Sheet(score))
    assert len(systems) > 3
    assert [measure for system in systems for measure in system.measures] == list(range(40))
    assert sorted(row for system in systems for row in system.ink().heads) == list(range(160))


@pytest.mark.parametrize("measures", range(7, 11))
def test_the_last_line_is_no_stub(tmp_path, engrave, measures):
    systems = engrave(Sheet(scores.score(tmp_path, "|".join([SCALE] * measures))))
    assert systems[-1].staves.right == pytest.approx(systems[0].staves.right, rel=0.01)


def test_a_respelled_note_moves_and_changes_its_accidental(tmp_path, engrave):
    score = scores.score(tmp_path, "F#4:4")
    (sharp,), (flat,) = engrave(Sheet(score)), engrave(Sheet(score, score.spellings - 12))
    assert SHARP in codes(sharp) and FLAT not in codes(sharp)
    assert FLAT in codes(flat) and SHARP not in codes(flat)
    depths = [system.ink().heads[0].top - system.staves.top for system in (sharp, flat)]
    assert depths[0] - depths[1] == pytest.approx(SPACE / 2)


def test_ties_cross_the_seams_between_excerpts(tmp_path, engrave, short_excerpts):
    score = scores.score(tmp_path, "|".join(["C5:4~", *["~C5:4~"] * 38, "~C5:4"]))
    systems = engrave(Sheet(score))
    assert len(systems) > 2
    for system in systems[1:-1]:
        assert len(system.ink().shapes) == len(system.measures) + 1


def test_a_long_slur_crosses_the_seams_too(tmp_path, engrave, short_excerpts):
    busy = " ".join(["C5:0.25"] * 16)
    slur = '<type>whole</type><notations><slur type="{}"/></notations></note>'
    changes = {
        f"<octave>{octave}</octave></pitch><duration>48</duration><voice>1</voice>"
        "<type>whole</type></note>": f"<octave>{octave}</octave></pitch><duration>48</duration>"
        f"<voice>1</voice>{slur.format(kind)}"
        for octave, kind in ((4, "start"), (5, "stop"))
    }
    score = edited(tmp_path, "|".join(["G4:4", *[busy] * 7, "G5:4"]), changes=changes)
    systems = engrave(Sheet(score))
    assert len(systems) > 2
    assert [len(system.ink().shapes) for system in systems] == [1] * len(systems)


def test_an_excerpt_under_an_octave_line_shows_the_line(tmp_path, engrave):
    line = '<direction><direction-type><octave-shift type="{}"/></direction-type></direction>'
    changes = {
        '<measure number="2">': '<measure number="2">' + line.format("down"),
        '<measure number="6">': '<measure number="6">' + line.format("stop"),
    }
    score = edited(tmp_path, "|".join(["C6 D6 E6 F6"] * 6), changes=changes)
    (system,) = engrave(Sheet(score), range(2, 4))
    assert OTTAVA in codes(system)


def test_a_transposing_part_keeps_its_own_changes_of_signature(tmp_path, engrave):
    flute = scores.part("A4:4 | k=1 A4:4 | A4:4 | k=-1 A4:4")
    clarinet = scores.part("A4:4 | k=3 A4:4 | k=-1 A4:4 | k=1 A4:4", 2, transpose=(-1, -2))
    (system,) = engrave(Sheet(scores.score(tmp_path, flute, clarinet)))
    assert [signature_drawn(system, measure, False) for measure in range(4)] == [0, 1, 0, -1]
    assert [signature_drawn(system, measure, True) for measure in range(4)] == [2, 3, -1, 1]


def test_each_line_opens_with_the_signature_in_force(tmp_path, engrave):
    stretch = "|".join(["A4 A4 A4 A4"] * 12)
    upper = scores.part(f"{stretch} | k=1 {stretch} | k=-2 {stretch}")
    lower = scores.part(f"{stretch} | k=3 {stretch} | k=-2 {stretch}")
    for system in engrave(Sheet(scores.score(tmp_path, upper, lower))):
        first = system.measures.start
        drawn = tuple(signature_drawn(system, first, lower) for lower in (False, True))
        assert drawn == [(0, 0), (1, 3), (-2, -2)][first // 12]


def test_notes_before_a_signature_in_mid_measure_keep_their_pitch(tmp_path, engrave):
    (system,) = engrave(Sheet(scores.score(tmp_path, "C4:4 | F4:2 k=1 G4:2")))
    ink = system.ink()
    assert NATURAL in [ink.glyphs[index].code for index in ink.note_glyphs[1]]


def test_japanese_syllables_get_their_full_width(tmp_path, engrave):
    changes = {"</note>": "<lyric><text>さくら</text></lyric></note>"}
    (system,) = engrave(Sheet(edited(tmp_path, "C5:0.25 C5:0.25", changes=changes)))
    first, second = system.ink().texts
    assert words(system) == ["さくら"] * 2
    assert second.x - first.x > 3 * first.runs[0].size


def test_lines_bear_the_scores_own_numbers_even_if_they_repeat(tmp_path, engrave):
    changes = {f'number="{number}"': 'number="7&lt;"' for number in range(1, 21)}
    music = "|".join([SCALE] * 20)
    systems = engrave(Sheet(edited(tmp_path, music, music, changes=changes)))
    assert all("7<" in words(system) for system in systems[1:])
    for system in systems:
        assert len(system.ink().heads) == 8 * len(system.measures)


def test_empty_measures_and_long_rests_keep_a_place_each(tmp_path, engrave):
    rest = (
        "<attributes><measure-style><multiple-rest>3</multiple-rest></measure-style></attributes>"
    )
    changes = {'<measure number="3">': f'<measure number="3">{rest}'}
    score = edited(tmp_path, "C4 | | r:4 | r:4 | r:4 | D4:4", changes=changes)
    (system,) = engrave(Sheet(score))
    assert len(system.edges) == 7
    assert system.edges[5] < system.ink().heads[1].left


@pytest.mark.parametrize("parts", [("C4:4", "C4:4 | D4:4 | E4:4"), ("C4:4 | D4:4 | E4:4", "C4:4")])
def test_parts_of_unequal_length_are_drawn(tmp_path, engrave, short_excerpts, parts):
    sheet = Sheet(scores.score(tmp_path, *parts))
    assert sum(len(system.ink().heads) for system in engrave(sheet)) == 4
    assert sum(len(system.ink().heads) for system in engrave(sheet, range(1, 3))) == 2


def test_a_staff_without_a_clef_or_lines_gets_them(tmp_path, engrave):
    details = "<staff-details><staff-lines>0</staff-lines></staff-details>"
    score = edited(tmp_path, SCALE, changes={"<clef><sign>G</sign><line>2</line></clef>": details})
    (system,) = engrave(Sheet(score))
    assert TREBLE_CLEF in codes(system)


def test_decimal_divisions_keep_the_parts_in_step(tmp_path, engrave):
    changes = {">12</divisions": ">0.5</divisions", ">12</dur": ">0.5</dur", ">24</dur": ">1</dur"}
    score = edited(tmp_path, "C5 C5 C5 C5 / E4:2 E4:2", changes=changes)
    heads = engrave(Sheet(score))[0].ink().heads
    lefts = {}
    for row, onset in enumerate(score.notes.onset):
        assert heads[row].left == pytest.approx(lefts.setdefault(onset, heads[row].left), abs=30)


def test_chord_symbols_over_one_note_stand_apart(tmp_path, engrave):
    symbol = "<harmony><root><root-step>{}</root-step></root><kind>major</kind></harmony>"
    changes = {"</attributes>": "</attributes>" + symbol.format("F") + symbol.format("G")}
    (system,) = engrave(Sheet(edited(tmp_path, "C5:4", changes=changes)))
    assert words(system) == ["F", "G"]
    first, second = system.ink().texts
    assert second.x - first.x > SPACE


@pytest.mark.parametrize("music", ["C4", "C7", "G4:0.25 A4:0.25 B4:0.25 C5:0.25"])
def test_labels_touch_neither_the_music_nor_each_other(tmp_path, engrave, qapp, music):
    score = scores.score(tmp_path, "|".join([music] * 30), metre=(1, 4))
    sheet = Sheet(score, key_labels=("Sol♯ minor",) * 30)
    for system in engrave(sheet):
        found = list(labels.of(system, system.ink(), sheet))
        assert [label.measure for label in found] == list(system.measures)
        assert len({label.text.y for label in found}) == 1
        assert all(left.box.right < right.box.left for left, right in pairwise(found))
        highest = min(system.staves.top, *(head.top for head in system.ink().heads.values()))
        for label in found:
            measure = system.measure_box(label.measure)
            assert measure.left <= label.box.left < measure.right
            assert label.box.bottom < highest
            assert label.text.runs[0].text == "Sol♯ minor"


def test_a_label_stands_only_where_it_is_given(tmp_path, engrave, qapp):
    sheet = Sheet(scores.score(tmp_path, "C4:4 | D4:4 | E4:4"), key_labels=(None, "C major", None))
    system = engrave(sheet)[0]
    assert [label.measure for label in labels.of(system, system.ink(), sheet)] == [1]


@pytest.mark.parametrize("staves", [1, 4, 40])
def test_systems_stay_on_the_page_and_apart(tmp_path, engrave, staves):
    score = scores.score(tmp_path, *["|".join(["C3,C7:4"] * (120 // staves))] * staves)
    for page in pages.paginate(Sheet(score), engrave(Sheet(score)), pages.A4):
        assert page[0].top >= pages.MARGIN
        assert page[-1].bottom <= pages.A4.height - pages.MARGIN + 1e-6
        assert all(upper.bottom < lower.top for upper, lower in pairwise(page))


def test_a_cadenza_is_shrunk_rather_than_crushed(tmp_path, engrave):
    score = scores.score(tmp_path, f"C4:4 | {'C5:0.25 ' * 120} | C4:4")
    (page,) = pages.paginate(Sheet(score), engrave(Sheet(score)), pages.A4)
    (placed,) = [placed for placed in page if 1 in placed.system.measures]
    heads = [head for _, head in sorted(placed.system.ink().heads.items())]
    assert all(left.right < right.left for left, right in pairwise(heads))
    assert placed.scale * heads[-1].right <= pages.A4.line_width


def test_path_data_is_made_absolute():
    assert read_path("M1 2h3v4l-1-1c0 1 1 2 2 2s2-1 2-2z") == [
        ("M", (1, 2)),
        ("L", (4, 2)),
        ("L", (4, 6)),
        ("L", (3, 5)),
        ("C", (3, 6, 4, 7, 5, 7)),
        ("C", (6, 7, 7, 6, 7, 5)),
        ("Z", ()),
    ]


def test_a_curve_is_bounded_by_itself_and_not_by_its_handles():
    assert bounds(read_path("M0,0 C0,-100 50,-100 50,0")) == (0, -75, 50, 0)


@pytest.mark.parametrize(
    "barlines",
    [
        '<barline location="right"><repeat direction="backward"/></barline>',
        '<barline location="left"><repeat direction="forward"/></barline>',
        '<barline location="left"><ending number="1" type="start"/></barline>'
        '<barline location="right"><ending number="1" type="stop"/></barline>',
    ],
)
def test_a_seam_may_fall_on_a_repeat_or_an_ending(tmp_path, engrave, short_excerpts, barlines):
    changes = {"</measure>": barlines + "</measure>"}
    systems = engrave(Sheet(edited(tmp_path, "|".join([SCALE] * 30), changes=changes)))
    assert [measure for system in systems for measure in system.measures] == list(range(30))
