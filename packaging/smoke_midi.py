"""The smoke test's proof that the app can hear a MIDI keyboard."""

import os
import subprocess
from contextlib import contextmanager
from threading import Timer

import mido
import system_libraries
from desktop import require

_PORT, _BACKEND = "Smoke test", "mido.backends.rtmidi/UNIX_JACK"
_PATIENCE_SECONDS = 60


@contextmanager
def jack():
    """A server of our own. It gives the variables that lead a program to it."""
    system_libraries.ensure_jack()
    name = os.environ["JACK_DEFAULT_SERVER"] = "spellwright-smoke"
    command = ["jackd", "--name", name, "--no-realtime", "--sync", "-d", "dummy", "-p", "1024"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet) as server:
        try:
            subprocess.run(["jack_wait", "-s", name, "-w", "-t", "30"], check=True, **quiet)
            yield {"JACK_DEFAULT_SERVER": name, "MIDO_BACKEND": _BACKEND}
        finally:
            server.terminate()


def try_playing(program, environment):
    with (
        mido.Backend(_BACKEND).open_output(_PORT, virtual=True) as keyboard,
        _listening(program, environment) as (first, lines),
    ):
        require("Listening to" in first, f"`listen` said {first}")
        for note in (62, 66, 69):
            keyboard.send(mido.Message("note_on", note=note))
        require(any("F♯4" in line for line in lines), "`listen` did not name a chord of D major")
    print("It hears a MIDI port")


def try_waiting(program, environment):
    """For a system on which a test cannot make a port."""
    with _listening(program, environment) as (first, _):
        require("Waiting for" in first, f"`listen` said {first}")
    print("It waits for a MIDI keyboard")


@contextmanager
def _listening(program, environment):
    """Its first line, and those to come."""
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen([program, "listen", "--port", _PORT], env=environment, **output) as app:
        deadline = Timer(_PATIENCE_SECONDS, app.kill)
        deadline.start()
        try:
            yield app.stdout.readline(), app.stdout
        finally:
            deadline.cancel()
            app.kill()
