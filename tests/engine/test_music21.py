"""Streams in and streams out, as a music21 user meets them."""

import subprocess
import sys
import warnings

import pytest
from music21 import chord, converter, instrument, key, metadata, meter, note, roman, stream

import spellwright
from spellwright import Corrections, Key, MidiOptions, SpellwrightError, analyse, load, to_music21
from spellwright.theory.pitch import pitch_class
from spellwright_resources import FOLDER

EXAMPLES = FOLDER / "examples"
E_FLAT_SCALE = [63, 65, 67, 68, 70, 72, 74, 75, 70, 67, 63]


def tiny(text):
    return converter.parse(f"tinyNotation: {text}")


def numbered(midi, **length):
    return stream.Stream([note.Note(each, **length) for each in midi])


def names(part):
    return " ".join(each.name for each in part.pitches)


def kinds(score):
    return [warning.kind for warning in score.warnings]


def result_of(music, **options):
    score = load(music)
    return to_music21(score, analyse(score, **options))


def sounding(score):
    notes = score.notes
    return sorted(zip(notes.onset[notes.struck], notes.midi[notes.struck], strict=True))


@pytest.mark.parametrize("name", ["student-chorale.musicxml", "to-the-dominant.musicxml"])
def test_a_parsed_score_reads_as_its_file_does(name):
    parsed, direct = load(converter.parse(EXAMPLES / name, forceSource=True)), load(EXAMPLES / name)
    assert sounding(parsed) == sounding(direct)
    assert parsed.spellings.tolist() == direct.spellings.tolist()
    assert (parsed.signatures, parsed.title) == (direct.signatures, direct.title)


def test_the_stream_is_left_as_it_was():
    music = stream.Part([instrument.Clarinet(), note.Note(61, quarterLength=9), note.Note(63)])

    def state():
        held = [(id(each), each.offset, each.quarterLength, repr(each)) for each in music.recurse()]
        return held, music.atSoundingPitch, music.getInstrument().transposition

    before = state()
    result_of(music)
    assert state() == before


def test_midi_numbers_are_unspelled_and_come_back_spelled():
    score = load(numbered(E_FLAT_SCALE))
    assert (score.spellings, score.signatures, score.title, score.composer) == (None, None, "", "")
    part = to_music21(score, analyse(score)).parts[0]
    assert names(part) == "E- F G A- B- C D E- B- G E-"
    assert part[key.Key].first() == key.Key("E-")


def test_a_stream_parsed_from_midi_is_unspelled():
    score = load(converter.parse(EXAMPLES / "minuet.mid", forceSource=True))
    assert score.spellings is None
    assert sounding(score) == sounding(load(EXAMPLES / "minuet.mid"))


def test_the_majority_says_whether_a_mixed_stream_is_spelled():
    mostly_numbers, mostly_names = load(numbered([61, 63, "F4"])), load(numbered([61, "E4", "F4"]))
    assert (mostly_numbers.spellings, kinds(mostly_numbers)) == (None, ["names-ignored"])
    assert (mostly_names.spellings.tolist(), kinds(mostly_names)) == ([7, 4, -1], ["names-guessed"])


@pytest.mark.parametrize("kind", [stream.Stream, stream.Part, stream.Score, stream.Voice])
def test_loose_notes_keep_their_times_and_are_tied_over_barlines(kind):
    music = kind([meter.TimeSignature("3/4")])
    for offset, pitches, length in [(0, "C3", 5), (1, "E4 G4", 1), (4, "F4", 1)]:
        music.insert(offset, chord.Chord(pitches, quarterLength=length))
    score = load(music)
    assert sounding(score) == [(0, 48), (1, 64), (1, 67), (4, 65)]
    assert score.notes.duration[score.notes.midi == 48].tolist() == [3, 2]


@pytest.mark.filterwarnings("ignore:.*StreamIterators")
def test_a_measure_and_an_iterator_are_streams_enough():
    part = tiny("4/4 c1 d2 e2")
    assert load(part.measure(2)).notes.midi.tolist() == [62, 64]
    assert load(part.flatten().notes).notes.midi.tolist() == [60, 62, 64]


def test_short_measures_stay_short():
    part = stream.Part()
    for length in (1, 4, 3):
        part.append(stream.Measure([note.Note("G4", quarterLength=length)]))
    part.first().timeSignature = meter.TimeSignature("4/4")
    assert load(part).notes.measures.length.tolist() == [1, 4, 3]
    assert [each.offset for each in result_of(part).parts[0].flatten().notes] == [0, 1, 5]


@pytest.mark.parametrize(
    ("at_sounding_pitch", "midi", "said"),
    [(False, 60, []), (True, 62, []), ("unknown", 62, ["taken-as-sounding"])],
)
def test_a_clarinet_transposes_only_from_written_pitch(at_sounding_pitch, midi, said):
    part = stream.Part([instrument.Clarinet(), *numbered(["D4", "F#4", "A4", "D4"])])
    part.atSoundingPitch = at_sounding_pitch
    score = load(part)
    assert (score.notes.midi[0], kinds(score)) == (midi, said)
    result = to_music21(score, analyse(score))
    assert names(result.parts[0]) == "D F# A D"
    concert = result.toSoundingPitch()
    assert concert.parts[0].pitches[0].midi == midi
    assert concert[roman.RomanNumeral].first().root().pitchClass == midi % 12


def test_an_opus_gives_the_piece_that_is_asked_for():
    opus = stream.Opus()
    for title, text in [("One", "c1"), ("Two", "d1")]:
        opus.insert(0, stream.Score([metadata.Metadata(title=title), tiny(text)]))
    first, second = load(opus), load(opus, piece=2)
    assert (first.pieces, kinds(first)) == (("One", "Two"), ["first-of-opus"])
    assert (second.title, second.piece, second.notes.midi[0], kinds(second)) == ("Two", 2, 62, [])
    with pytest.raises(SpellwrightError, match="piece 3"):
        load(opus, piece=3)


def test_what_is_guessed_or_ignored_is_said():
    played = load(numbered([60, 62, 64], quarterLength=0.3719), MidiOptions(metre=(3, 4)))
    assert (len(played.notes), kinds(played)) == (3, ["quantised", "midi-options-for-stream"])


@pytest.mark.parametrize("music", [stream.Score(), stream.Opus(), tiny("r1"), note.Note()])
def test_what_holds_no_music_is_refused(music):
    with pytest.raises(SpellwrightError):
        load(music)


@pytest.mark.parametrize("name", ["student-chorale.musicxml", "minuet.mid", "dorian-tune.musicxml"])
def test_the_result_holds_the_keys_and_the_chords(name):
    score = load(EXAMPLES / name)
    analysis = analyse(score)
    result, chords = to_music21(score, analysis), analysis.harmony.chords
    for numeral, ours in zip(result[roman.RomanNumeral], chords, strict=True):
        assert numeral.getOffsetBySite(result) == pytest.approx(ours.onset)
        assert set(numeral.pitchClasses) == set(map(pitch_class, ours.members))
        assert numeral.bass().pitchClass == pitch_class(ours.bass)
        assert numeral.key.tonic.pitchClass == pitch_class(ours.key.tonic)
    for onset, ours in zip(score.notes.measures.onset, analysis.local_keys, strict=True):
        found = result.getElementAtOrBefore(onset, [key.Key])
        assert f"{found.tonic.name.replace('-', 'b')} {found.mode}" == str(ours)


def test_corrections_are_in_the_result():
    mine = Corrections({1: 3 - 12}, key_changes={0.0: Key(-2, "minor")}, numerals={0.0: "Ger+6"})
    result = result_of(tiny("4/4 f2 a2 b-1"), corrections=mine)
    numeral = result[roman.RomanNumeral].first()
    assert names(result.parts[0]) == "F B-- B-"
    assert (numeral.key, names(numeral)) == (key.Key("b-"), "G- B- D- E")


def test_the_result_is_written_out_with_the_same_notes(tmp_path):
    score = load(EXAMPLES / "to-the-dominant.musicxml")
    analysis = analyse(score)
    result = to_music21(score, analysis)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        written = result.write("musicxml", tmp_path / "out.musicxml")
    for again in map(load, (result, written, converter.parse(written, forceSource=True))):
        assert (sounding(again), again.signatures) == (sounding(score), score.signatures)
        assert again.spellings.tolist() == analysis.spellings.tolist()
    assert ">C: I<" in written.read_text(encoding="utf-8")
    assert len(load(result.write("midi", tmp_path / "out.mid")).notes) == len(score.notes)


def test_an_analysis_of_another_score_is_refused():
    with pytest.raises(SpellwrightError):
        to_music21(load(tiny("c1")), analyse(load(tiny("c2 d2"))))


def test_public_names_load_on_first_use_and_music21_only_when_it_is_needed():
    program = (
        "import sys, spellwright; assert 'numpy' not in sys.modules;"
        "from spellwright import *; assert 'music21' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    assert set(spellwright.__all__) <= set(dir(spellwright))
