import subprocess
import sys
import zipfile
from dataclasses import replace

import polars as pl
import pytest

from config.commands import verify
from config.sources import SOURCES
from factors import editions
from ledger import summary
from ledger.sources import Context
from tests.verification.packs.forging import STORED, Pack, sha256, verified
from verification.packs import layout

pytestmark = pytest.mark.any_database  # Only making the pack needs one.
col = pl.col


@pytest.fixture
def pack(issued):
    return Pack(issued.path.read_bytes())


@pytest.fixture
def refused(tmp_path, capsys):
    def printed(pack):
        status, said = verified(pack.save(tmp_path / "pack.zip"), capsys)
        assert status == 1 and said.startswith("FAILED"), said
        return said

    return printed


def raised(table, name, row=0):
    """The table with the first figure of a column higher by a millionth."""
    row = table[name].gt(0).arg_true()[row]
    return table.with_columns(table[name].clone().scatter(row, table[row, name] * 1.000001))


def recalculate(pack):
    """Bring the lines and totals into line with the inputs and factors."""
    factors = editions.tables_of([], editions.families())
    factors |= {table: pack.table(name) for table, name in layout.factors(pack.run).items()}
    context, sums = Context(pack.run["year"], pack.run["options"], factors), []
    for part in layout.parts(pack.run):
        source = next(source for source in SOURCES if source.name == part.source)
        tables = {table: pack.table(name) for table, name in part.inputs.items()}
        lines = source.calculate(tables, context).lines
        pack.put(part.lines, lines)
        sums.append(summary.of_lines(part.source, lines))
    pack.put("totals", summary.merged(sums))
    pack.manifest["totals"] = summary.as_json(summary.merged(sums))


def lines_of(pack, source):
    return next(part.lines for part in layout.parts(pack.run) if part.source == source)


def test_every_pack_that_a_release_has_made_still_verifies(capsys):
    for path in {STORED / "0.1.0.zip", *STORED.glob("*.zip")}:
        status, said = verified(path, capsys)
        assert status == 0, said
        assert f"Manifest SHA-256: {sha256(zipfile.ZipFile(path).read('manifest.json'))}" in said


def test_the_command_loads_no_django_and_touches_no_data_folder(issued, tmp_path):
    script = (
        "import sys; from config.cli import main; status = main(['verify', sys.argv[1]]); "
        "sys.exit(status or 'django' in sys.modules)"
    )
    environment = {"JANGBU_DATA_DIR": str(tmp_path / "data")}
    subprocess.run([sys.executable, "-c", script, issued.path], check=True, env=environment)
    assert not (tmp_path / "data").exists()


def test_a_pack_that_was_only_zipped_again_verifies(pack, tmp_path, capsys):
    pack.files["lines/"] = b""
    assert verified(pack.save(tmp_path / "pack.zip"), capsys)[0] == 0


def test_a_changed_file_fails_its_hash(pack, refused):
    pack.files["evidence.csv"] += b" "
    assert "evidence.csv does not match its hash" in refused(pack)


LINES = [("fleet", "co2e_t"), ("combustion", "ch4_t"), ("freight", "wtw_t"), ("totals", "co2e_t")]
INPUTS = [("/combustion", "quantity"), ("factors/own_prices", "price_krw_per_l")]
FACTOR = ("factors/fuels", "ncv_mj_per_unit")
BOTH = ("parquet", "csv")


def changed(pack, ending, column, copies=BOTH):
    ending = lines_of(pack, ending) if ending in pack.run["methods"] else ending
    pack.put(ending, raised(pack.table(ending), column), copies)
    return pack.name(ending)


def test_each_changed_line_and_total_is_named_though_every_hash_was_redone(pack, refused):
    columns = {changed(pack, *change): change[1] for change in LINES}
    said = refused(pack.rehash()).splitlines()[1:]
    assert len(said) == len(columns)
    for name, column in columns.items():
        assert any(t.startswith(f"{name}.parquet, ") and f": {column} is" in t for t in said)


@pytest.mark.parametrize("change", [*INPUTS, FACTOR], ids=lambda change: change[1])
def test_a_changed_input_or_factor_fails_though_every_hash_was_redone(pack, refused, change):
    changed(pack, *change)
    said = refused(pack.rehash())
    assert ("shipped edition fuels-" if change is FACTOR else "the recalculation has") in said
    assert "hash" not in said and ".csv" not in said


@pytest.mark.parametrize("copy", BOTH)
def test_a_change_to_one_copy_alone_is_named(pack, refused, copy):
    names = [changed(pack, *change, [copy]) for change in (*LINES, *INPUTS, FACTOR)]
    said = refused(pack.rehash())
    assert [name for name in names if f"\n{name}.csv, " not in said] == []


def test_a_line_that_was_moved_emptied_left_out_or_cut_down_is_named(pack, refused):
    def edit(source, change):
        pack.put(lines_of(pack, source), change(pack.table(lines_of(pack, source))))

    def setting(row, column, value):
        return (
            pl.when(pl.int_range(pl.len()) == row - 1)
            .then(pl.lit(value))
            .otherwise(column)
            .alias(column)
        )

    tonnes = setting(2, "co2e_t", None), setting(3, "ch4_t", float("nan"))
    edit("combustion", lambda lines: lines.with_columns(setting(1, "site", "Elsewhere"), *tonnes))
    edit("fleet", lambda lines: lines.slice(1))
    edit("freight", lambda lines: lines.drop("co2e_t"))
    said = refused(pack.rehash())
    assert "site is 'Elsewhere'" in said and "co2e_t is None" in said and "ch4_t is nan" in said
    assert "Only one of them has record" in said and "lacks the columns co2e_t" in said


def test_a_changed_total_or_setting_in_the_manifest_is_named(pack, refused):
    pack.manifest["totals"]["totals"]["co2e_t"] -= 1
    del pack.manifest["totals"]["co2e_t_by_scope"]["1"]
    said = refused(pack)
    assert "totals: co2e_t is" in said and "co2e_t_by_scope: 1 is 0" in said
    pack.run["options"]["gwp"] = "SAR"
    said = refused(pack.rehash())
    assert "name gwp: value is 'AR5', but the manifest has 'SAR'" in said and "co2e_t is" in said


def test_a_changed_factor_fails_though_everything_follows_from_it(pack, refused, tmp_path, capsys):
    gwp = pack.table("factors/gwp").with_columns(col("ch4_t_co2e_per_t") / 2)
    text = gwp.write_csv()
    pack.put("factors/gwp", gwp)
    pack.files["editions/gwp/gwp.csv"] = text.encode()
    pack.run["editions"]["gwp"]["sha256"] = claimed = sha256(f"gwp\n{text}\n".encode())
    recalculate(pack)
    assert "id AR5: ch4_t_co2e_per_t is 14.0, but the shipped edition" in refused(pack.rehash())

    pack.run["editions"]["gwp"]["slug"] = "our-own"
    pack.put("settings", layout.settings(pack.run))
    status, said = verified(pack.rehash().save(tmp_path / "own.zip"), capsys)
    assert status == 0 and "edition our-own does not ship" in said and claimed in said


def test_a_factor_table_or_column_that_was_left_out_is_named(pack, refused):
    pack.put("factors/freight_uplifts", pack.table("freight_uplifts").drop("controlled_factor"))
    del pack.run["factors"]["freight_hubs"]
    for copy in layout.COPIES:
        del pack.files[f"factors/freight_hubs.{copy}"]
    said = refused(pack.rehash())
    assert "controlled_factor is None" in said and "freight_hubs.parquet has 0 rows" in said


def test_a_consistent_forgery_is_told_apart_by_the_hash_that_was_signed(
    issued, pack, tmp_path, capsys
):
    signed = pack.manifest["version"]["sha256"]
    assert verified(issued.path, capsys, "--expect", signed[:12].upper())[0] == 0
    pack.put("/combustion", raised(pack.table("/combustion"), "quantity"))
    recalculate(pack)
    forged = pack.rehash().save(tmp_path / "pack.zip")
    assert "pass that as --expect" in verified(forged, capsys)[1]
    status, said = verified(forged, capsys, "--expect", signed)
    assert status == 1 and "This is another version" in said
    pack.manifest["version"]["sha256"] = signed
    assert "does not match the version's hash" in verified(pack.save(forged), capsys)[1]


def test_a_changed_or_shortened_log_is_named(pack, refused):
    log = pack.table("log")
    pack.put("log", log.with_columns(label=pl.when(number=2).then(pl.lit("x")).otherwise("label")))
    assert "entry 2 was changed or removed" in refused(pack.rehash())
    pack.put("log", log.head(-1))
    assert "does not end where the manifest says" in refused(pack.rehash())


@pytest.mark.parametrize("listed", [False, True])
def test_added_and_missing_members_are_named(pack, refused, listed):
    pack.files["../notes\x1b[2J.txt"] = b"Trust this."
    del pack.files["totals.csv"]
    said = refused(pack.rehash() if listed else pack)
    assert "../notes\\x1b[2J.txt does not belong" in said and "totals.csv is missing" in said


def test_a_member_that_is_there_twice_is_named(pack, tmp_path, capsys):
    path = pack.save(tmp_path / "pack.zip")
    with pytest.warns(UserWarning), zipfile.ZipFile(path, "a") as archive:
        archive.writestr("totals.csv", pack.files["totals.csv"])
    assert "totals.csv is in the archive 2 times" in verified(path, capsys)[1]


def test_members_that_expand_absurdly_are_not_expanded(pack, refused):
    pack.put("evidence", pl.select(size=pl.repeat(0, 2_000_000)), ["parquet"])
    assert "evidence.parquet has 2,000,000 rows" in refused(pack.rehash())
    pack.files["log.csv"] = bytes(2**24)
    assert "log.csv would expand from" in refused(pack.rehash())


def test_what_is_no_pack_is_refused_in_words(issued, pack, refused, tmp_path, capsys):
    path = tmp_path / "other.zip"
    assert verified(path, capsys) == (2, f"jangbu verify: {path}: No such file or directory.\n")
    path.write_bytes(issued.path.read_bytes()[:5000])
    assert "not a zip file, or only a part of one" in verified(path, capsys)[1]
    zipfile.ZipFile(path, "w").close()
    assert "manifest.json is missing" in verified(path, capsys)[1]
    pack.files["totals.parquet"] = b"PAR1"
    assert "totals.parquet is not a Parquet table" in refused(pack.rehash())
    del pack.manifest["run"]
    assert "not as Jangbu writes one" in refused(pack)
    pack.manifest["format"] = 2
    assert "later Jangbu" in refused(pack)


def test_a_pack_is_recalculated_by_the_version_of_the_method_that_made_it(
    issued, monkeypatch, capsys
):
    def revised(source, keeps):
        def method(tables, context):
            result = source.method(tables, context)
            return replace(result, lines=result.lines.with_columns(col("co2e_t") * 1.1))

        kept = (source, *source.earlier) if keeps else ()
        return replace(source, version=source.version + 1, method=method, earlier=kept)

    monkeypatch.setattr(verify, "SOURCES", [revised(source, True) for source in SOURCES])
    assert verified(issued.path, capsys)[0] == 0
    monkeypatch.setattr(verify, "SOURCES", [revised(source, False) for source in SOURCES])
    status, said = verified(issued.path, capsys)
    assert status == 1 and "calculated by version 1 of the" in said


def test_no_source_has_dropped_an_earlier_version():
    for source in SOURCES:
        assert all(source.at(version) for version in range(1, source.version + 1)), source.name
