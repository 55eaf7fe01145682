"""The window's language, numbers and paper, which follow the system unless they are chosen."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from spellwright.base.languages import CUSTOMS, Language, Signs, speak
from spellwright.base.sentences import Sentence, say
from spellwright_gui.model.preferences import Paper, Preferences

_ON_LETTER_PAPER = (
    "BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE",
)  # fmt: skip


def window_language(preferences: Preferences) -> Language:
    if preferences.language != "system":
        return preferences.language
    wanted = (name.partition("-")[0] for name in QLocale.system().uiLanguages())
    return next((known for each in wanted for known in CUSTOMS if known == each), "en")


def usual_paper() -> Paper:
    country = QLocale.territoryToCode(QLocale.system().territory())
    return "letter" if country in _ON_LETTER_PAPER else "a4"


def set_language(application: QCoreApplication, language: Language) -> None:
    """Before any widget is made, since each takes its words once."""
    locale = QLocale.system()
    if locale.language() == QLocale(language).language():
        speak(language, Signs(locale.decimalPoint(), locale.groupSeparator()))
    else:
        speak(language)
        QLocale.setDefault(QLocale(language))
    if language != "en":
        own_dialogs = QTranslator(application)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if own_dialogs.load(f"qtbase_{language}", folder):
            application.installTranslator(own_dialogs)


def about_the_translations() -> Sentence:
    return say(
        "about",
        "The French, German and Spanish translations were made by a language model. No native "
        "teacher has read them.",
    )
