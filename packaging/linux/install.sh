#!/bin/sh
# Put this folder's Sleepviewer into your menu, and offer it for EDF and BDF files. `--remove` undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/sleepviewer.desktop
icon=$data/icons/hicolor/512x512/apps/sleepviewer.png
types=$data/mime/packages/sleepviewer.xml
link=$HOME/.local/bin/sleepviewer

case "${1:-}" in
--remove)
    rm -f "$entry" "$icon" "$types"
    if [ "$(readlink "$link")" = "$here/sleepviewer" ]; then rm "$link"; fi
    result="Sleepviewer is out of your menu. Your reviews are untouched."
    ;;
"")
    case $here in *[\"\`\$\\%]*)
        printf 'A menu entry cannot name %s. Move it to a folder with a plainer name.\n' "$here" >&2
        exit 2
        ;;
    esac
    mkdir -p "${entry%/*}" "${icon%/*}" "${types%/*}" "${link%/*}"
    { grep -v '^Exec=' "$here/sleepviewer.desktop" && echo "Exec=\"$here/sleepviewer\" %f"; } >"$entry"
    cp "$here/_internal/sleepviewer.png" "$icon"
    cp "$here/sleepviewer-mime.xml" "$types"
    # A file there is pip's command, and stays.
    if [ -L "$link" ] || [ ! -e "$link" ]; then ln -sf "$here/sleepviewer" "$link"; fi
    result="Sleepviewer is in your menu. Leave this folder where it is, or run this again after moving it."
    ;;
*)
    echo "Usage: install.sh [--remove]" >&2
    exit 2
    ;;
esac
# A desktop that lacks these tools has no cache to bring up to date.
update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true
echo "$result"
