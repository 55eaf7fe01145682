"""mido's input port, read from a thread of ours. Importing it needs python-rtmidi.

mido calls Python from the MIDI system's own thread. JACK does not wait while that thread waits for
the interpreter: it reuses the buffer, and notes are lost or repeated. Without a callback, RtMidi
keeps the messages in a queue until they are asked for.
"""

import ctypes
from collections.abc import Callable
from threading import Thread
from time import sleep

from mido import Message, parse_all
from mido.backends.rtmidi import Input

_POLL_SECONDS = 0.002


class PolledInput(Input):  # type: ignore[misc]
    callback = None
    """In place of mido's property, which always gives RtMidi a callback."""

    def __init__(self, name: str, api: str | None, on_message: Callable[[Message], None]) -> None:
        super().__init__(name, api=api)
        self._on_message, self._reading = on_message, True
        self._reader = Thread(target=self._read, name="MIDI input", daemon=True)
        self._reader.start()

    def abandon(self) -> None:
        """When its server has stopped, JACK frees a port, and closing that again would crash.

        So it must not even be collected at exit.
        """
        self._stop_reading()
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))

    def _close(self) -> None:
        self._stop_reading()
        super()._close()

    def _stop_reading(self) -> None:
        self._reading = False
        self._reader.join()

    def _read(self) -> None:
        while self._reading:
            sleep(_POLL_SECONDS)  # On Windows a wait for a flag takes 16 ms or more.
            while waiting := self._rt.get_message():
                for message in parse_all(waiting[0]):
                    self._on_message(message)
