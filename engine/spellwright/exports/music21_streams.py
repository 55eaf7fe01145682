"""A result as a music21 Score. music21 is slow to import, so each function does that itself."""

from typing import Any

from spellwright.base.arguments import checked
from spellwright.exports.notation import as_musicxml
from spellwright.exports.outcome import ExportContents, signature_modes, spelled
from spellwright.harmony.naming.numerals import roman_text
from spellwright.model.analysis import Analysis
from spellwright.model.harmony import Chord
from spellwright.musicxml.score import Score, measures_within
from spellwright.theory import pitch
from spellwright.theory.keys import Key


@checked
def to_music21(score: Score, analysis: Analysis) -> Any:
    """A new `music21.stream.Score`, whose parts are what `export` writes with its numerals.

    The local keys and the `RomanNumeral`s stand in the score itself, beside the parts. In a part,
    a key would be printed as a signature, and a numeral would be played and transposed.
    """
    from music21 import converter

    contents = ExportContents(
        score,
        analysis,
        spelled(score, analysis, "estimate"),
        given_comparison=None,
        measures=measures_within(score, None),
        annotate=False,
        naming="english",
        numerals=True,
    )
    result = converter.parseData(as_musicxml(contents), format="musicxml")
    _name_signatures(result, analysis)
    previous = None
    for onset, key in zip(score.notes.measures.onset.tolist(), analysis.local_keys, strict=True):
        if key != previous:
            result.insert(onset, _key(key))
        previous = key
    for chord in contents.harmony.chords:
        result.insert(chord.onset, _numeral(chord))
    return result


def _name_signatures(result: Any, analysis: Analysis) -> None:
    """Each signature becomes the Key that was found under it, if that key has this signature."""
    from music21 import key, stream

    modes = signature_modes(analysis)
    for part in result.parts:
        for measure, mode in zip(part.getElementsByClass(stream.Measure), modes, strict=False):
            for signature in list(measure.getElementsByClass(key.KeySignature)):
                if mode in key.modeSharpsAlter and not signature.isNonTraditional:
                    measure.replace(signature, key.KeySignature(signature.sharps).asKey(mode))


def _key(key: Key) -> Any:
    from music21.key import Key as Music21Key

    sharps = pitch.accidental(key.tonic)
    tonic = pitch.letter(key.tonic) + "#" * sharps + "-" * -sharps
    return Music21Key(tonic, key.church_mode or key.mode)


def _numeral(chord: Chord) -> Any:
    from music21.roman import Minor67Default, RomanNumeral

    numeral = RomanNumeral(
        roman_text(chord.numeral, chord.key),
        _key(Key(chord.key.tonic, chord.key.mode)),  # As in RomanText, which knows no other modes.
        sixthMinor=Minor67Default.CAUTIONARY,
        seventhMinor=Minor67Default.CAUTIONARY,
    )
    numeral.writeAsChord = False
    numeral.quarterLength = 0  # As for a chord symbol: with a length, `chordify` would sound it.
    return numeral
