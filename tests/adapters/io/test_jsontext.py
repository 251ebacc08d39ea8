"""JSON as people and Windows save it."""

import json

import numpy as np
import pytest

from dockvrp import InputError
from dockvrp.adapters.io.jsontext import decode_json, encode_json
from dockvrp.adapters.io.limits import SizeLimits
from dockvrp.adapters.vroom.decoding import decode_problem

READERS = pytest.mark.parametrize("decode", [decode_json, decode_problem])


@READERS
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_gives_the_same_text(decode, encoding):
    assert decode('{"name": "Zoë 🚚"}\r\n'.encode(encoding)) == {"name": "Zoë 🚚"}


@READERS
@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \n", "is empty"),
        (b'{"jobs": [1', "it ends too early"),
        (b'{"jobs": [],\n "vehicles": [1,]}', "line 2, column 17, near '\"vehicles\": [1,]}'"),
        ('{"é": 1 2}'.encode(), "line 1, column 9,"),
        (b'{"speed": NaN}', "a number that is not finite at line 1, column 11"),
        ('{\n"name": "Zoë"}'.encode("cp1252"), "not Unicode text in line 2. Save it as UTF-8"),
        (b'{"a":' + b"[" * 100_000, "nested 100,001 levels deep; the limit is 64"),
    ],
    ids=["empty", "cut off", "comma", "accent", "NaN", "code page", "deep"],
)
def test_broken_text_is_refused_with_its_place(decode, data, words):
    with pytest.raises(InputError) as refused:
        decode(data)
    assert words in str(refused.value)


@READERS
@pytest.mark.parametrize("entry", [1, [], "a"])
def test_too_many_values_are_refused_before_they_are_built(decode, entry):
    with pytest.raises(InputError, match=r"about 10\d values; the limit is 50. Raise it with --max-values"):
        decode(json.dumps({"notes": [entry] * 101}).encode(), limits=SizeLimits(values=50))


def test_the_cells_of_a_matrix_do_not_count_as_values():
    text = json.dumps({"matrix": [[0] * 20] * 20}).encode()
    assert decode_problem(text, limits=SizeLimits(values=50))["matrix"].shape == (20, 20)


@READERS
@pytest.mark.parametrize("number", [b"1e999", b"9" * 5000], ids=["float", "integer"])
def test_a_number_too_large_to_read_is_left_for_validation_to_name(decode, number):
    assert decode(b'{"jobs": [{"id": 1, "service": %b}]}' % number) == {
        "jobs": [{"id": 1, "service": np.inf}]
    }


def test_brackets_inside_strings_are_not_nesting():
    value = {"path": "C:\\", "note": '"' + "[" * 100}
    assert decode_json(json.dumps(value).encode(), limits=SizeLimits(nesting=1)) == value


def test_a_raised_nesting_limit_still_ends_in_an_input_error():
    with pytest.raises(InputError, match="more deeply than Python can read"):
        decode_json(b"[" * 100_000 + b"]" * 100_000, limits=SizeLimits(nesting=10**6))


def test_arrays_are_written_as_lists_and_text_as_utf8():
    value = {"ë": np.arange(4, dtype=np.uint32).reshape(2, 2), "n": np.int64(5)}
    assert encode_json(value) == '{"ë":[[0,1],[2,3]],"n":5}'.encode()
