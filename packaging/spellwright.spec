# One spec for Linux, Windows and macOS. Run it through `python3 packaging/run.py bundle`.
# It makes a folder and not a single file: that starts faster, and keeps LGPL libraries replaceable.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_delvewheel_libs_directory

sys.path.insert(0, SPECPATH)
import contents
import notices

from spellwright import __version__
from spellwright.reading.loading import MIDI_SUFFIXES, SCORE_SUFFIXES

root = Path(SPECPATH).parent
build = root / "build" / sys.platform
icon = str(build / ("icon.ico" if sys.platform == "win32" else "icon.png"))
# Some are imported by name, where PyInstaller cannot see it.
our_modules = [
    ".".join(file.relative_to(top).with_suffix("").parts).removesuffix(".__init__")
    for top in (root / "engine", root / "gui")
    for file in top.glob("spellwright*/**/*.py")
    if file.stem != "__main__"
]

analysis = Analysis(
    [str(root / "gui" / "spellwright_gui" / "__main__.py")],
    # On Windows NumPy has a DLL of the same name, so PyInstaller would leave out Verovio's.
    binaries=collect_delvewheel_libs_directory("verovio")[1],
    datas=[
        *collect_data_files("spellwright_resources"),
        (str(root / "docs"), "spellwright_resources/docs"),
        *collect_data_files("verovio"),
    ],
    hiddenimports=[*our_modules, "mido.backends.rtmidi"],
    excludes=contents.UNUSED_MODULES,
    module_collection_mode=dict.fromkeys(contents.LGPL_PACKAGES, "py"),
)
analysis.binaries, analysis.datas = contents.prune(analysis.binaries, analysis.datas)
notices.write(build / "THIRD-PARTY-NOTICES.txt", analysis.pure + analysis.binaries)

modules = PYZ(analysis.pure)


def program(name, title, console=False):
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else icon,
        version=windows_properties(title) if sys.platform == "win32" else None,
    )


def windows_properties(title):
    """Explorer and the Task Manager name a program by these."""
    from PyInstaller.utils.win32 import versioninfo as v

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {"FileDescription": title, "ProductName": "Spellwright", "ProductVersion": __version__}
    table = v.StringTable("040904B0", [v.StringStruct(*each) for each in texts.items()])
    english = v.VarFileInfo([v.VarStruct("Translation", [0x0409, 0x04B0])])
    return v.VSVersionInfo(v.FixedFileInfo(numbers, numbers), [v.StringFileInfo([table]), english])


programs = [program("spellwright" if sys.platform == "linux" else "Spellwright", "Spellwright")]
if sys.platform == "win32":  # There a program has either a console or none.
    programs.append(program("spellwright-cli", "Spellwright command line", console=True))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Spellwright")

if sys.platform == "darwin":
    kinds = {"Score": SCORE_SUFFIXES, "MIDI file": MIDI_SUFFIXES}
    BUNDLE(
        folder,
        name="Spellwright.app",
        icon=icon,
        bundle_identifier="app.spellwright.Spellwright",
        version=__version__,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": kind,
                    "CFBundleTypeExtensions": [suffix[1:] for suffix in suffixes],
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Alternate",
                }
                for kind, suffixes in kinds.items()
            ],
        },
    )
