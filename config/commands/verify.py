"""`jangbu verify`: an audit pack's hashes and arithmetic, with no server and no database."""

import argparse
import sys

from config.sources import SOURCES
from intake.figures import fixed
from verification.packs.checking import Verdict, check


def _say(text: str) -> None:
    """A pack's own text must not be able to move the cursor or forge a line of the verdict."""
    print("".join(each if each.isprintable() else repr(each)[1:-1] for each in text))


def _passed(verdict: Verdict, anchored: bool) -> list[str]:
    manifest = verdict.manifest
    run, version = manifest["run"], manifest["version"]
    total = fixed(manifest["totals"]["totals"]["co2e_t"], 3)
    said = [
        f"OK: {run['organisation']}, {run['year']}, version {version['number']}",
        f"{len(manifest['files']):,} files match their hashes.",
        f"{verdict.lines:,} lines were recomputed, and come to {total} t CO2e.",
        f"Manifest SHA-256: {verdict.sha256}",
        f"Version SHA-256:  {version['sha256']}",
        f"Log SHA-256:      {manifest['log']['sha256']}",
    ]
    said += [
        f"Note: the edition {slug} does not ship with this release, so its factors were not "
        f"compared with any. Review them. Its SHA-256 is {sha256}."
        for slug, sha256 in verdict.unshipped.items()
    ]
    if not anchored:
        said.append(
            "Note: to know that this is the version that was signed off, compare the version's "
            "hash with the one you were given, or pass that as --expect."
        )
    return said


def run(call: argparse.Namespace) -> int:
    try:
        verdict = check(call.pack, SOURCES)
    except OSError as error:
        print(f"jangbu verify: {call.pack}: {error.strerror}.", file=sys.stderr)
        return 2
    found = verdict.differences
    if call.expect and not found:
        version = verdict.manifest["version"]["sha256"]
        if not any(known.startswith(call.expect) for known in (version, verdict.sha256)):
            found = [f"This is another version: its hash is {version}, not {call.expect}."]
    said = [f"FAILED: {call.pack}", *found] if found else _passed(verdict, bool(call.expect))
    for text in said:
        _say(text)
    return 1 if found else 0
