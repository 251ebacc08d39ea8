"""Inputs on which the fuzzer once crashed a reader."""

import subprocess
import sys
from pathlib import Path

FUZZ = Path(__file__).parents[2] / "scripts" / "reliability" / "fuzz.py"


def test_a_service_time_of_very_many_digits_is_refused():
    command = [sys.executable, FUZZ, "--reader", "time", "--first-seed", "250", "--inputs", "1"]
    assert "1 refused, 0 crashed" in subprocess.run(command, capture_output=True, text=True).stdout
