"""A result as a music21 Score, whose parts are what `export` writes."""

from collections.abc import Sequence

from music21 import expressions, key, roman, stream
from music21.musicxml.xmlToM21 import MusicXMLImporter

from spellwright.exports.notation import as_musicxml
from spellwright.exports.outcome import ExportContents, signature_modes
from spellwright.harmony.naming.numerals import roman_text
from spellwright.model.analysis import Analysis
from spellwright.model.harmony import Chord
from spellwright.musicxml.score import Score, measures_within
from spellwright.theory import pitch
from spellwright.theory.names import short_key_name

_BELOW_STAFF = -95
"""In tenths of a space from the top line, so that the numerals clear most stems."""


class AnalysedStream(stream.Score):  # type: ignore[misc]
    """The local keys and the numerals stand beside the parts.

    In a part, a key would be printed as a signature, and a numeral would be played and transposed.
    """

    def isWellFormedNotation(self) -> bool:
        """music21 would take the numerals for stray notes, and warn of them at each `write`."""
        stray = self.notesAndRests.getElementsNotOfClass(roman.RomanNumeral)
        return not stray and all(part.hasMeasures() for part in self.parts)


def as_stream(score: Score, analysis: Analysis) -> AnalysedStream:
    contents = ExportContents(score, analysis, measures_within(score, None))
    result, importer = AnalysedStream(), MusicXMLImporter()
    importer.stream, importer.xmlText = result, as_musicxml(contents)
    importer.parseXMLText()
    _name_signatures(result, analysis)

    # music21 has its own view of how long a faulty measure is, so times count from its barlines.
    ours = score.notes.measures.onset.tolist()
    theirs = [each.offset for each in result.parts[0].getElementsByClass(stream.Measure)]
    starts = theirs if len(theirs) == len(ours) else ours
    for measure, local in enumerate(analysis.local_keys):
        if not measure or local != analysis.local_keys[measure - 1]:
            result.insert(starts[measure], _key(local.tonic, local.church_mode or local.mode))
    for chord in contents.harmony.chords:
        result.insert(starts[chord.measure] + chord.onset - ours[chord.measure], _numeral(chord))
    _label(result.parts[-1], contents.harmony.chords, ours)
    return result


def _label(part: stream.Part, chords: Sequence[Chord], barlines: Sequence[float]) -> None:
    """As words, which is how they are written out: music21 cannot read its own <numeral>."""
    measures, in_force = list(part.getElementsByClass(stream.Measure)), None
    for chord in chords:
        name = f"{short_key_name(chord.key, 'english')}: " if chord.key != in_force else ""
        words, in_force = expressions.TextExpression(name + chord.numeral), chord.key
        words.placement, words.style.absoluteY = "below", _BELOW_STAFF
        if chord.measure < len(measures):
            measures[chord.measure].insert(chord.onset - barlines[chord.measure], words)


def _name_signatures(result: stream.Score, analysis: Analysis) -> None:
    """Each signature becomes the Key that was found under it, if that key has this signature."""
    modes = signature_modes(analysis)
    for part in result.parts:
        for measure, mode in zip(part.getElementsByClass(stream.Measure), modes, strict=False):
            for signature in list(measure.getElementsByClass(key.KeySignature)):
                if mode in key.modeSharpsAlter and not signature.isNonTraditional:
                    measure.replace(signature, key.KeySignature(signature.sharps).asKey(mode))


def _key(tonic: int, mode: str) -> key.Key:
    sharps = pitch.accidental(tonic)
    return key.Key(pitch.letter(tonic) + "#" * sharps + "-" * -sharps, mode)


def _numeral(chord: Chord) -> roman.RomanNumeral:
    """As music21 reads it in RomanText, which knows no church modes."""
    numeral = roman.RomanNumeral(
        roman_text(chord.numeral, chord.key),
        _key(chord.key.tonic, chord.key.mode),
        sixthMinor=roman.Minor67Default.CAUTIONARY,
        seventhMinor=roman.Minor67Default.CAUTIONARY,
    )
    numeral.writeAsChord = False
    numeral.quarterLength = 0  # As for a chord symbol, so that it weighs nothing in `analyze`.
    return numeral
