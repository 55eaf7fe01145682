"""A virtual Linux desktop, and the keys of a user at it."""

import os
import shutil
import subprocess
import time
from contextlib import contextmanager

import system_libraries


def wait_for(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise SystemExit(f"Failed: waited {seconds} s for {what}.")
        time.sleep(0.02)
    return result


@contextmanager
def virtual_desktop():
    if not all(map(shutil.which, ("Xvfb", "xdotool", "openbox"))):
        tools = ["xdotool", "openbox"]
        system_libraries.install_or_exit(["xvfb", *tools], ["xorg-x11-server-Xvfb", *tools])
    quiet = {"stderr": subprocess.DEVNULL}
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x800x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **quiet) as server:
        desktop = Desktop(f":{server.stdout.readline().strip()}")
        with subprocess.Popen(["openbox"], env=desktop.environment, **quiet) as manager:
            try:
                wait_for(lambda: desktop.xdotool("get_num_desktops"), "the window manager")
                yield desktop
            finally:
                manager.terminate()
                server.terminate()


class Desktop:
    def __init__(self, display):
        self.display = display
        self.environment = {**os.environ, "DISPLAY": display, "LC_ALL": "C.UTF-8"}

    def xdotool(self, *arguments):
        command = ["xdotool", *arguments]
        done = subprocess.run(command, env=self.environment, capture_output=True, check=False)
        return done.stdout.decode(errors="replace").strip()

    def front(self):
        """The title of the window that has the keyboard."""
        return self.xdotool("getactivewindow", "getwindowname")

    def wait_for_title(self, start):
        wait_for(lambda: self.front().startswith(start), f"a window called {start}")

    def press(self, *keys):
        self.xdotool("key", "--delay", "60", *keys)

    def summon(self, keys, title):
        """Press until the dialog comes, since its command is off while the app is busy."""

        def came():
            if not self.front().startswith(title):
                self.press(keys)
                time.sleep(0.5)
            return self.front().startswith(title)

        wait_for(came, f"the dialog {title}")

    def enter_name(self, name):
        """Answer a file dialog."""
        self.press("ctrl+a")
        self.xdotool("type", "--delay", "15", name)
        self.press("Return")
