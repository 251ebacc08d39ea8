import pytest

from tests.server import routing


@pytest.fixture(scope="module")
def router():
    with routing() as running:
        yield running
