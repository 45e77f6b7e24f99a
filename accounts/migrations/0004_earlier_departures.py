"""Those who were removed before departures were kept are known from the audit log."""

from django.db import migrations


def record(apps, editor):
    def rows(name):
        return apps.get_model("accounts", name)._base_manager.using(editor.connection.alias)

    for entry in rows("AuditEntry").filter(model="accounts.membership", action="deleted").order_by("at"):
        user = rows("User").filter(username=entry.label).first()
        who = {"user": user, "organisation_id": entry.organisation_id}
        if user and not rows("Membership").filter(**who).exists():
            rows("Departure").update_or_create(**who, defaults={"at": entry.at})


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_two_factor_and_departures")]
    operations = [migrations.RunPython(record, migrations.RunPython.noop)]
