"""A build hook: compiles the catalogue, and puts the pages' files inside the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_RESOURCES = ("templates", "static", "examples/samples", "locale/ko/LC_MESSAGES")


class ResourcesHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        runpy.run_path(str(Path(self.root) / "locale" / "catalogue.py"))["compile_korean"]()
        if self.target_name == "wheel" and version != "editable":
            build_data["force_include"] |= {folder: f"config/{folder}" for folder in _RESOURCES}
