"""The desktop of Windows or Wine, through the Win32 API."""

import ctypes
import time
from ctypes import wintypes

from desktop import Desktop, wait_for
from PIL import ImageGrab

_USER = ctypes.windll.user32
_MODIFIERS = {"shift": 0x10, "ctrl": 0x11, "alt": 0x12}
_KEYPAD_TWINS = {"End": 0x23, "Home": 0x24, "Right": 0x27}
_KEYS = {**_MODIFIERS, **_KEYPAD_TWINS, "Return": 0x0D, "Escape": 0x1B}
_NOT_KEYPAD, _RELEASE = 1, 2


class WindowsDesktop(Desktop):
    def active(self):
        return _USER.GetForegroundWindow()

    def front(self):
        return _title(self.active())

    def press(self, *keys):
        for chord in keys:
            _strike([_KEYS.get(name) or ord(name.upper()) for name in chord.split("+")])
            time.sleep(0.06)

    def type(self, text):
        for letter in text:
            shifted, code = divmod(_USER.VkKeyScanW(ord(letter)) & 0xFFFF, 256)
            _strike([_KEYS["shift"], code] if shifted else [code])
            time.sleep(0.015)

    def screenshot(self):
        return ImageGrab.grab()

    def wait_for_title(self, start):
        """And give it the keyboard, which Wine leaves with no window after a file dialog."""

        def came():
            for window in _usable_windows():
                if not self.front().startswith(start) and _title(window).startswith(start):
                    _USER.SetForegroundWindow(window)
            return self.front().startswith(start)

        wait_for(came, f"a window called {start}")


def _strike(codes):
    for release, order in ((0, codes), (_RELEASE, codes[::-1])):
        for code in order:
            flags = release | (_NOT_KEYPAD if code in _KEYPAD_TWINS.values() else 0)
            _USER.keybd_event(code, _USER.MapVirtualKeyW(code, 0), flags, 0)


def _title(window):
    """Without asking its program, which may be busy."""
    text = ctypes.create_unicode_buffer(512)
    _USER.InternalGetWindowText(window, text, len(text))
    return text.value


def _usable_windows():
    windows = []
    collect = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)
    _USER.EnumWindows(collect(lambda window, _: windows.append(window) or True), 0)
    return [each for each in windows if _USER.IsWindowVisible(each) and _USER.IsWindowEnabled(each)]
