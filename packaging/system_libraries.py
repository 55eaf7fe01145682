"""The Linux libraries that the wheels of Qt and RtMidi expect to find."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

DEBIAN_PACKAGES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_SOUND = {
    "libasound.so.2": "libasound2",
    "libpulse.so.0": "libpulse0",
    "libva.so.2": "libva2",
    "libva-drm.so.2": "libva-drm2",
}


def ensure() -> None:
    if sys.platform != "linux":
        return
    wanted = DEBIAN_PACKAGES | _SOUND
    missing = [name for name in wanted if not _loads(name)]
    debian, fedora = [wanted[name] for name in missing], [f"{name}()(64bit)" for name in missing]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        debian.append("fonts-dejavu-core")
        fedora.append("dejavu-sans-fonts")
    if set(debian) - set(_SOUND.values()):
        install_or_exit(debian, fedora)
    elif debian and not _install(debian, fedora) and (command := _command(debian, fedora)):
        print(f"All works but sound and MIDI. For that, run: sudo {command}")


def ensure_jack() -> None:
    """Its server gives real MIDI ports to a machine with no sound card."""
    if sys.platform == "linux" and not shutil.which("jackd"):
        install_or_exit(["--no-install-recommends", "jackd2"], ["jack-audio-connection-kit"])


def install_or_exit(debian: list[str], fedora: list[str]) -> None:
    if _install(debian, fedora):
        return
    if command := _command(debian, fedora):
        sys.exit(f"Some system packages are missing. Run this, then try again:\n\nsudo {command}")
    sys.exit(f"Install your system's equivalents of these Debian packages: {' '.join(debian)}")


def _install(debian: list[str], fedora: list[str]) -> bool:
    """Only where that needs no password."""
    command = _command(debian, fedora)
    as_root = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not command or (as_root and not _succeeds([*as_root, "true"])):
        return False
    print(f"Installing system packages: {command}", flush=True)
    return _succeeds([*as_root, "env", "DEBIAN_FRONTEND=noninteractive", *shlex.split(command)])


def _command(debian: list[str], fedora: list[str]) -> str | None:
    if shutil.which("apt-get"):
        return f"sh -c 'apt-get update; apt-get install -y {' '.join(debian)}'"
    return shlex.join(["dnf", "install", "-y", *fedora]) if shutil.which("dnf") else None


def _succeeds(command: list[str]) -> bool:
    if not shutil.which(command[0]):
        return False
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
