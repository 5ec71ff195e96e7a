"""Whether Qt can start here. Qt itself would abort, so this asks first, without loading it."""

import argparse
import ctypes
import os
import shutil
import sys
from pathlib import Path

INSTALLERS = {"apt": "sudo apt install", "dnf": "sudo dnf install", "pacman": "sudo pacman -S"}

# Each library that Qt's wheel expects of the system, and its package for each of the installers.
Libraries = dict[str, tuple[str, str, str]]
ALWAYS: Libraries = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype", "freetype2"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libzstd.so.1": ("libzstd1", "libzstd", "zstd"),
}
FOR_X11: Libraries = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb.so.1": ("libxcb1", "libxcb", "libxcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}
FOR_WAYLAND: Libraries = {
    "libwayland-client.so.0": ("libwayland-client0", "libwayland-client", "wayland"),
    "libwayland-cursor.so.0": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
}

DISPLAY_ADVICE = (
    "Start CutDesk from a desktop session, or log in with:\n    ssh -X HOST\n"
    "The commands `cutdesk solve`, `check`, `import`, `export` and `compare` need no display."
)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _missing_libraries(wanted: Libraries) -> str | None:
    missing = [library for library in wanted if not _loads(library)]
    if not missing:
        return None
    present = [installer for installer in INSTALLERS if shutil.which(installer)]
    lines = [f"Qt needs system libraries that are missing: {', '.join(missing)}. Install them with"]
    for column, (installer, command) in enumerate(INSTALLERS.items()):
        if installer in present or not present:
            packages = dict.fromkeys(wanted[library][column] for library in missing)
            lines.append(f"    {command} {' '.join(packages)}")
    return "\n".join(lines)


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _x11_fault() -> str | None:
    display = os.environ.get("DISPLAY")
    if not display:
        return f"There is no display to open the window on: DISPLAY is not set.\n{DISPLAY_ADVICE}"
    if fault := _missing_libraries(ALWAYS | FOR_X11):
        return fault
    if not _x_server_answers():
        return f"The display “{display}” does not answer, or refuses CutDesk.\n{DISPLAY_ADVICE}"
    return None


def _wayland_fault() -> str | None:
    name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    if not Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).exists():
        return f"The Wayland display “{name}” does not exist.\n{DISPLAY_ADVICE}"
    return _missing_libraries(ALWAYS | FOR_WAYLAND)


def _platform_fault(platform: str) -> str | None:
    if platform.startswith("xcb"):
        return _x11_fault()
    return _wayland_fault() if platform.startswith("wayland") else _missing_libraries(ALWAYS)


def missing_support(need_display: bool) -> str | None:
    """What would stop Qt from starting, with the command that mends it; None if nothing would."""
    if not sys.platform.startswith("linux"):
        return None
    if not need_display:
        return _missing_libraries(ALWAYS)
    usual = "wayland;xcb" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    # Qt tries each platform in turn, so one that works is enough.
    faults = [_platform_fault(p) for p in (os.environ.get("QT_QPA_PLATFORM") or usual).split(";")]
    return faults[0] if all(faults) else None


def report(need_display: bool) -> int:
    """Print what is missing, if anything, and give the exit status."""
    if fault := missing_support(need_display):
        print(f"cutdesk: {fault}", file=sys.stderr)
    return 2 if fault else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Say what Qt lacks on this system.")
    parser.add_argument("--no-display", action="store_true", help="ask only about drawing unseen")
    sys.exit(report(not parser.parse_args().no_display))
