"""`jangbu calculate`: files in, figures out, with no server and no database."""

import argparse
import filecmp
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from config.commands.calculate.calculating import calculate, resolved
from config.commands.calculate.printing import FORMATS
from intake.messages import Refusal
from intake.reading import load_mappings

WRONG_CALL = 2


def _report(problem: Mapping[str, Any], severity: str) -> None:
    place = [
        problem["file"],
        problem.get("worksheet"),
        problem["row"] and f"row {problem['row']}",
        problem["column"],
    ]
    print(f"{', '.join(filter(None, place))}: {severity}: {problem['message']}", file=sys.stderr)


def _wrong_call(paths: list[Path]) -> str:
    for position, path in enumerate(paths):
        if not path.is_file():
            return f"{path} is not a file."
        for earlier in paths[:position]:
            if filecmp.cmp(earlier, path, shallow=False):
                return f"{path} is the same as {earlier}, and would be counted twice."
    return ""


def run(call: argparse.Namespace) -> int:
    try:
        mistake = _wrong_call(call.files)
        chosen = dict(call.settings)
        settings = resolved(chosen)
        mappings = [each for path in call.mappings for each in load_mappings(path.read_bytes())]
    except (Refusal, OSError) as error:
        mistake = str(error)
    if mistake:
        print(f"jangbu calculate: {mistake}", file=sys.stderr)
        return WRONG_CALL
    for name in (name for name in chosen if settings[name].casefold() != chosen[name].casefold()):
        print(f"K-ETS requires {name}={settings[name]}, which was used.", file=sys.stderr)
    outcome = calculate(call.files, call.year, chosen, mappings, call.overlap)
    for problem in outcome.problems:
        _report(problem, "error")
    for warning in outcome.warnings:
        _report(warning, "warning")
    if outcome.other_years:
        print(f"Records outside {call.year}, left out: {outcome.other_years:,}.", file=sys.stderr)
    sys.stdout.buffer.write(FORMATS[call.format](outcome).encode())
    sys.stdout.flush()
    return 1 if outcome.problems else 0
