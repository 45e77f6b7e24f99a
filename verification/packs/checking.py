"""Checking a pack. Hashes show damage; recalculating shows a change whose hashes were redone."""

import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Final

import polars as pl

from accounts import exact_csv, hashing
from factors import editions
from intake import problems
from ledger import options, summary
from ledger.sources import Context, Source
from verification.packs import layout
from verification.packs.archive import Reader, UnreadableError, sha256
from verification.packs.differences import Comparison, of_totals

_RECALCULATION: Final = "the recalculation"
_IN_EVERY_FORMAT: Final = ("site", "scope", "co2_t", "ch4_t", "n2o_t", "co2e_t")
"""Columns that lines and totals have always had. Leaving them out would escape the comparison."""


@dataclass
class Verdict:
    differences: list[str] = field(default_factory=list)
    manifest: dict[str, Any] = field(default_factory=dict)
    sha256: str = ""
    """Of the manifest."""
    lines: int = 0
    unshipped: dict[str, str] = field(default_factory=dict)
    """The hash of each edition that this release does not ship, by its slug."""


def _hashes(pack: Reader) -> Iterator[str]:
    run, files = pack.manifest["run"], pack.manifest["files"]
    for name, listed in files.items():
        content = pack.read(name)
        if {"sha256": sha256(content), "size": len(content)} != listed:
            yield f"{name} does not match its hash in the manifest."
    for name, hashed in layout.of_run(run).items():
        if files[f"{name}.parquet"]["sha256"] != hashed:
            yield f"{name}.parquet is not the file that the version was submitted with."
    if sha256(hashing.canonical(run).encode()) != pack.manifest["version"]["sha256"]:
        yield "manifest.json: the run does not match the version's hash."


def _copies(pack: Reader) -> Iterator[str]:
    for name in (*layout.OWN_TABLES, *layout.of_run(pack.manifest["run"])):
        table = pack.table(name)
        try:
            copy = exact_csv.read(pack.read(f"{name}.csv"), table.schema)
        except pl.exceptions.PolarsError as error:
            yield f"{name}.csv cannot be read as its Parquet copy: {str(error).splitlines()[0]}"
            continue
        if copy.columns != table.columns:
            yield f"{name}.csv does not have the columns of its Parquet copy."
        else:
            yield from Comparison(f"{name}.csv", "its Parquet copy", exact=True).of(copy, table)


def _settings(pack: Reader) -> Iterator[str]:
    stated, right = pack.table(layout.SETTINGS), layout.settings(pack.manifest["run"])
    yield from Comparison("settings.parquet", "the manifest").of(stated, right, ["name"])


def _log(pack: Reader) -> Iterator[str]:
    def link(entry: dict[str, Any]) -> tuple[int, str, str]:
        withheld = all(entry[name] is None for name in hashing.FIELDS if name != "number")
        sound = withheld or hashing.digest(entry) == entry["digest"]
        return entry["number"], entry["digest"] if sound else "", entry["sha256"]

    checked = hashing.check(map(link, pack.table(layout.LOG).iter_rows(named=True)))
    if checked.broken_at:
        yield f"log.parquet: entry {checked.broken_at:,} was changed or removed."
    elif {"entries": checked.entries, "sha256": checked.head} != pack.manifest["log"]:
        yield "log.parquet does not end where the manifest says."


def _published(pack: Reader, family: str) -> editions.Edition:
    """The edition that the pack holds, under the slug that it claims."""
    names = pack.manifest["edition_tables"][family]
    tables = {name: pack.read(layout.edition_member(family, name)).decode() for name in names}
    slug = pack.manifest["run"]["editions"][family]["slug"]
    return editions.Edition(slug, family, {}, {}, "", None, None, tables)


def _editions(pack: Reader, context: Context, verdict: Verdict) -> Iterator[str]:
    """The tables as the method gets them, so that leaving out one, or a column, shows too."""
    run, shipped = pack.manifest["run"], {each.slug: each for each in editions.shipped()}
    for family, claimed in run["editions"].items():
        edition = _published(pack, family)
        witness = f"the edition {edition.slug}"
        if edition.sha256 != claimed["sha256"]:
            yield f"editions/{family} does not match the hash of {witness}."
        if edition.slug in shipped:
            if shipped[edition.slug].sha256 != edition.sha256:
                yield f"editions/{family} is not {witness} as Jangbu ships it."
            edition, witness = shipped[edition.slug], f"the shipped edition {edition.slug}"
        else:
            verdict.unshipped[edition.slug] = edition.sha256
        for table, right in editions.tables_of([edition], [family]).items():
            comparison = Comparison(f"factors/{table}.parquet", witness, exact=True)
            yield from comparison.of(context.factors[table], right)


def _widened(table: pl.DataFrame, empty: pl.DataFrame | None) -> pl.DataFrame:
    """With the columns that releases after the pack's have added, empty."""
    return table if empty is None else pl.concat([empty, table], how="diagonal_relaxed")


def _context(pack: Reader) -> Context:
    run, factors = pack.manifest["run"], editions.tables_of([], editions.families())
    for table, name in layout.factors(run).items():
        factors[table] = _widened(pack.table(name), factors.get(table))
    return Context(run["year"], run["options"], factors)


def _settled(context: Context, source: Source) -> Context:
    """A setting that is newer than the pack takes its default."""
    known = {option.name for option in source.options}
    chosen = {name: value for name, value in context.options.items() if name in known}
    return replace(context, options={**options.resolve(source.options, chosen), **context.options})


def _as_submitted(pack: Reader, name: str, sources: Sequence[Source]) -> Source:
    version = pack.manifest["run"]["methods"][name]
    for source in sources:
        if source.name == name and (found := source.at(version)):
            return found
    raise UnreadableError(
        f"The pack was calculated by version {version} of the {name} method, which this release "
        "does not have. Check it with a later Jangbu."
    )


def _recalculated(
    pack: Reader, part: layout.Part, source: Source, context: Context
) -> tuple[pl.DataFrame, list[str]]:
    tables = {sheet.name: sheet.frame() for sheet in source.sheets}
    for table, name in part.inputs.items():
        tables[table] = _widened(pack.table(name), tables.get(table))
    result = source.calculate(tables, _settled(context, source))

    def stopping(found: pl.DataFrame) -> pl.DataFrame:
        # Warnings and their wording move no figure, and so may change without a new version.
        return found.filter(problems.STOPS).select("sheet", "record").sort(pl.all())

    return result.lines, [
        *_against_recalculation(part.lines, pack.table(part.lines), result.lines, ["record"]),
        *Comparison(f"{part.problems}.parquet", _RECALCULATION).of(
            stopping(pack.table(part.problems)), stopping(result.problems)
        ),
    ]


def _against_recalculation(
    name: str, stated: pl.DataFrame, right: pl.DataFrame, key: list[str]
) -> list[str]:
    if lacking := [column for column in (*key, *_IN_EVERY_FORMAT) if column not in stated.columns]:
        return [f"{name}.parquet lacks the columns {', '.join(lacking)}."]
    return Comparison(f"{name}.parquet", _RECALCULATION).of(stated, right, key)


def _arithmetic(
    pack: Reader, context: Context, sources: Sequence[Source], verdict: Verdict
) -> Iterator[str]:
    sums = []
    for part in layout.parts(pack.manifest["run"]):
        source = _as_submitted(pack, part.source, sources)
        lines, found = _recalculated(pack, part, source, context)
        yield from found
        verdict.lines += lines.height
        sums.append(summary.of_lines(part.source, lines))
    stated, right = pack.table(layout.TOTALS), summary.merged(sums)
    dimensions = [name for name in summary.DIMENSIONS if name in stated.columns]
    stated = stated.sort(dimensions, nulls_last=True)
    key = ["source", "site", "fuel", "month"]
    yield from _against_recalculation(layout.TOTALS, stated, summary.by(right, *dimensions), key)
    yield from of_totals(pack.manifest["totals"], summary.as_json(right))


def _differences(pack: Reader, sources: Sequence[Source], verdict: Verdict) -> Iterator[str]:
    for of_files in (_hashes, _copies, _settings, _log):
        yield from of_files(pack)
    context = _context(pack)
    yield from _editions(pack, context, verdict)
    yield from _arithmetic(pack, context, sources, verdict)


def check(path: Path, sources: Sequence[Source]) -> Verdict:
    verdict = Verdict()
    with path.open("rb") as file:
        try:
            pack = Reader(zipfile.ZipFile(file), path.stat().st_size)
            verdict.manifest, verdict.sha256 = pack.manifest, pack.sha256
            verdict.differences.extend(_differences(pack, sources, verdict))
        except UnreadableError as error:
            verdict.differences.extend(error.args)
        except zipfile.BadZipFile:
            verdict.differences.append("This is not a zip file, or only a part of one.")
        except (Exception, pl.exceptions.PanicException) as error:
            # A pack that Jangbu made raises nothing, so whatever is raised fails the pack.
            verdict.differences.append(
                f"The pack is not as Jangbu writes one: {type(error).__name__}: {error}"
            )
    return verdict
