import re
from dataclasses import replace

import numpy as np
import pytest

from spellwright import Key
from spellwright.harmony.reasons import Passage, key_reason, note_reason
from spellwright.theory.chords import MEMBERS, QUALITIES
from spellwright.theory.pitch import ascii_name, pitch_class
from tests.claims import CLAIMS, Page, check, check_key
from tests.harmonised import harmonised
from tests.scores import spelling


def passage_of(folder, chords, *parts, **options):
    score, harmony = harmonised(folder, chords, *parts, **options)
    return Passage(score.notes, score.spellings, harmony)


def said(folder, chords, music, name, **options):
    """Of the first note with that name."""
    passage = passage_of(folder, chords, music)
    return note_reason(passage, passage.spellings.tolist().index(spelling(name)), **options)


@pytest.mark.parametrize(
    ("chords", "music", "name", "text"),
    [
        (
            "c: Ab7:2 G:2",
            "Ab2,Eb4,F#4,C5:2 G2,D4,G4,B4:2",
            "F#",
            "F♯ is the augmented sixth above A♭, and rises to G. "
            "G♭ would make a dominant seventh, which leads to D♭.",
        ),
        (
            "c: Ab7:2 Db: Db:2",
            "Ab2,Eb4,Gb4,C5:2 Db3,Db4,F4,Db5:2",
            "Gb",
            "G♭ is the seventh of the dominant of D♭ major, and falls to F. "
            "A♭ to F♯ would be an augmented sixth, which opens outwards to G.",
        ),
        (
            "C: C:4",
            "E5 D#5 E5:2",
            "D#",
            "D♯ is a lower neighbour of E, so it takes the letter below.",
        ),
        (
            "a: E:2 Am:2",
            "E3,G#4,B4:2 A3,A4,C5:2",
            "G#",
            "G♯ is the leading note of A minor and the third of V, and rises to A. "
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
            "D♯ follows the line, which rises to E; E♭ would be the seventh of vii°7/V.",
        ),
        (
            "C: C:2 F:2",
            "C4,G4 C4,Bb4 C4,A4:2",
            "Bb",
            "B♭ makes I a dominant seventh of F, and falls to A.",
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
            "C♯ passes from B up to D♯, so it takes the letter between.",
        ),
        (
            "f: Fm Do Eo7:2",
            "Eb4,F4 D4,F4 Db4,G4:2",
            "D",
            "D♮ is a chromatic passing note from E♭ down to D♭. Both D♮ and E♭♭ can be defended: "
            "D♮ is closer to F minor, and E♭♭ would follow the falling line.",
        ),
        (
            "A: A:4",
            "E3,A3,B#3,D#4,F#5:2 E3,A3,E4,A4:2",
            "B#",
            "B♯ is the root of the diminished seventh chord B♯–D♯–F♯–A.",
        ),
        (
            "C: C:4",
            "C5 F#5 C5:2",
            "F#",
            "No rule of chord or line settles this note. "
            "F♯ is the raised fourth degree of C major, and G♭ would be the lowered fifth degree.",
        ),
    ],
)
def test_what_a_teacher_would_say(tmp_path, chords, music, name, text):
    assert said(tmp_path, chords, music, name).text == text


def test_a_chromatic_line_is_followed_through_a_broken_figure(tmp_path):
    passage = passage_of(tmp_path, "E: E:4", "B4:.5 A#4:.5 A4:.5 F#5:.5 A4:.5 G#4:1.5")
    assert "passes by semitones from A♯ down to G♯" in note_reason(passage, 4).text


def test_a_natural_is_named_against_the_signature_too(tmp_path):
    passage = replace(passage_of(tmp_path, "C: C:4", "C4,E4,G4:4"), signatures=[-3])
    assert note_reason(passage, 1).text.startswith("E♮ is the third degree of C major")


def test_a_reason_follows_the_note_names(tmp_path):
    reason = said(tmp_path, "c: G:2 Cm:2", "G3,B4:2 C3,C5:2", "B", naming="german")
    assert reason.text.startswith("H is the leading note of c-Moll")


def test_a_transposing_part_has_both_pitches(tmp_path):
    reason = said(tmp_path, "C: C:4", "E5 D#5 E5:2", "D#", to_concert=-2)
    assert reason.text.startswith("D♯ (written E♯) is a lower neighbour of E (written F♯)")


def test_a_key_has_its_pivot_its_leading_note_and_its_cadence(tmp_path):
    music = "C3,E4,G4:4 | A2,E4,C5:4 | D3,F#4,A4:4 | G2,B3,G4:4"
    passage = passage_of(tmp_path, "C: C:4 G: Am:4 D:4 G:4", music)
    numbers, new = ["1", "2", "3", "4"], Key(1, "major")
    assert key_reason(passage, 2, new, numbers) == (
        "In measure 2, vi of C major becomes ii of G major, and F♯ in measure 3 is the new "
        "leading note. A perfect authentic cadence in measure 4 confirms the key."
    )
    other = key_reason(passage, 2, Key(4, "minor"), numbers)
    assert other.startswith("The chords here point to G major rather than E minor. In measure 2")


def test_a_mode_is_told_by_its_own_degree(tmp_path):
    passage = passage_of(tmp_path, "d: Dm G C Dm", "D4 B4 C5 D5", church_mode="dorian")
    reason = key_reason(passage, 0, Key(2, "minor", "dorian"), ["1"])
    assert "has B♮ in measure 1 where D minor would have B♭" in reason
    assert "B♮ in the pickup" in key_reason(passage, 0, Key(2, "minor", "dorian"), ["0", "1"])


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


def test_every_statement_is_true_of_the_page(tmp_path):
    used, random = set(), np.random.default_rng(0)
    respelled = ("Db: Db:2 A:2", ["Db3,F4,Ab4:2 A2,E4,C#5:2"])
    for chords, parts in (
        respelled,
        (KEYLESS[0], KEYLESS[1:]),
        *(invented(np.random.default_rng(n)) for n in range(25)),
    ):
        passage = passage_of(tmp_path, chords, *parts)
        for row, own in enumerate(passage.spellings.tolist()):
            rival = (own + 12 if own < 2 else own - 12) if random.random() < 0.2 else None
            text = note_reason(passage, row, rival=rival).text
            assert len(re.findall(r"\.( |$)", text)) in (1, 2), text
            used |= check(Page(passage.notes, passage.spellings, passage.harmony, row), text)
    assert not [pattern.pattern for pattern, _ in CLAIMS if pattern not in used]


def test_what_is_said_of_a_key_is_on_the_page(tmp_path):
    checked = 0
    for seed in range(14):
        random = np.random.default_rng(seed)
        chords, parts = invented(random)
        words = chords.split()
        for at in (20, 14, 8):
            words.insert(at, random.choice(["C:", "a:", "G:", "e:", "F:", "d:", "c:", "A:"]))
        passage = passage_of(tmp_path, " ".join(words), *parts)
        numbers = [str(measure) for measure in range(_MEASURES)]
        for span in passage.harmony.phrases:
            text = key_reason(passage, int(span.onset // 4), span.key, numbers)
            checked += check_key(passage.notes, passage.spellings, passage.harmony, span, text)
    assert checked > 40


def test_a_false_statement_would_be_caught(tmp_path):
    passage = passage_of(tmp_path, "C: C:4", "E5 D#5 E5:2")
    page = Page(passage.notes, passage.spellings, passage.harmony, 1)
    for text in ("D♯ is an upper neighbour of E.", "D♯ falls to E.", "D♯ resembles F."):
        with pytest.raises(AssertionError):
            check(page, text)


def test_parallel_thirds_keep_their_lines(tmp_path):
    reason = said(tmp_path, "Bb: Bb:4", "Bb4,D5 C5,Eb5 D5,F5:2", "Eb")
    assert "passes from D up to F" in reason.text


def test_music_in_no_key_is_given_no_degrees_or_numerals(tmp_path):
    passage = passage_of(tmp_path, *KEYLESS)
    texts = [note_reason(passage, row).text for row in range(len(passage.notes))]
    texts.append(key_reason(passage, 0, Key(0, "major"), ["1"] * 8))
    assert all(text.startswith("The music keeps to no key") for text in texts)
    assert not any("degree" in text for text in texts)
