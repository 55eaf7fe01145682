"""Real MIDI ports, on a JACK server of the test's own. Tests skip without `jackd`."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import mido
import pytest

BACKEND = "mido.backends.rtmidi/UNIX_JACK"


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.01)
    return result


class Jack:
    def __init__(self, name):
        self.name, self.server, self.keyboards = name, None, []

    def start(self):
        if not shutil.which("jackd"):
            pytest.skip("jackd is not installed")
        # A long period, and waiting for each client, keep a busy machine from dropping notes.
        options = ["--no-realtime", "--sync", "-d", "dummy", "-r", "48000", "-p", "512"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.server = subprocess.Popen(["jackd", "-n", self.name, *options], **quiet)
        wait_for(self._answers)

    def _answers(self):
        try:
            mido.Backend(BACKEND).get_input_names()
        except (OSError, SystemError):
            return False
        return True

    def plug_in(self, name="Piano"):
        """A mido output. Closing it pulls the keyboard out."""
        keyboard = mido.Backend(BACKEND).open_output("keys", virtual=True, client_name=name)
        self.keyboards.append(keyboard)
        return keyboard

    def wait_for_connections(self, keyboard):
        """JACK makes them in order, at a later cycle. So all are made once a new one is heard."""
        import rtmidi

        with rtmidi.MidiIn(rtmidi.API_UNIX_JACK, name="Probe") as probe:
            probe.open_port(0)
            wait_for(lambda: keyboard.send(mido.Message("pitchwheel")) or probe.get_message())
        probe.delete()

    def stop(self):
        for keyboard in self.keyboards:
            keyboard.close()
        if self.server:
            self.server.terminate()
            self.server.wait()


@pytest.fixture
def no_jack(monkeypatch):
    """A server that has not been started. No other MIDI system can be reached."""
    rtmidi = pytest.importorskip("rtmidi", exc_type=ImportError)
    if rtmidi.API_UNIX_JACK not in rtmidi.get_compiled_api():
        pytest.skip("python-rtmidi has no JACK here")
    jack = Jack(f"spellwright-{os.getpid()}")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", jack.name)
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    monkeypatch.setenv("MIDO_BACKEND", BACKEND)
    import fcntl  # Windows has none, and no JACK either.

    # A client's socket is named without its server, so tests in parallel would take each other's.
    with Path(tempfile.gettempdir(), f"spellwright-jack-{os.getuid()}.lock").open("w") as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        yield jack
        jack.stop()


@pytest.fixture
def jack(no_jack):
    no_jack.start()
    return no_jack
