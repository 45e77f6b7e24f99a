from intake.models import ImportBatch
from tests.permissions.matrix import AUDITORS, EDITORS, FORM, MEMBERS, POST, Route, thing

ROUTES = {
    "imports": Route(EDITORS, methods=FORM),
    "upload": Route(EDITORS, (thing("upload"),), FORM),
    "import-file": Route(AUDITORS, (thing("batch"),)),
    "import-template": Route(MEMBERS, ("fleet",)),
    "api-imports": Route(EDITORS, methods=POST),
}


def populate(office, things):
    rows = f"date,site,fuel,quantity,unit\n2025-05,{things.near_site},diesel,5,L\n"
    things.job = things.people["limited"].upload(rows, f"{things.mark}.csv")["id"]
    batch = ImportBatch.objects.get()
    things.batch, things.upload = batch.pk, batch.upload
    office.manager.upload(
        rows.replace(things.near_site.name, things.far_site.name), f"{things.far_mark}.csv"
    )
