"""A worksheet or its answer key as MusicXML, and a dictation's sound as MIDI."""

from io import BytesIO
from os import PathLike
from pathlib import Path
from textwrap import fill

from spellwright.base.arguments import checked
from spellwright.base.errors import check_choice
from spellwright.base.files import write_atomically
from spellwright.base.sentences import say
from spellwright.exports.notation import serialised
from spellwright.marking.worksheets.tasks import Worksheet, headings
from spellwright.model.marks import Mark
from spellwright.musicxml import elements
from spellwright.musicxml.patching.annotations import annotate
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.musicxml.score import Score

_LINE_LENGTH = 100
"""In letters. A notation program lets text over a staff run off the page."""
_TICKS, _VELOCITY = 480, 80


@checked
def export_worksheet(sheet: Worksheet, path: str | PathLike[str], *, answers: bool = False) -> None:
    """Write MusicXML, where the answer key is the model answer. A .mid is the answer's sound."""
    ending = Path(path).suffix.lower().removeprefix(".")
    check_choice(say("ending", "file's ending"), ending, ("musicxml", "xml", "mid"))
    data = _as_midi(sheet.model) if ending == "mid" else _as_musicxml(sheet, answers)
    write_atomically(Path(path), data)


def version_paths(path: Path, seeds: range) -> list[Path]:
    """A PDF holds all versions. MusicXML takes a file for each, with its seed in the name."""
    if len(seeds) == 1 or path.suffix.lower() == ".pdf":
        return [path]
    return [path.with_stem(f"{path.stem} {seed:02}") for seed in seeds]


def sound_paths(path: Path, task: str) -> list[Path]:
    """Beside a dictation's sheet."""
    endings = (".mid", ".wav") if task == "dictation" else ()
    return [path.with_name(f"{path.stem} sound{ending}") for ending in endings]


def _as_musicxml(sheet: Worksheet, answers: bool) -> bytes:
    score, marks = sheet.model if answers else sheet.score, {}
    if sheet.task == "non-chord-tones" or (answers and sheet.task == "spelling"):
        mark = Mark.CORRECTED if sheet.task == "spelling" else Mark.COMMENT
        marks = {each.row: mark for each in sheet.questions}
    if answers:
        version = say("key-version", "Answer key, version {seed}.", seed=sheet.seed)
    else:
        version = say("sheet-version", "Version {seed}.", seed=sheet.seed)
    lines = f"{version} {sheet.instructions}".splitlines()
    text = "\n".join(fill("".join(filter(str.isprintable, each)), _LINE_LENGTH) for each in lines)
    edition = rewrite(score)
    annotate(edition, marks, [text, *[""] * len(score.measure_numbers)])
    title = elements.new("movement-title", sheet.title or headings()[sheet.task])
    elements.insert_at(edition.root, 0, title)
    return serialised(score, edition)


def _as_midi(score: Score) -> bytes:
    """At its opening tempo, and with its repeats left out."""
    import mido  # Only a dictation needs it.

    notes = score.notes
    heard = notes.struck & ~notes.grace
    events = sorted(
        (round(time * _TICKS), velocity, midi)
        for times, velocity in ((notes.onset, _VELOCITY), (notes.release, 0))
        for time, midi in zip(times[heard].tolist(), notes.midi[heard].tolist(), strict=True)
    )
    track, now = [mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(score.tempos[0][1]))], 0
    for tick, velocity, midi in events:
        track.append(mido.Message("note_on", note=midi, velocity=velocity, time=tick - now))
        now = tick
    mido.MidiFile(ticks_per_beat=_TICKS, tracks=[mido.MidiTrack(track)]).save(
        file=(out := BytesIO())
    )
    return out.getvalue()
