import os
import subprocess
import sys

import pytest

from cutdesk.gui import system_check
from cutdesk.gui.system_check import missing_support

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks such things")
DISPLAY_SETTINGS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


@pytest.fixture
def lacking(monkeypatch):
    """A desktop with X11 that lacks whatever libraries a test adds."""
    missing = set()
    for name in DISPLAY_SETTINGS:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DISPLAY", "pretend")
    monkeypatch.setattr(system_check, "_loads", lambda library: library not in missing)
    monkeypatch.setattr(system_check, "_x_server_answers", lambda: True)
    return missing


@pytest.mark.parametrize(
    ("installer", "command"),
    [
        ("apt", "sudo apt install libxcb-cursor0 libxcb-icccm4"),
        ("dnf", "sudo dnf install xcb-util-cursor xcb-util-wm"),
        ("pacman", "sudo pacman -S xcb-util-cursor xcb-util-wm"),
    ],
)
def test_missing_libraries_come_with_the_command(lacking, monkeypatch, installer, command):
    monkeypatch.setattr(system_check.shutil, "which", lambda name: name == installer)
    assert missing_support(True) is None
    lacking.update({"libxcb-cursor.so.0", "libxcb-icccm.so.4"})
    assert missing_support(True).splitlines()[1:] == [f"    {command}"]
    assert missing_support(False) is None


def test_drawing_unseen_still_needs_some_libraries(lacking):
    lacking.add("libEGL.so.1")
    assert "libEGL.so.1" in missing_support(False)


def test_a_display_that_does_not_answer_is_named(lacking, monkeypatch):
    monkeypatch.setattr(system_check, "_x_server_answers", lambda: False)
    assert "“pretend” does not answer" in missing_support(True)


def test_wayland_needs_none_of_the_x11_libraries(lacking, monkeypatch, tmp_path):
    lacking.add("libxcb-cursor.so.0")
    monkeypatch.setenv("WAYLAND_DISPLAY", str(tmp_path / "wayland"))
    assert "does not exist" in missing_support(True)
    (tmp_path / "wayland").touch()
    assert missing_support(True) is None


@pytest.mark.parametrize("module", ["cutdesk", "cutdesk.gui.system_check"])
def test_with_no_display_the_program_says_so_and_exits_with_2(module):
    bare = {name: value for name, value in os.environ.items() if name not in DISPLAY_SETTINGS}
    ended = subprocess.run([sys.executable, "-m", module], env=bare, capture_output=True, text=True)
    assert ended.returncode == 2
    assert "no display" in ended.stderr and "Traceback" not in ended.stderr
