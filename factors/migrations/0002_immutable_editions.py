"""The database itself refuses to change or delete a published edition.

SQLite drops a table's triggers when a migration remakes the table, which must then repeat this.
"""

from django.db import migrations

MESSAGE = "A published edition is immutable."
CREATE = {
    "sqlite": [
        f"CREATE TRIGGER factors_edition_no_{verb} BEFORE {verb} ON factors_edition "
        f"BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"
        for verb in ("update", "delete")
    ],
    "postgresql": [
        "CREATE FUNCTION factors_edition_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; END $$",
        "CREATE TRIGGER factors_edition_immutable BEFORE UPDATE OR DELETE ON factors_edition "
        "FOR EACH ROW EXECUTE FUNCTION factors_edition_refuse()",
    ],
}
DROP = {
    "sqlite": [f"DROP TRIGGER factors_edition_no_{verb}" for verb in ("update", "delete")],
    "postgresql": ["DROP FUNCTION factors_edition_refuse CASCADE"],
}


def executing(statements):
    def execute(apps, editor):
        for statement in statements[editor.connection.vendor]:
            editor.execute(statement, params=None)

    return execute


class Migration(migrations.Migration):
    dependencies = [("factors", "0001_initial")]
    operations = [migrations.RunPython(executing(CREATE), executing(DROP))]
