"""Going through the import wizard as a browser would."""

from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile

from intake.models import ImportBatch
from tests.offices import text_of

REGISTER = (
    "vehicle,vehicle_type,size,fuel\n"
    "12가3456,passenger,medium,gasoline\n"
    "34나5678,passenger,medium,gasoline\n"
)


class _Fields(HTMLParser):
    """What a page's forms would post if nothing were touched."""

    def __init__(self):
        super().__init__()
        self.values, self.select = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and self.select and "selected" in attrs:
            self.values[self.select] = attrs["value"]
        elif tag == "input" and (attrs.get("type") != "checkbox" or "checked" in attrs):
            self.values[attrs["name"]] = attrs.get("value", "on" if "checked" in attrs else "")


class Wizard:
    def __init__(self, person, content, name="file.csv"):
        self.person, self.office = person, person.office
        content = content.encode() if isinstance(content, str) else content
        person.submit("imports", uploads=SimpleUploadedFile(name, content))
        self.office.work()
        with self.office.scope():
            self.pk = ImportBatch.objects.first().pk

    @property
    def batch(self):
        with self.office.scope():
            return ImportBatch.objects.get(pk=self.pk)

    @property
    def page(self):
        return text_of(self.person.open("upload", self.batch.upload))

    def send(self, route, *args, query="", **changes):
        url, fields = self.office.url(route, self.pk, *args) + query, _Fields()
        fields.feed(text_of(self.person.get(url)))
        changes = {name.replace("__", "-"): value for name, value in changes.items()}
        response = self.person.post(url, fields.values | changes)
        self.office.work()
        return response

    def confirm(self):
        assert self.batch.state == "ready", self.batch.problems
        self.person.submit("upload", self.batch.upload)
        self.office.work()
        assert self.batch.state == "saved", self.batch.problems
        return self


def stored(office, model, *fields):
    with office.scope():
        rows = model.objects.order_by("date" if hasattr(model, "date") else "pk", "pk")
        return list(rows.values_list(*fields, flat=len(fields) == 1))
