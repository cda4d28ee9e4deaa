import subprocess
import sys

import pytest

import start
from sleepviewer import system


@pytest.fixture
def machine(monkeypatch):
    """A Linux desktop with these programs, that lacks these libraries."""

    def machine(programs, missing):
        monkeypatch.setattr(sys, "platform", "linux")
        monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
        monkeypatch.setattr(system, "_display_answers", lambda: True)
        monkeypatch.setattr(system, "_loads", lambda library: library not in missing)
        monkeypatch.setattr("shutil.which", lambda program: program in programs)

    return machine


@pytest.mark.parametrize(
    "command",
    [
        "apt-get install -y libegl1 libxcb-cursor0",
        "dnf install -y mesa-libEGL xcb-util-cursor",
        "pacman -S --noconfirm libglvnd xcb-util-cursor",
    ],
)
def test_the_window_gives_the_exact_command_for_missing_libraries(run, machine, command):
    machine(command.split()[:1], ["libEGL.so.1", "libxcb-cursor.so.0"])
    result = run("demo")
    assert result.status == 2
    assert result.err.endswith(f"\n  sudo {command}\n")


def test_only_x11_needs_the_x11_libraries(machine, monkeypatch):
    machine(["apt-get"], ["libxcb-cursor.so.0"])
    assert system.install_command()[-1] == "libxcb-cursor0"
    assert system.install_command(with_x11=False) == []


def test_a_library_that_is_not_there_does_not_load():
    assert not system._loads("libsleepviewer-has-no-such.so.1")


def test_start_prints_the_command_that_it_may_not_run(machine, monkeypatch, capsys):
    machine(["apt-get"], ["libEGL.so.1"])
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(start, "succeeds", lambda command: pytest.fail(f"ran {command}"))
    start.install_system_libraries()
    assert "sudo apt-get install -y libegl1" in capsys.readouterr().out


def test_start_installs_the_libraries_where_it_may(machine, monkeypatch):
    machine(["apt-get"], ["libEGL.so.1"])
    ran = []
    monkeypatch.setattr("os.geteuid", lambda: 0, raising=False)
    monkeypatch.setattr(start, "succeeds", lambda command: not ran.append(" ".join(command)))
    start.install_system_libraries()
    assert ran == ["apt-get update", "apt-get install -y libegl1"]


def test_start_installs_until_that_succeeds_and_then_no_more(monkeypatch, tmp_path):
    statuses = [1, 0]
    monkeypatch.setattr(start, "VENV", tmp_path)
    monkeypatch.setattr(start, "succeeds", lambda command: True)
    monkeypatch.setattr("subprocess.call", lambda *_, **__: statuses.pop(0))
    with pytest.raises(SystemExit, match="run this again"):
        start.install(".")
    start.install(".")
    start.install(".")
    assert not statuses


def test_start_needs_only_the_standard_library():
    script = "import start, sleepviewer.system"
    assert subprocess.call([sys.executable, "-E", "-S", "-c", script], cwd=start.ROOT) == 0
