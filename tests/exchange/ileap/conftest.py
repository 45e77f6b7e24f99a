import pytest

from tests.exchange.ileap.carriers import Customer, stock


@pytest.fixture
def hanbit(office):
    office.once(stock)
    return Customer("Hanbit")
