"""Extract the messages, update the catalogues, and list what is wrong with them."""

import argparse

from babel.messages import Catalog

from spellwright.base.catalogues import path_of
from translating import checking, extracting


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m translating", description=__doc__)
    parser.add_argument("--only", nargs="*", choices=extracting.TRANSLATED, help="these catalogues")
    only = parser.parse_args().only
    template = extracting.template_of(list(extracting.calls_in(extracting.sources())))
    extracting.write(template, extracting.TEMPLATE)
    unfinished = False
    for language in extracting.TRANSLATED if only is None else only:
        path = path_of(language)
        old = extracting.read(path) if path.exists() else Catalog()
        catalog = extracting.updated(language, template, old)
        extracting.write(catalog, path)
        left, faults = checking.untranslated(catalog), list(checking.faults(catalog))
        print(f"{path.name}: {len(catalog)} messages, {len(left)} to translate")
        for message, fault in faults:
            print(f"  {message.context}, “{message.id}”: {fault}")
        unfinished |= bool(left or faults)
    return int(unfinished)


if __name__ == "__main__":
    raise SystemExit(main())
