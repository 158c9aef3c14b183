"""The tests that press Ctrl-C can do so however the suite was started."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="only POSIX hands an ignored signal down")


def test_an_interrupt_reaches_a_test_and_its_child_process():
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    program = "import signal; signal.raise_signal(signal.SIGINT)"
    assert b"KeyboardInterrupt" in subprocess.run([sys.executable, "-c", program], capture_output=True).stderr


def test_it_does_so_in_a_shells_background_job():
    test = f"{__file__}::{test_an_interrupt_reaches_a_test_and_its_child_process.__name__}"
    result = subprocess.run(
        ["sh", "-c", '"$@" & wait $!', "sh", sys.executable, "-m", "pytest", "-p", "no:cacheprovider", test],
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
