"""MIDI to notation on the score MIDI of ASAP, beside MuseScore 3 if `mscore3` is installed.

Each program runs as a whole process, and is judged by the MusicXML file that it writes.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import mido
from lxml import etree
from tqdm import tqdm

from benchmarks import corpora
from benchmarks.written import Struck, read_written
from spellwright import MidiOptions, SpellwrightError
from spellwright.reading.midi.events import read_midi
from tests.schema import musicxml_schema

TOLERANCE = Fraction(1, 48)
CLUTTER = {
    "ties": "//note[tie/@type='start']",
    "rests shorter than an eighth": "//note[rest and not(@print-object='no')]"
    "[type='16th' or type='32nd' or type='64th' or type='128th']",
    "tuplets": "//tuplet[@type='start']",
}
Totals = defaultdict[str, float]
"""Counts by name, summed over the pieces."""


def midi_notes(path: Path) -> list[Struck]:
    file = mido.MidiFile(path)
    notes = []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity and message.channel != 9:
                notes.append(Struck(Fraction(tick, file.ticks_per_beat), message.note))
    return notes


def lost_or_added(played: list[Struck], written: list[Struck]) -> int:
    before, after = (Counter(note.pitch for note in notes) for notes in (played, written))
    return (before - after).total() + (after - before).total()


def at_their_onset(played: list[Struck], written: list[Struck]) -> int:
    """How many MIDI notes have a written note of their own, of their pitch, close enough."""
    waiting = defaultdict(list)
    for onset, pitch in sorted(written, reverse=True):
        waiting[pitch].append(onset)
    matched = 0
    for onset, pitch in sorted(played):
        onsets = waiting[pitch]
        while onsets and onsets[-1] < onset - TOLERANCE:
            onsets.pop()
        if onsets and onsets[-1] <= onset + TOLERANCE:
            onsets.pop()
            matched += 1
    return matched


def run(command: list[str | Path]) -> tuple[bool, str]:
    """Whether a program succeeded, and its complaints."""
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    result = subprocess.run(command, env=environment, capture_output=True, check=False)
    return result.returncode == 0, result.stderr.decode(errors="replace")


def count_clutter(root: etree._Element, totals: Totals) -> None:
    totals["written"] += _count(root, "//note[pitch and not(tie/@type='stop')]")
    for name, query in CLUTTER.items():
        totals[name] += _count(root, query)


def _count(root: etree._Element, query: str) -> int:
    found = root.xpath(query)
    assert isinstance(found, list)
    return len(found)


def judge(output: Path, played: list[Struck], schema: etree.XMLSchema, totals: Totals) -> None:
    root = etree.parse(output).getroot()
    written = read_written(root)
    totals["lost or added"] += lost_or_added(played, written.notes)
    totals["at their onset"] += at_their_onset(played, written.notes)
    totals["valid"] += schema.validate(root)
    totals["adding up"] += not written.faults
    count_clutter(root, totals)


def opens_in_musescore(musescore: str, output: Path) -> bool:
    """MuseScore exits with 0 even on a faulty file, so read its log and its check of the score."""
    check = output.with_suffix(".mlog")
    check.unlink(missing_ok=True)
    _, log = run([musescore, "-o", check, output])
    # It logs an error for every ordinary <arpeggiate/>, and then reads it correctly.
    complaints = [
        line
        for line in log.splitlines()
        if ("Error" in line or "not a valid" in line) and "arpeggio type none" not in line
    ]
    return check.exists() and json.loads(check.read_text())["result"] == 0 and not complaints


def measure(
    files: list[Path], schema: etree.XMLSchema, musescore: str | None, folder: Path
) -> tuple[Totals, Totals, Totals]:
    ours, peer, truth = Totals(int), Totals(int), Totals(int)
    spellwright = Path(sys.executable).with_name("spellwright")
    for file in tqdm(files, unit="piece", leave=False):
        played = midi_notes(file)
        truth["notes"] += len(played)
        count_clutter(etree.parse(file.with_name("xml_score.musicxml")).getroot(), truth)
        output = folder / "ours.musicxml"
        done, log = run([spellwright, "spell", file, "-o", output, "--algorithm", "ps13b"])
        if not done:
            raise SystemExit(f"{file}: {log}")
        judge(output, played, schema, ours)
        if musescore:
            opened = opens_in_musescore(musescore, output)
            ours["opening"] += opened
            if not opened:
                print(f"MuseScore does not open our score of {file}")
            output = folder / "peer.musicxml"
            done, log = run([musescore, "-o", output, file])
            if not done:
                raise SystemExit(f"MuseScore failed on {file}: {log}")
            judge(output, played, schema, peer)
    return ours, peer, truth


def report(pieces: int, ours: Totals, peer: Totals, truth: Totals) -> None:
    def row(name: str, show: Callable[..., str], *columns: Totals) -> None:
        cells = [show(totals) if totals else "" for totals in columns]
        print(f"| {name} | {' | '.join(cells + [''] * (3 - len(cells)))} |")

    notes = truth["notes"]
    print(f"| {pieces} pieces, {notes:,} notes | Spellwright | MuseScore | true score |")
    print("| --- | --- | --- | --- |")
    row("notes lost or added", lambda t: f"{t['lost or added']:,}", ours, peer)
    row("within 1/48 of their onset", lambda t: f"{t['at their onset'] / notes:.2%}", ours, peer)
    row("valid against the schema", lambda t: str(t["valid"]), ours, peer)
    row("every voice adding up", lambda t: str(t["adding up"]), ours)
    if peer:
        row("opening in MuseScore", lambda t: str(t["opening"]), ours)
    for name in CLUTTER:
        share = lambda t, name=name: f"{1000 * t[name] / t['written']:.1f}"  # noqa: E731
        row(f"{name} per 1,000 notes", share, ours, peer, truth)


def report_refusals() -> None:
    """How soon the reader refuses files that are past a limit, and in how much memory."""
    note = b"\0\x90\x3c\x50\x81\0\x80\x3c\0"
    tracks = {
        "millions of empty measures": b"\xff\xff\xff\x7f\xb0\7\0" * 20 + note,
        "1.5 million notes": note * 1_500_000,
        "3 million controller events": b"\0\xb0\7\0" * 3_000_000 + note,
    }
    print("\n| refused | bytes | CPU seconds | MB allocated |\n| --- | --- | --- | --- |")
    for name, track in tracks.items():
        data = b"MThd\0\0\0\6\0\0\0\1\1\xe0MTrk" + len(track).to_bytes(4) + track
        seconds = refuse(data)
        tracemalloc.start()
        refuse(data)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {name} | {len(data):,} | {seconds:.2f} | {peak / 1e6:.0f} |")


def refuse(data: bytes) -> float:
    before = time.process_time()
    try:
        read_midi(data, MidiOptions())
    except SpellwrightError:
        return time.process_time() - before
    raise SystemExit("A file past the limits was not refused.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth piece")
    arguments = parser.parse_args()
    scores = [
        *corpora.paths(arguments.data, "asap-paper"),
        *corpora.paths(arguments.data, "asap-dev"),
    ]
    files = [score.with_name("midi_score.mid") for score in scores[:: arguments.every]]
    schema = musicxml_schema(arguments.data / "musicxml" / "schema")
    with tempfile.TemporaryDirectory() as folder:
        report(len(files), *measure(files, schema, shutil.which("mscore3"), Path(folder)))
    report_refusals()


if __name__ == "__main__":
    main()
