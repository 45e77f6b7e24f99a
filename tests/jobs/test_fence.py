"""An attempt that another has superseded writes nothing more, however it tries."""

from django.db import connection, transaction

from accounts.models import Department
from jobs import services
from jobs.models import Document, Job
from tests.offices import Office


def in_a_transaction():
    with transaction.atomic():
        Department.objects.create(name="Sales")


WRITES = [
    in_a_transaction,
    lambda: Document.objects.create(slot="new", key="new"),
    lambda: Document.objects.update(slot="changed"),
    lambda: Document.objects.all().delete(),
]


def test_only_the_current_attempt_commits(transactional_db, monkeypatch):
    def handle(job):
        if job.params["superseded"]:
            # Past Django, as another worker's claim would be.
            connection.connection.execute("UPDATE jobs_job SET attempts = attempts + 1")
        WRITES[job.params["write"]]()

    def stored():
        return list(Document.objects.values_list("slot")), Department.objects.count()

    monkeypatch.setattr(services, "KINDS", {})
    kind = services.kind("test.write", "Writing")(handle)
    with Office("acme").scope():
        Document.objects.create(slot="old", key="old")
        for write in range(len(WRITES)):
            for superseded in (True, False):
                before = stored()
                job = kind.enqueue(f"{write}{superseded}", write=write, superseded=superseded)
                services.run(job.pk)
                assert (stored() == before) == superseded
                assert Job.objects.get(pk=job.pk).state == ("running" if superseded else "done")
