"""The Korean catalogue: one `.po` file an app, compiled into one `.mo`. It needs no gettext.

`python locale/catalogue.py` compiles. With `update`, it first adds the code's new messages to the
app's file and drops those that are gone. A message belongs to the lowest app that uses it.
One that counts has two English forms and a single Korean one.
"""

import io
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from babel.messages import Catalog, extract, mofile, pofile

ROOT = Path(__file__).parent.parent
KOREAN = ROOT / "locale" / "ko"
APPS = (
    *("accounts", "jobs", "intake", "factors", "ledger", "combustion", "fleet"),
    *("regional", "logistics", "verification", "exchange", "reports", "keeping", "api", "config"),
)
KEYWORDS = dict.fromkeys(("_", "N_", "gettext", "gettext_lazy", "gettext_noop")) | {
    "ngettext": (1, 2)
}

Id = str | tuple[str, ...]
"""A message, or its singular and plural."""


def _id(message: str | Sequence[str]) -> Id:
    return message if isinstance(message, str) else tuple(message)


def forms(message: str | Sequence[str]) -> Sequence[str]:
    return [message] if isinstance(message, str) else message


def translations() -> dict[Id, str]:
    known: dict[Id, str] = {}
    for path in sorted(KOREAN.glob("*.po")):
        with path.open("rb") as file:
            for message in pofile.read_po(file):
                if message.id and (korean := forms(message.string or "")[0]):
                    known[_id(message.id)] = korean
    return known


def _in_python(source: str) -> Iterator[Id]:
    for _, message, *_ in extract.extract("python", io.BytesIO(source.encode()), KEYWORDS):
        yield _id(message)


def _in_template(path: Path) -> Iterator[Id]:
    from django.utils.translation.template import templatize

    code = templatize(path.read_text(encoding="utf-8"))
    return _in_python("\n".join(line.strip() for line in code.splitlines()))


def messages() -> dict[Id, str]:
    """Each message in the code and the templates, with the app that it belongs to."""
    owners: dict[Id, str] = {}
    templates = [path for path in sorted((ROOT / "templates").rglob("*")) if path.is_file()]
    for app in APPS:
        for path in sorted((ROOT / app).rglob("*.py")):
            for message in _in_python(path.read_text(encoding="utf-8")):
                owners.setdefault(message, app)
        for path in templates:
            folder = path.relative_to(ROOT / "templates").parts[0]
            if (folder if folder in APPS else APPS[0]) == app:
                for message in _in_template(path):
                    owners.setdefault(message, app)
    return owners


def _catalogue(entries: dict[Id, str]) -> Catalog:
    catalogue = Catalog("ko", project="Jangbu", fuzzy=False)
    for message, korean in entries.items():
        catalogue.add(message, korean if isinstance(message, str) else (korean,)).flags.clear()
    return catalogue


def update() -> None:
    known, owners = translations(), messages()
    for app in set(owners.values()):
        own = {
            m: known.get(m, "")
            for m in sorted(owners, key=lambda m: forms(m)[0])
            if owners[m] == app
        }
        with (KOREAN / f"{app}.po").open("wb") as file:
            pofile.write_po(file, _catalogue(own), width=0, omit_header=True, no_location=True)
    print(f"Messages with no Korean yet: {len(owners.keys() - known.keys())}")


def compile_korean() -> None:
    target = KOREAN / "LC_MESSAGES" / "django.mo"
    target.parent.mkdir(exist_ok=True)
    with target.open("wb") as file:
        mofile.write_mo(file, _catalogue(translations()))


if __name__ == "__main__":
    if sys.argv[1:] == ["update"]:
        update()
    compile_korean()
