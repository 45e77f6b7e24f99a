import pytest

from tests.exchange.ileap.carriers import Customer, stock


@pytest.fixture
def hanbit(office):
    stock(office)
    return Customer("Hanbit")
