"""`spellwright listen`."""

import signal
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import write_atomically
from spellwright.base.sentences import listed, paragraph, say
from spellwright.cli import arguments as flags
from spellwright.cli.batch import complain, warn
from spellwright.cli.outputs import checked_ending
from spellwright.cli.spell import ExportPdf
from spellwright.exports import export
from spellwright.live.events import Event
from spellwright.live.listener import Listener, ShownChord, View
from spellwright.live.ports import Keyboards, Status, now
from spellwright.live.settling import settle, warm_up
from spellwright.live.takes import Take, takes_folder
from spellwright.marking.worksheets.drills import keys_named
from spellwright.model.corrections import Corrections
from spellwright.spellers.analysing import analyse
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, key_name, pitch_name

_WAKE_EVERY = 0.02
"""In seconds."""


def run(arguments: Namespace, export_pdf: ExportPdf) -> int:
    if arguments.output:
        checked_ending(arguments.output, (*flags.OUTPUTS, "mid"))
    listener = Listener(arguments.naming, faults=arguments.faults)
    listener.locked = _key(arguments.key)
    take = Take(takes_folder())
    try:
        _listen(arguments.port, listener, take)
        take.close(now())
        if arguments.output:
            _write(take, arguments, listener.locked, export_pdf)
            take.discard()
    finally:
        take.close(now())
        if take.path and take.path.exists():
            complain(say("take-kept", "What was played is kept in {path}.", path=take.path))
    return 0


def _key(text: str | None) -> Key | None:
    if text is None:
        return None
    if len(keys := keys_named(text)) != 1:
        raise flags.UsageError(say("one-key", "--key takes one key, such as Bb or f#."))
    return keys[0]


def _listen(port: str | None, listener: Listener, take: Take) -> None:
    """Until Ctrl+C. Each note is on the disk before it is looked at."""
    inbox: SimpleQueue[Event | Status] = SimpleQueue()
    keyboards, printer = Keyboards(inbox.put, inbox.put, port), _Printer(listener.naming)
    warm_up()
    with _until_interrupted() as interrupts:
        keyboards.start()
        try:
            while not interrupts:
                for each in _arrivals(inbox):
                    _follow(each, listener, take)
                if passage := listener.passage(now()):
                    listener.take_in(settle(passage))
                    printer.show(listener.view())
        finally:
            keyboards.stop()
    for each in _arrivals(inbox):
        _follow(each, listener, take)
    if listener.recent:
        listener.take_in(settle(listener.passage_now(now())))
        printer.show(listener.view())


@contextmanager
def _until_interrupted() -> Iterator[list[int]]:
    """The signals so far. An exception might come halfway through a note."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(each, lambda number, _: caught.append(number)) for each in numbers]
    try:
        yield caught
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


def _arrivals(inbox: SimpleQueue[Event | Status]) -> Iterator[Event | Status]:
    with suppress(Empty):
        yield inbox.get(timeout=_WAKE_EVERY)
        while True:
            yield inbox.get_nowait()


def _follow(arrival: Event | Status, listener: Listener, take: Take) -> None:
    if isinstance(arrival, Event):
        known = take.trouble
        take.add(arrival)
        listener.hear(arrival)
        if take.trouble and not known:
            complain(take.trouble)
    elif not arrival.possible and not take.notes:
        raise SpellwrightError(arrival.said)
    elif arrival.heard:
        complain(paragraph([arrival.said, say("how-to-stop", "Ctrl+C ends.")]))
    elif arrival.ports:
        there = say("ports", "These ports are there: {ports}.", ports=listed(arrival.ports))
        complain(paragraph([arrival.said, there]))
    else:
        complain(arrival.said)


class _Printer:
    """A line for each chord. One that has changed is printed again, under its number."""

    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        self._printed: dict[int, ShownChord] = {}

    def show(self, view: View) -> None:
        for chord in view.chords:
            old = self._printed.get(chord.number)
            if not old or self._line(old) != self._line(chord):
                print(self._line(chord), flush=True)
            known = {fault.rule for fault in old.faults} if old else set()
            for fault in chord.faults:
                if fault.rule not in known:
                    print(
                        f"{chord.number + 1:>4}  {'!' if fault.mistake else '?'} {fault.reason}",
                        flush=True,
                    )
        self._printed = {chord.number: chord for chord in view.chords}

    def _line(self, chord: ShownChord) -> str:
        notes = " ".join(pitch_name(*each, self._naming) for each in chord.notes)
        numeral = chord.numeral and f"{key_name(chord.key, self._naming)}: {chord.numeral}"
        return f"{chord.number + 1:>4}  {notes:<24}  {numeral:<20}  {chord.symbol}".rstrip()


def _write(take: Take, arguments: Namespace, key: Key | None, export_pdf: ExportPdf) -> None:
    path, ending = arguments.output, arguments.output.suffix.lower()
    if not take.notes:
        raise SpellwrightError(say("nothing-played", "Nothing was played, so nothing is written."))
    if ending == ".mid":
        write_atomically(path, take.midi())
        return
    score = take.score()
    analysis = analyse(score, corrections=Corrections(key=key))
    write = partial(export_pdf, paper=arguments.paper) if ending == ".pdf" else export
    write(score, analysis, path, naming=arguments.naming)
    for warning in score.warnings:
        warn(warning, path)
