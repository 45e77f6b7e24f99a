"""Where the tables lie: ours, and those that other packages ship."""

import csv
from importlib.util import find_spec
from pathlib import Path


def shipped(package: str, name: str) -> Path:
    """A package's data file. The package is not imported, which can take longer than the work."""
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise ModuleNotFoundError(f"Distances need the package {package}.", name=package)
    return Path(next(iter(spec.submodule_search_locations)), name)


def table(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
