"""Ctrl-C and other threads, during a search that takes many seconds."""

import os
import signal
import subprocess
import sys
import threading

import pytest

import gridharden


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A shell starts its background jobs with SIGINT ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_gives_the_best_so_far(study):
    # The timer needs the GIL. If it never got it, the search would end at its time limit instead.
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt) as raised:
        gridharden.solve(study, method="ccg", master="milp", time_limit=60)
    result = raised.value.result
    assert result.status == "interrupted"
    assert result.lower_bound <= 3735.75 <= result.upper_bound
    assert gridharden.solve(study).status == "optimal"


def test_the_command_ends_with_130(tmp_path, path):
    # Its warning shows that the command has started.
    noisy = path.with_name("noisy.toml")
    noisy.write_text(path.read_text().replace("budget = 4", ""))
    line = [sys.executable, "-m", "gridharden", "solve", noisy, "--budget", "4"]
    line += ["--method", "ccg", "--master", "milp", "--time-limit", "60", "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"warning" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert b'"interrupted"' in process.stdout.read()
    assert process.returncode == 130
