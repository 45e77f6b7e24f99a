"""A factor admin at work, through the pages."""

import html
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import User
from factors.models import Draft, Edition
from tests.offices import Person, text_of

CITED = "National table of 2026"


def fields_of(response):
    """What a browser would post from the page's last form."""
    form = text_of(response).rpartition('<form class="card"')[2]
    tags = (tag for tag in re.findall(r"<input[^>]*>", form) if 'type="checkbox"' not in tag)
    found = (dict(re.findall(r'([\w-]+)="([^"]*)"', tag)) for tag in tags)
    return {tag["name"]: html.unescape(tag.get("value", "")) for tag in found}


class Admin(Person):
    def __init__(self, name="tables"):
        super().__init__(User.objects.create_user(name, is_factor_admin=True))

    def copy(self, slug):
        self.post(reverse("edition-copy", args=[slug]))
        self.draft = Draft.objects.first()
        return self

    def at(self, route, query=""):
        return f"{reverse(route, args=[self.draft.pk])}?{query}"

    def grid(self, table, search=""):
        return fields_of(self.get(self.at("draft", f"table={table}&q={search}")))

    def save(self, table, fields):
        return self.post(self.at("draft", f"table={table}"), fields)

    def edit(self, table, row, **cells):
        fields = self.grid(table, row)
        number = next(k[3:] for k, value in fields.items() if k[:3] == "id-" and value == row)
        return self.save(table, fields | {f"{name}-{number}": v for name, v in cells.items()})

    def send(self, table, content, name="table.csv", mode="merge"):
        content = content.encode() if isinstance(content, str) else content
        values = {"file": SimpleUploadedFile(name, content), "mode": mode}
        return self.post(self.at("draft-upload", f"table={table}"), values)

    def rows(self, table):
        self.draft.refresh_from_db()
        return {row["id"]: row for row in self.draft.content.table(table).to_dicts()}

    def publish(self, reason=""):
        page = self.at("draft-publish")
        self.answer = self.post(page, fields_of(self.get(page)) | {"reason": reason})
        self.draft.refresh_from_db()
        return Edition.objects.filter(pk=self.draft.edition_id).first()


def revised_diesel(ncv="36", name="tables"):
    admin = Admin(name).copy("fuels-2022")
    admin.edit("fuels", "diesel", ncv_mj_per_unit=ncv, source=CITED)
    return admin
