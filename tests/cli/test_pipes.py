"""The command as a real process, between pipes."""

import os
import select
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-c", "from shabdseema.cli import main; main()", "segment"]
# Long enough for a first run to compile, and reached only by a command that hangs.
PATIENCE = 300


@pytest.fixture
def process():
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        COMMAND,
        env=ascii_locale,
        bufsize=0,
        # A test runner started in the background hands down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as started:
        yield started
        started.kill()


def ask(process, line):
    process.stdin.write(f"{line}\n".encode())
    assert select.select([process.stdout], [], [], PATIENCE)[0]
    return process.stdout.readline().decode().rstrip("\n")


def test_each_line_is_answered_as_it_arrives_and_a_closed_pipe_ends_quietly(process):
    assert [ask(process, line) for line in ("घरमें", "", "रामने")] == ["घर में", "", "राम ने"]
    process.stdout.close()
    process.stdin.write("घरमें\n".encode())
    assert process.wait(PATIENCE) == 141
    assert b"Error" not in process.stderr.read()


def test_each_record_is_answered_as_it_arrives_and_ctrl_c_ends_quietly(process):
    assert ask(process, '{"text": "घरमें"}') == '{"text": "घर में"}'
    assert ask(process, '{"text": "रामने"}') == '{"text": "राम ने"}'
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 130
    assert b"Traceback" not in process.stderr.read()
