import gc
import re
import weakref
from dataclasses import replace

import numpy as np
import pytest

from spellwright import Key, analyse
from spellwright.base.sentences import say
from spellwright.harmony.reasons import AnalysedScore, key_reason, note_reason, subject
from spellwright.model.harmony import KeySpan, Role
from spellwright.theory.chords import MEMBERS, QUALITIES
from spellwright.theory.names import note_name
from spellwright.theory.pitch import ascii_name, pitch_class
from tests.claims import CALLS, CLAIMS, TEMPLATES, WAYS, Page, Phrase, check
from tests.harmonised import harmonised
from tests.lead_sheets import BLUES, lead_sheet, played
from tests.scores import spelling


def analysed(folder, chords, *parts, **options):
    read, harmony = harmonised(folder, chords, *parts, **options)
    return AnalysedScore(read.notes, read.spellings, harmony)


def said(folder, chords, music, name, **options):
    """Of the first note with that name."""
    score = analysed(folder, chords, music)
    return note_reason(score, score.spellings.tolist().index(spelling(name)), **options)


@pytest.mark.parametrize(
    ("chords", "music", "name", "text"),
    [
        (
            "c: Ab7:2 G:2",
            "Ab2,Eb4,F#4,C5:2 G2,D4,G4,B4:2",
            "F#",
            "F♯ is the augmented sixth above A♭. It rises to G. "
            "G♭ would make a dominant seventh, which leads to D♭.",
        ),
        (
            "c: Ab7:2 Db: Db:2",
            "Ab2,Eb4,Gb4,C5:2 Db3,Db4,F4,Db5:2",
            "Gb",
            "G♭ is the seventh of the dominant of D♭ major. It falls to F. "
            "A♭ to F♯ would be an augmented sixth, which opens outwards to G.",
        ),
        (
            "C: C:4",
            "E5 D#5 E5:2",
            "D#",
            "D♯ is a lower neighbour of E. It therefore takes the letter below E.",
        ),
        (
            "a: E:2 Am:2",
            "E3,G#4,B4:2 A3,A4,C5:2",
            "G#",
            "G♯ is the leading note of A minor and the third of V. It rises to A. "
            "E to A♭ would be a diminished fourth.",
        ),
        (
            "a: E:2 Am:2",
            "E3,Ab4,B4:2 A3,A4,C5:2",
            "Ab",
            "A♭ sounds as the third of V, which the chord spells G♯. "
            "E to A♭ is a diminished fourth.",
        ),
        (
            "C: F#o7:2 C/G G",
            "F#3,C4,A4,D#5:2 G3,C4,G4,E5 G3,B3,G4,D5",
            "D#",
            "Both D♯ and E♭ can be defended. "
            "D♯ follows the line, which rises to E. E♭ would be the seventh of vii°7/V.",
        ),
        (
            "C: C:2 F:2",
            "C4,G4 C4,Bb4 C4,A4:2",
            "Bb",
            "B♭ makes I a dominant seventh of F. It falls to A.",
        ),
        (
            "F: C Eo7 Bb:2",
            "C5 C#5 D5:2",
            "C#",
            "C♯ is a chromatic passing note from C up to D. "
            "It leads to D, so it takes the letter below.",
        ),
        (
            "G: Bm:2 Em:2",
            "B4:.5 C#5:.5 D#5 E5:2",
            "C#",
            "C♯ passes from B up to D♯. It therefore takes the letter between the two.",
        ),
        (
            "f: Fm Do Eo7:2",
            "Eb4,F4 D4,F4 Db4,G4:2",
            "D",
            "D♮ is a chromatic passing note from E♭ down to D♭. Both D♮ and E♭♭ can be defended. "
            "D♮ is closer to F minor. E♭♭ would follow the falling line.",
        ),
        (
            "A: A:4",
            "E3,A3,B#3,D#4,F#5:2 E3,A3,E4,A4:2",
            "B#",
            "B♯ is the root of the diminished seventh B♯–D♯–F♯–A.",
        ),
        (
            "C: C:4",
            "C5 F#5 C5:2",
            "F#",
            "No rule of chord or line settles this note. "
            "F♯ is the raised fourth degree of C major. G♭ would be the lowered fifth degree.",
        ),
    ],
)
def test_what_a_teacher_would_say(tmp_path, chords, music, name, text):
    assert said(tmp_path, chords, music, name).text == text


def test_a_chromatic_line_is_followed_through_a_broken_figure(tmp_path):
    score = analysed(tmp_path, "E: E:4", "B4:.5 A#4:.5 A4:.5 F#5:.5 A4:.5 G#4:1.5")
    line = note_reason(score, 4).text.parts[1]
    assert (line.kind, line.facts["source"], line.facts["goal"]) == ("semitones-down", "A♯", "G♯")


def test_a_natural_is_named_against_the_signature_too(tmp_path):
    score = replace(analysed(tmp_path, "C: C:4", "C4,E4,G4:4"), signatures=[-3])
    assert note_reason(score, 1).role.facts["note"] == "E♮"


def test_a_reason_follows_the_note_names(tmp_path):
    reason = said(tmp_path, "c: G:2 Cm:2", "G3,B4:2 C3,C5:2", "B", naming="german")
    assert (reason.role.facts["note"], reason.role.facts["key"]) == ("H", "c-Moll")


def test_a_transposing_part_has_both_pitches(tmp_path):
    reason = said(tmp_path, "C: C:4", "E5 D#5 E5:2", "D#", to_concert=-2)
    assert reason.role == "D♯ (written E♯) is a lower neighbour of E (written F♯)."


def test_a_key_has_its_pivot_its_leading_note_and_its_cadence(tmp_path):
    music = "C3,E4,G4:4 | A2,E4,C5:4 | D3,F#4,A4:4 | G2,B3,G4:4"
    score = analysed(tmp_path, "C: C:4 G: Am:4 D:4 G:4", music)
    numbers, new = ["1", "2", "3", "4"], Key(1, "major")
    assert key_reason(score, 2, new, numbers) == (
        "In measure 2, vi of C major becomes ii of G major. F♯ in measure 3 is the new "
        "leading note. The perfect authentic cadence in measure 4 confirms the key."
    )
    other = key_reason(score, 2, Key(4, "minor"), numbers)
    assert [each.kind for each in other.parts] == ["other-key", "pivot", "leads-anew", "confirms"]


def test_a_mode_is_told_by_its_own_degree(tmp_path):
    score = analysed(tmp_path, "d: Dm G C Dm", "D4 B4 C5 D5", church_mode="dorian")
    reason = key_reason(score, 0, Key(2, "minor", "dorian"), ["1"])
    assert "has B♮ in measure 1 where D minor would have B♭" in reason
    assert "B♮ in the pickup" in key_reason(score, 0, Key(2, "minor", "dorian"), ["0", "1"])


_KINDS = ("", "m", "o", "+", "7", "M7", "m7", "ø7", "o7", "It", "Fr", "Ger")
_MEASURES = 12
KEYLESS = ("C: C:32", " | ".join(["C3,F#4 Bb3,Eb5 A2,F5 G#3,G5"] * 8))


def invented(random):
    """Three voices that wander over chords, mostly by step, with some notes misspelled."""
    tonic, chords, voices = int(random.integers(-3, 4)), [], [[], [], []]
    chords.append(random.choice([str.upper, str.lower])(ascii_name(tonic)[0]))
    chords[0] += ascii_name(tonic)[1:] + ":"
    heights, root = [48, 62, 72], tonic
    for half in range(2 * _MEASURES):
        root = int(random.choice([root - 1, tonic, tonic + 1, tonic + random.integers(-5, 7)]))
        root, quality = max(root, tonic - 5), random.choice([0, 0, 0, 1, 4, 4, *range(12)])
        if half >= 2 * _MEASURES - 2:
            root, quality = tonic + (half % 2 == 0), 0
        chords.append(f"{ascii_name(root)}{_KINDS[quality]}:2")
        members = [root + each for each in MEMBERS[QUALITIES[quality]]]
        for voice, words in enumerate(voices):
            for _ in range(count := (1, 2, 4)[voice]):
                midi = heights[voice] + int(random.choice([-4, -2, -1, -1, 0, 0, 1, 1, 2, 3]))
                name = tonic - 4 + (7 * midi - tonic + 4) % 12
                if voice == 0 or random.random() < 0.4:
                    name = root if voice == 0 else int(random.choice(members))
                    midi += (pitch_class(name) - midi + 6) % 12 - 6
                name = next((each for each in members if (each - name) % 12 == 0), name)
                if random.random() < 0.12:
                    name += 12 if name < 2 else -12
                heights[voice] = midi = midi + 12 * (midi < 36) - 12 * (midi > 90)
                if voice == 2 and random.random() < 0.05:
                    words.append("g" + ascii_name(name + 5 if name < 8 else name - 7, midi - 1))
                words.append(f"{ascii_name(name, midi)}:{2 / count}")
            words += ["|"] * (half % 2)
    return " ".join(chords), [" ".join(words[:-1]) for words in voices[::-1]]


def check_notes(score, random):
    used = set()
    for row, own in enumerate(score.spellings.tolist()):
        rival = (own + 12 if own < 2 else own - 12) if random.random() < 0.2 else None
        text = note_reason(score, row, rival=rival).text
        assert len(text.parts) <= 4, text
        used |= check(Page(score.notes, score.spellings, score.harmony, row), text)
    return used


def check_keys(score):
    used, harmony = set(), score.harmony
    numbers = [str(measure) for measure in range(len(score.notes.measures))]
    for span in harmony.phrases:
        # Another key's reason is that of whichever phrase has most of the measure.
        fills = span.onset % 4 == 0 and span.end >= span.onset + 4
        for asked in (span.key, *(Key(6, "minor"), harmony.sections[0].key) * fills):
            text = key_reason(score, int(span.onset // 4), asked, numbers)
            used |= check(Phrase(score.notes, score.spellings, harmony, span, asked), text)
    return used


RARE = [
    ("Db: Db:2 A:2", "Db3,F4,Ab4:2 A2,E4,C#5:2"),
    ("C: C:2 G:2", "C5:2~ ~C5 B4 / C3:2 G2:2"),
    ("C: C Dm C:2", "C3,E4 C3,F4,D5 C3,E4:2"),
    ("C: C:2 C/G G", "C3,E4:2 G2,C4,E4 G2,B3,D4"),
    ("C: C:4 G: D G C Am C: C:4", "C3,E4:4 | D3,F#4 G3,G4 C3,E4 A2,C4 | C3,E4:4"),
    ("C: G7:2 C:2", "G2,F3,B3,A4:2 C3,E3,G3,A3:2"),
    KEYLESS,
]
JAZZ = [
    (BLUES, " | ".join(["C5 Eb5 C5 Gb4 | C5 Bb4 F4 D#4 | E4 D4:2 G4 | A#4:2 G4 C#4"] * 3)),
    ("C | Dm7 | G7/A | C", "C4 Eb4 C4 Db4 | D4 Eb4 D4 G4 | A4:2 G4:2 | Db4 B3 C4 D4"),
    ("", "C5 Bb4 G4 Gb4 | F4 Eb4 C4:2 | Eb4 F4 Gb4 F4 | Eb4 C4:3"),
    ("", played(BLUES)),
]


def test_every_kind_of_sentence_is_true_of_the_page(tmp_path):
    used, random = set(), np.random.default_rng(0)
    for chords, music in RARE:
        score = analysed(tmp_path, chords, music)
        used |= check_notes(score, random) | check_keys(score)
    used |= check_keys(analysed(tmp_path, "d: Dm G C Dm", "D4 B4 C5 D5", church_mode="dorian"))
    score = analysed(tmp_path, "Db: Db:4 Db:4", "Db4:4 | C#4:4")
    sides = (KeySpan(0, 4, Key(-5, "major")), KeySpan(4, 8, Key(7, "major")))
    chords = [replace(score.harmony.chords[0], onset=4.0 * at, measure=at) for at in (0, 1)]
    used |= check_keys(replace(score, harmony=replace(score.harmony, phrases=sides, chords=chords)))
    for role in Role:
        own = replace(score.harmony, roles=[role] * 2, overruled_roles=frozenset({0}))
        text = note_reason(replace(score, harmony=own), 0).text
        used |= check(Page(score.notes, score.spellings, own, 0), text)
    for chords, music in JAZZ:
        read = lead_sheet(chords, music)
        score = AnalysedScore(read.notes, read.spellings, analyse(read).harmony_of(read.spellings))
        used |= check_notes(score, random) | check_keys(score)
    for seed in range(25):
        draws = np.random.default_rng(seed)
        chords, parts = invented(draws)
        used |= check_notes(analysed(tmp_path, chords, *parts), random)
        words = chords.split()
        for at in (20, 14, 8):
            words.insert(at, draws.choice(["C:", "a:", "G:", "e:", "F:", "d:", "c:", "A:"]))
        used |= check_keys(analysed(tmp_path, " ".join(words), *parts))
    assert sorted(used ^ {*TEMPLATES, *CLAIMS}) == []


def test_each_kind_has_one_template_which_points_the_way_that_it_does():
    assert len(dict(CALLS)) == len(CALLS)
    for kind, template in TEMPLATES.items():
        if ways := WAYS.keys() & kind.split("-"):
            assert WAYS.keys() & re.findall(r"\w+", template) == ways, kind


@pytest.mark.parametrize(
    ("kind", "wrong"),
    [("upper-neighbour", {}), ("falls", {}), ("lower-neighbour", {"centre": note_name(-1)})],
)
def test_a_false_statement_would_be_caught(tmp_path, kind, wrong):
    score = analysed(tmp_path, "C: C:4", "E5 D#5 E5:2")
    page, true = Page(score.notes, score.spellings, score.harmony, 1), note_reason(score, 1).role
    assert check(page, true) == {"lower-neighbour"}
    with pytest.raises(AssertionError, match="untrue"):
        check(page, say(kind, TEMPLATES[kind], **{**true.facts, **wrong}))


def test_a_role_teaches_no_spelling_and_is_none_where_there_is_none(tmp_path):
    assert said(tmp_path, "C: C:4", "E5 D#5 E5:2", "D#").role == "D♯ is a lower neighbour of E."
    assert said(tmp_path, "C: C:4", "C5 F#5 C5:2", "F#").role is None
    both = said(tmp_path, "C: F#o7:2 C/G G", "F#3,C4,A4,D#5:2 G3,C4,G4,E5 G3,B3,G4,D5", "D#")
    assert (both.is_open, both.favours, both.role) == (True, None, None)


def test_a_harmony_is_judged_for_a_key_once_and_is_not_kept_alive(tmp_path, monkeypatch):
    score, judged = analysed(tmp_path, "C: C:4", "E5 D#5 E5:2"), []
    monkeypatch.setattr(subject, "keeps_to_no_key", lambda *_: judged.append(1))
    for shift in (0, -12):
        note_reason(replace(score, spellings=score.spellings + np.array([0, shift, 0])), 1)
    assert judged == [1]
    notes, harmony = score.notes, weakref.ref(score.harmony)
    del score
    gc.collect()
    assert len(notes) == 3 and harmony() is None


def test_parallel_thirds_keep_their_lines(tmp_path):
    reason = said(tmp_path, "Bb: Bb:4", "Bb4,D5 C5,Eb5 D5,F5:2", "Eb")
    assert reason.role == "E♭ passes from D up to F."


def test_music_in_no_key_is_given_no_degrees_or_numerals(tmp_path):
    score = analysed(tmp_path, *KEYLESS)
    texts = [note_reason(score, row).text for row in range(len(score.notes))]
    texts.append(key_reason(score, 0, Key(0, "major"), ["1"] * 8))
    assert all(text.parts[0].kind in ("no-key", "only-label") for text in texts)
    hints = {part.kind for text in texts for part in text.parts[1:]}
    assert hints and hints <= {"in-stack", "consonance", "next-letter"}
