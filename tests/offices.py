"""An organisation to test in, with people who use its pages and API."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django_scopes import scope

from accounts.models import ApiToken, Membership, Organisation, Role, User
from jobs import services as jobs

PASSWORD = "a long test password"


class Person(Client):
    """Signed in on the pages, and with a token for the API. Reads English."""

    def __init__(self, user=None, office=None):
        headers = {"Accept-Language": "en"}
        if user:
            headers["Authorization"] = f"Bearer {ApiToken(user=user, name='test').issue()}"
        super().__init__(headers=headers)
        self.user, self.office = user, office
        if user:
            self.force_login(user)

    def open(self, route, *args, **query):
        return self.get(self.office.url(route, *args), query)

    def submit(self, route, *args, **values):
        return self.post(self.office.url(route, *args), values)

    def upload(self, content, name="file.csv", **options):
        """Import through the API, do the work, and return the job as the API gives it."""
        content = content.encode() if isinstance(content, str) else content
        job = self.submit("api-imports", file=SimpleUploadedFile(name, content), **options).json()[
            "job"
        ]
        self.office.work()
        return self.get(reverse("api-job", args=[job])).json()

    def year(self, year):
        """The year's figures, once the workers have caught up."""
        self.office.work()
        return self.open("api-year", year).json()


class Office:
    replays = None

    def __init__(self, slug):
        self.organisation = Organisation.objects.create(slug=slug, name=f"{slug} Ltd")
        self.manager = self.hire(Role.MANAGER)

    def scope(self):
        return scope(organisation=self.organisation)

    def url(self, route, *args):
        return reverse(route, args=[self.organisation.slug, *args])

    def hire(self, role, sites=()):
        name = f"{self.organisation.slug}-{role}-{User.objects.count()}"
        user = User.objects.create_user(name, f"{name}@example.org", PASSWORD)
        with self.scope():
            Membership.objects.create(user=user, role=role, limited=bool(sites)).sites.set(sites)
        return Person(user, self)

    def work(self):
        with self.scope():
            jobs.run_waiting()

    def once(self, step, *arguments):
        """`step(self, *arguments)`, or what it left in another test. See `tests.replaying`."""
        return self.replays.take(step, arguments) if self.replays else step(self, *arguments)

    def given(self, content, name="file.csv"):
        """Import a file that the test only starts from."""
        self.once(_imported, content, name)


def _imported(office, content, name):
    job = office.manager.upload(content, name)
    assert job["state"] == "done", job


def content_of(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def text_of(response):
    return content_of(response).decode(errors="replace")
