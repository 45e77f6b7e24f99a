"""Short ways to declare a sheet's columns. `headers` are the other names that files give one."""

from dataclasses import replace

from intake.sheets import Column, Kind, Vocabulary


def text(name: str, label: str, *headers: str) -> Column:
    return Column(name, label, headers=headers)


def number(name: str, label: str, unit: str, *headers: str) -> Column:
    return Column(name, label, Kind.NUMBER, headers, unit=unit)


def figure(name: str, label: str, unit: str, *headers: str) -> Column:
    """A number that adds up over rows and months."""
    return replace(number(name, label, unit, *headers), summed=True)


def choice(name: str, label: str, vocabulary: Vocabulary, *headers: str) -> Column:
    return Column(name, label, Kind.CHOICE, headers, vocabulary)


def required(column: Column) -> Column:
    return replace(column, required=True)
