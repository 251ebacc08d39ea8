"""Inputs on which the fuzzer once crashed a reader."""

import pytest

from dockvrp import InputError
from scripts.reliability import fuzz


def test_a_service_time_of_very_many_digits_is_refused(tmp_path):
    (tmp_path / "orders.csv").write_text(f"Latitude,Longitude,Pallets,Service\n52.1,5.1,1,{'9' * 30}\n")
    with pytest.raises(InputError, match="Service"):
        fuzz.import_sheet(tmp_path, tmp_path / "orders.csv")
