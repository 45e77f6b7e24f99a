"""Changing a pack as a forger would, who knows its format and can redo every hash."""

import hashlib
import io
import json
import zipfile
from pathlib import Path

import polars as pl

from accounts import exact_csv
from config.cli import main
from verification.packs import layout

STORED = Path(__file__).parent / "stored"


def sha256(content):
    return hashlib.sha256(content).hexdigest()


class Pack:
    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.manifest = json.loads(self.files.pop("manifest.json"))
        self.run = self.manifest["run"]

    def name(self, ending):
        return next(n for n in self.files if n.endswith(f"{ending}.parquet"))[: -len(".parquet")]

    def table(self, ending):
        return pl.read_parquet(self.files[f"{self.name(ending)}.parquet"])

    def put(self, ending, table, copies=("parquet", "csv")):
        parquet, name = io.BytesIO(), self.name(ending)
        table.write_parquet(parquet)
        for copy in copies:
            content = parquet.getvalue() if copy == "parquet" else exact_csv.written(table)
            self.files[f"{name}.{copy}"] = content

    def rehash(self):
        def of(name):
            return sha256(self.files[f"{name}.parquet"])

        self.run["factors"] |= {table: of(n) for table, n in layout.factors(self.run).items()}
        for part, hashed in zip(layout.parts(self.run), self.run["parts"], strict=True):
            hashed["inputs"] = {table: of(name) for table, name in part.inputs.items()}
            hashed |= {"lines": of(part.lines), "problems": of(part.problems)}
        run = json.dumps(self.run, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        self.manifest["version"]["sha256"] = sha256(run.encode())
        self.manifest["files"] = {
            name: {"sha256": sha256(content), "size": len(content)}
            for name, content in self.files.items()
        }
        return self

    def save(self, path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self.files.items():
                archive.writestr(name, content)
            archive.writestr("manifest.json", json.dumps(self.manifest))
        return path


def verified(path, capsys, *arguments):
    """The command's exit status, and what it printed."""
    status = main(["verify", str(path), *arguments])
    printed = capsys.readouterr()
    return status, printed.out + printed.err
