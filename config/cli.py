"""The `jangbu` command. A subcommand is imported only when it runs, so `calculate` starts fast."""

import argparse
import importlib
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"“{text}” is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def _between(low: int, high: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"“{text}” is not a number from {low} to {high}")
        return int(text)

    return number


def _hash(text: str) -> str:
    if not re.fullmatch("[0-9a-f]{12,64}", digits := text.strip().lower()):
        raise argparse.ArgumentTypeError(f"“{text}” is not 12 to 64 hexadecimal digits")
    return digits


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *args: object, **kwargs: object) -> None:
        from importlib.metadata import version

        print(f"jangbu {version('jangbu')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="jangbu", description="Greenhouse-gas accounting for Korea."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: str, summary: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=summary, description=summary)
        subparser.set_defaults(run=run)
        return subparser

    serve = command("serve", "serve.serve", "Migrate, then serve on 127.0.0.1 with a worker.")
    serve.add_argument(
        "--demo", action="store_true", help="add demo organisations and print their logins"
    )
    serve.add_argument("--port", type=_between(1, 65535), default=8000, metavar="N")

    calculate = command("calculate", "calculate.run", "Calculate files with the built-in factors.")
    calculate.add_argument("files", nargs="+", type=Path, metavar="FILE")
    calculate.add_argument(
        "--year",
        type=_between(1900, 2999),
        metavar="Y",
        help="only this year; also dates rows that state none",
    )
    calculate.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="a setting, such as gwp=AR6 or fleet_method=fuel",
    )
    calculate.add_argument(
        "--mapping",
        dest="mappings",
        action="append",
        default=[],
        type=Path,
        metavar="JSON",
        help="a saved mapping: columns, constants, settled values, date order, decimal mark, cards",
    )
    calculate.add_argument(
        "--overlap",
        choices=("correct", "supersede", "keep_both", "add_all"),
        default="correct",
        help="what a later file's rows do to an earlier one's for the same asset and date",
    )
    calculate.add_argument("--format", choices=("table", "json", "csv"), default="table")

    verify = command("verify", "verify.run", "Check an audit pack's hashes and recompute it.")
    verify.add_argument("pack", type=Path, metavar="PACK.zip")
    verify.add_argument(
        "--expect",
        type=_hash,
        metavar="HASH",
        help="the version's or the manifest's SHA-256, or at least its first 12 digits",
    )

    web = command(
        "web", "serve.web", "Serve pages only, for an installation with separate workers."
    )
    web.add_argument("--host", default="127.0.0.1")
    web.add_argument("--port", type=_between(1, 65535), default=8000, metavar="N")
    command("worker", "serve.worker", "Run a worker.")
    command("beat", "serve.beat", "Run the scheduler. An installation needs exactly one.")
    command("migrate", "serve.migrate", "Create or upgrade the database.")
    backup = command("backup", "keeping.backup", "Save the whole installation, even while it runs.")
    backup.add_argument("file", type=Path, metavar="FILE")
    restore = command("restore", "keeping.restore", "Load a backup into an empty installation.")
    restore.add_argument("file", type=Path, metavar="FILE")
    command("check-log", "accounts.check_log", "Check the hash chain of every audit log.")
    reset = command(
        "reset-password", "accounts.reset_password", "Print a link that sets a new password."
    )
    reset.add_argument("username")
    command(
        "reset-two-factor",
        "accounts.reset_two_factor",
        "Turn off someone's two-factor sign-in, for a lost device.",
    ).add_argument("username")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    call = _parser().parse_args(arguments)
    module, function = call.run.split(".")
    try:
        return getattr(importlib.import_module(f"config.commands.{module}"), function)(call)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
