from intake.models import ImportBatch, SavedMapping
from tests.permissions.matrix import (
    AUDITORS,
    EDITORS,
    FORM,
    MEMBERS,
    POST,
    UNLIMITED_EDITORS,
    Route,
    thing,
)

ROUTES = {
    "imports": Route(EDITORS, methods=FORM),
    "samples-try": Route(UNLIMITED_EDITORS, methods=POST),
    "samples-remove": Route(UNLIMITED_EDITORS, methods=POST),
    "upload": Route(EDITORS, (thing("upload"),), FORM),
    "import-file": Route(AUDITORS, (thing("batch"),)),
    "import-row": Route(AUDITORS, (thing("batch"), 2)),
    "import-mapping": Route(EDITORS, (thing("batch"), 1), FORM),
    "import-rows": Route(EDITORS, (thing("batch"), 1), FORM),
    "import-overlap": Route(EDITORS, (thing("batch"),), POST),
    "import-undo": Route(EDITORS, (thing("batch"),), FORM),
    "saved-mapping": Route(UNLIMITED_EDITORS, (thing("mapping"),), FORM),
    "import-template": Route(MEMBERS, ("fleet",)),
    "api-imports": Route(EDITORS, methods=POST),
}


def populate(office, things):
    rows = f"date,site,fuel,quantity,unit\n2025-05,{things.near_site},diesel,5,L\n"
    things.job = things.people["limited"].upload(rows, f"{things.mark}.csv")["id"]
    batch = ImportBatch.objects.get()
    things.batch, things.upload = batch.pk, batch.upload
    things.mapping = SavedMapping.objects.create(layout="x", name=things.far_mark, mapping={}).pk
    office.manager.upload(
        rows.replace(things.near_site.name, things.far_site.name), f"{things.far_mark}.csv"
    )
