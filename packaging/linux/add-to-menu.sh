#!/bin/sh
# Puts Spellwright in this user's menu, and offers it for scores and MIDI files.
# Run it again after moving the folder. With --remove it undoes all that.
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/spellwright.desktop
icon=$share/icons/hicolor/scalable/apps/spellwright.svg
types=$share/mime/packages/spellwright.xml

mkdir -p "${entry%/*}" "${icon%/*}" "${types%/*}"
if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$types"
    echo "Spellwright is out of your menu."
else
    cp "$here/spellwright.svg" "$icon"
    cp "$here/spellwright-types.xml" "$types"
    # A desktop entry escapes twice: once for the quotes, and once as a string.
    program=$(printf '%s' "$here/spellwright" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    { grep -v '^Exec=' "$here/spellwright.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
    echo "Spellwright is in your menu."
fi
update-mime-database "$share/mime" 2>/dev/null || true
update-desktop-database "$share/applications" 2>/dev/null || true
