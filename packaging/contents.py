"""What the bundle leaves out."""

import os
import re
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports

from spellwright.base.languages import CUSTOMS

LGPL_PACKAGES = ("PySide6", "shiboken6", "verovio")
"""Shipped as plain files, so that a user can put other versions in their place."""

# music21 brings most of these, for plots and downloads. readline is under the GPL.
UNUSED_MODULES = [
    *("matplotlib", "mpl_toolkits", "PIL", "scipy", "pandas", "IPython", "joblib", "jsonpickle"),
    *("tkinter", "readline", "curses", "ssl", "_ssl", "_hashlib", "sqlite3", "setuptools"),
    "psutil",
    *("lxml.html", "lxml.objectify", "lxml.isoschematron", "PySide6.QtMultimediaWidgets"),
]
_UNUSED_FILES = re.compile(
    rf"""
    music21/.*(?<!\.txt)(?<!\.py)$ | music21/corpus/ | lxml/.*\.(xsl|rng|h|pxi|pxd)$
    | .*/direct_url\.json$  # It names the build machine's folders.
    | verovio/data/(Gootville|Leland|Petaluma|.*\.css$)  # The CSS holds fonts for browsers.
    | PySide6/.*(
        translations/(?!qtbase_({"|".join(CUSTOMS)})\.qm)  # Qt's dialogs, in our languages.
        | Qt6?(Pdf|Qml|Quick|VirtualKeyboard) | opengl32sw
        | (avcodec|avformat|avutil|swresample|swscale|FFmpeg)  # Plain audio output needs none.
        | plugins/(multimedia|tls|networkinformation|generic|egldeviceintegrations)/
        | plugins/(xcbglintegrations|wayland-graphics-integration-client)/
        | plugins/imageformats/(?!(lib)?qsvg)
        | plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhr|vnc|direct2d)
        | libqgtk3 | qtvirtualkeyboard
    )
    """,
    re.VERBOSE,
)
# The system's copies of these know its fonts, keyboard data, sound cards and graphics drivers.
_SYSTEM_LIBRARIES = re.compile(r"lib(asound|fontconfig|freetype|X11|X11-xcb|stdc\+\+|gcc_s)\.so")
# Parts of Windows 10 and later. A build under Wine would otherwise ship its stand-ins for them.
_WINDOWS_LIBRARIES = re.compile(r"(api-ms-win-.*|ucrtbase|icu(uc|dt)\d*|mscms)\.dll", re.IGNORECASE)
# A build machine has these, and a teacher's may not.
_VISUAL_C = re.compile(r"msvcp\d|vcruntime|concrt|vcomp")


def prune(binaries, datas):
    """PyInstaller's two lists of (destination, source, kind), without what is never loaded."""
    binaries, datas = (
        [entry for entry in entries if not _UNUSED_FILES.match(Path(entry[0]).as_posix())]
        for entries in (binaries, datas)
    )
    if given := {"linux": _SYSTEM_LIBRARIES, "win32": _WINDOWS_LIBRARIES}.get(sys.platform):
        binaries = _linked([entry for entry in binaries if not given.match(entry[0])])
    kept = [Path(entry[0]) for entry in binaries + datas if entry[2] != "SYMLINK"]
    places = {*kept, *(folder for path in kept for folder in path.parents)}

    def leads_somewhere(destination, source, kind):
        if kind != "SYMLINK":
            return True
        # A macOS framework's links lead through one another.
        return Path(destination).parent / source in places or ".framework" in destination

    return (
        [entry for entry in entries if leads_somewhere(*entry)] for entries in (binaries, datas)
    )


def _linked(binaries):
    """Drops the libraries that only dropped files were linked to."""
    by_name = {_name(entry[0]): entry for entry in binaries if entry[2] != "SYMLINK"}
    waiting = [
        name
        for name, (destination, _, kind) in by_name.items()
        if kind == "EXTENSION"
        or "plugins" in Path(destination).parts
        or name.startswith(("libpython", "python3"))
    ]
    needed = set(waiting)
    while waiting:
        user = by_name[waiting.pop()][1]
        for name in {_name(library) for library, _ in get_imports(user)} - needed:
            if name in by_name:
                needed.add(name)
                waiting.append(name)
            elif sys.platform == "win32" and not _is_in_windows(name):
                sys.exit(f"{user} needs {name}, which is not in the bundle.")
    return [entry for entry in binaries if _name(entry[0]) in needed]


def _name(path):
    return os.path.normcase(Path(path).name)


def _is_in_windows(name):
    here = Path(os.environ["SYSTEMROOT"], "System32", name).exists()
    return _WINDOWS_LIBRARIES.match(name) or (here and not _VISUAL_C.match(name))
