from django.core.files.base import ContentFile

from regional import importing, services
from regional.models import Study, StudyFile
from tests.permissions.matrix import (
    AUDITORS,
    FORM,
    MANAGERS,
    MEMBERS,
    POST,
    UNLIMITED,
    UNLIMITED_EDITORS,
    Route,
    resource,
    thing,
)

STUDY = (thing("study"),)
PAGES = ("", "-steps", "-lines", "-years", "-tables", "-versions")
ROUTES = {
    **resource("study", view=UNLIMITED, edit=UNLIMITED_EDITORS),
    **{f"study{page}": Route(UNLIMITED, STUDY) for page in PAGES},
    "study-line": Route(UNLIMITED, (*STUDY, 1)),
    "study-document": Route(UNLIMITED, (*STUDY, "tables")),
    "study-table": Route(UNLIMITED, (*STUDY, "speeds")),
    "study-table-save": Route(UNLIMITED_EDITORS, (*STUDY, "speeds"), FORM),
    "study-upload": Route(UNLIMITED_EDITORS, STUDY, FORM),
    "study-import": Route(UNLIMITED_EDITORS, (*STUDY, thing("study_import"))),
    "study-file": Route(AUDITORS, (*STUDY, thing("study_file"))),
    "study-example": Route(UNLIMITED_EDITORS, methods=POST),
    "study-recalculate": Route(UNLIMITED_EDITORS, STUDY, POST),
    "study-suggestions": Route(UNLIMITED_EDITORS, STUDY, POST),
    "study-freeze": Route(MANAGERS, STUDY, FORM),
    "study-reopen": Route(MANAGERS, STUDY, POST),
    "api-mileage": Route(MEMBERS, methods=POST),
}


def populate(office, things):
    study = services.create(Study(region=f"{things.mark} town", year=2025, area_km2=100))
    speeds = ContentFile(b"speed_class,speed_kmh\nnational,50\n", f"{things.mark}.csv")
    things.study, things.study_import = study.pk, importing.receive(study, [speeds]).pk
    things.study_file = StudyFile.objects.get().pk
