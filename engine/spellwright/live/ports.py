"""MIDI keyboards, which are found when they are plugged in and let go when they are pulled out."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event as Flag
from threading import Thread
from time import perf_counter
from typing import Any, NamedTuple

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, listed, say
from spellwright.live.events import Event

now = perf_counter
"""The clock of every event. On Windows `monotonic` moves in steps of 16 ms."""
_BACKEND = "mido.backends.rtmidi"
_LOOK_EVERY = 1.0
_SUSTAIN, _PEDAL_DOWN = 64, 64
_ALL_OFF = (120, 123)
_DRUMS = 9
_LOOP = "midi through"
"""ALSA always has this port, and it is no keyboard."""
_FAILURES = (OSError, RuntimeError, ValueError, SystemError)
"""python-rtmidi's own errors descend from these."""


class Status(NamedTuple):
    """What is plugged in."""

    ports: tuple[str, ...]
    """All that there are."""
    heard: tuple[str, ...]
    """Those that are listened to."""
    said: Sentence
    """The same in words, or what is missing."""
    possible: bool = True
    """False without a MIDI system."""


class Keyboards:
    """Listens to every keyboard, or to those whose name holds `port`.

    `on_event` and `on_status` are called from other threads, between `start` and `stop`.
    """

    def __init__(
        self,
        on_event: Callable[[Event], None],
        on_status: Callable[[Status], None],
        port: str | None = None,
    ) -> None:
        self.port = port
        """It may be changed at any time."""
        self._on_event, self._on_status = on_event, on_status
        self._system: Any = None
        self._open: dict[str, _Keyboard] = {}
        self._status: Status | None = None
        self._stopped = Flag()
        self._thread = Thread(target=self._watch, name="MIDI ports", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """What is still held is released."""
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()

    def _watch(self) -> None:
        while not self._stopped.is_set():
            if (status := self._look()) != self._status:
                self._status = status
                self._on_status(status)
            self._stopped.wait(_LOOK_EVERY)
        self._keep_only([])

    def _look(self) -> Status:
        try:
            ports = self._ports()
        except SpellwrightError as error:
            return Status((), (), error.args[0], possible=False)
        wanted = _chosen(ports, self.port)
        self._keep_only(wanted)
        for name in wanted:
            if name not in self._open:
                with suppress(*_FAILURES), _quiet():
                    self._open[name] = _Keyboard(self._system, name, self._on_event)
        heard = tuple(name for name in wanted if name in self._open)
        return Status(tuple(ports), heard, _in_words(wanted, heard, self.port))

    def _ports(self) -> list[str]:
        if self._system:
            with suppress(*_FAILURES):
                return list(self._system.get_input_names())
            while self._open:
                self._open.popitem()[1].abandon()
        self._system = None
        for system in _systems():
            with suppress(*_FAILURES), _quiet():
                ports, self._system = list(system.get_input_names()), system
                return ports
        raise SpellwrightError(
            say(
                "no-midi-system",
                "No MIDI keyboard can be used, since this computer has no MIDI system running. "
                "On Linux that is ALSA's sequencer or JACK.",
            )
        )

    def _keep_only(self, names: list[str]) -> None:
        for name in self._open.keys() - names:
            self._open.pop(name).close()


class _Keyboard:
    """One open port. It remembers what is down, since a lost keyboard releases nothing."""

    def __init__(self, system: Any, name: str, on_event: Callable[[Event], None]) -> None:
        from spellwright.live.polled_input import PolledInput  # python-rtmidi may be missing.

        self._on_event = on_event
        self._held: set[int] = set()
        self._pedal = False
        self._port = PolledInput(name, system.api, self._receive)

    def close(self) -> None:
        with suppress(*_FAILURES), _quiet():
            self._port.close()
        self._release_all()

    def abandon(self) -> None:
        self._port.abandon()
        self._release_all()

    def _receive(self, message: Any) -> None:
        if getattr(message, "channel", _DRUMS) == _DRUMS:  # A keyboard's rhythm section.
            return
        if message.type == "note_on" and message.velocity:
            self._held.add(message.note)
            self._on_event(Event("strike", now(), message.note, message.velocity))
        elif message.type in ("note_on", "note_off"):
            self._release(message.note)
        elif message.is_cc(_SUSTAIN):
            self._set_pedal(message.value >= _PEDAL_DOWN)
        elif message.is_cc() and message.control in _ALL_OFF:
            self._release_all()

    def _release(self, midi: int) -> None:
        if midi in self._held:
            self._held.remove(midi)
            self._on_event(Event("release", now(), midi))

    def _set_pedal(self, down: bool) -> None:
        if down != self._pedal:  # A half pedal sends a stream of values.
            self._pedal = down
            self._on_event(Event("pedal-down" if down else "pedal-up", now()))

    def _release_all(self) -> None:
        for midi in sorted(self._held):
            self._release(midi)
        self._set_pedal(False)


def _systems() -> list[Any]:
    """RtMidi's, in the order to try them. `MIDO_BACKEND` may name one, after a slash."""
    import mido  # It takes 50 ms to import.

    try:
        backend = mido.Backend(_BACKEND, load=True)
    except ImportError:
        raise SpellwrightError(
            say(
                "no-midi-library",
                "No MIDI keyboard can be used, since the package python-rtmidi is missing. "
                "It comes with Spellwright under Python 3.11 and 3.12.",
            )
        ) from None
    named = mido.Backend().api
    apis = [named] if named else backend.module.get_api_names()
    return [mido.Backend(_BACKEND, api=api) for api in apis]


def _chosen(ports: list[str], port: str | None) -> list[str]:
    if port is None:
        return [name for name in ports if _LOOP not in name.casefold()]
    if port in ports:
        return [port]
    return [name for name in ports if port.casefold() in name.casefold()]


def _in_words(wanted: list[str], heard: tuple[str, ...], port: str | None) -> Sentence:
    if heard:
        return say("listening", "Listening to {ports}.", ports=listed(heard))
    if wanted:
        return say(
            "port-busy",
            "{port} cannot be opened. Another program may be using it.",
            port=wanted[0],
        )
    if port is not None:
        return say("port-awaited", "Waiting for “{port}” to be plugged in.", port=port)
    return say("keyboard-awaited", "Waiting for a MIDI keyboard to be plugged in.")


@contextmanager
def _quiet() -> Iterator[None]:
    """ALSA and JACK print their complaints themselves, past `sys.stderr`."""
    if sys.platform != "linux" or sys.stderr is None:
        yield
        return
    kept, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)
        os.close(nowhere)
