"""What the window needs of the machine. Standard library only: the set-up script uses it too."""

import ctypes
import os
import shutil
import sys

from sleepviewer.errors import SleepviewerError

# A library that Qt loads → its package for apt, dnf and pacman.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libgomp.so.1": ("libgomp1", "libgomp", "gcc-libs"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
}
INSTALLERS = (("apt-get", "install", "-y"), ("dnf", "install", "-y"), ("pacman", "-S", "--noconfirm"))


def install_command(with_x11: bool = True) -> list[str]:
    """The command, to be run as root, that installs the missing system libraries. Empty if none is."""
    if sys.platform != "linux":
        return []
    manager = next((i for i, command in enumerate(INSTALLERS) if shutil.which(command[0])), 0)
    needed = QT_LIBRARIES | (X11_LIBRARIES if with_x11 else {})
    packages = sorted({names[manager] for library, names in needed.items() if not _loads(library)})
    return [*INSTALLERS[manager], *packages] if packages else []


def require_display() -> None:
    """Explain what is missing before Qt would abort the process over it."""
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    with_x11 = platform == "xcb"
    if with_x11 and not _display_answers():
        raise SleepviewerError(
            "There is no display to open the window on. Run Sleepviewer on a desktop, or stage a night "
            "without the window: sleepviewer stage NIGHT.edf -o hypnogram.csv"
        )
    if command := install_command(with_x11):
        raise SleepviewerError(
            f"The window needs more system libraries. Install them with:\n  sudo {' '.join(command)}"
        )


def _display_answers() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    if not _loads("libxcb.so.1"):
        return True  # cannot tell; the missing libraries are reported next
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would turn Qt away.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
