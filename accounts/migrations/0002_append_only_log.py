"""The database refuses to change or remove a logged entry, except to chain it, once."""

from django.db import migrations

CONTENT = (
    *("id", "organisation_id", "at", "actor_id", "actor_name", "action"),
    *("model", "object_id", "label", "before", "after"),
)
REFUSAL = "The audit log is append-only."


def rewrites(differs):
    changed = (f'NEW."{name}" {differs} OLD."{name}"' for name in CONTENT)
    return " OR ".join(("OLD.number IS NOT NULL", "NEW.number IS NULL", *changed))


GUARDS = {
    "sqlite": [
        f"""CREATE TRIGGER audit_log_{name} BEFORE {event} ON accounts_auditentry WHEN {condition}
            BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"""
        for name, event, condition in (
            ("unchanged", "UPDATE", rewrites("IS NOT")),
            ("kept", "DELETE", "1"),
            # REPLACE removes the row in its way without firing the trigger on DELETE.
            (
                "not_replaced",
                "INSERT",
                """EXISTS (SELECT 1 FROM accounts_auditentry WHERE id = NEW.id
                   OR organisation_id = NEW.organisation_id AND number = NEW.number)""",
            ),
        )
    ],
    "postgresql": [
        f"""CREATE FUNCTION audit_log_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$""",
        f"""CREATE TRIGGER audit_log_unchanged BEFORE UPDATE ON accounts_auditentry FOR EACH ROW
            WHEN ({rewrites("IS DISTINCT FROM")}) EXECUTE FUNCTION audit_log_refuse()""",
        """CREATE TRIGGER audit_log_kept BEFORE DELETE OR TRUNCATE ON accounts_auditentry
           EXECUTE FUNCTION audit_log_refuse()""",
    ],
}
REMOVALS = {
    "sqlite": [f"DROP TRIGGER audit_log_{name}" for name in ("unchanged", "kept", "not_replaced")],
    "postgresql": ["DROP FUNCTION audit_log_refuse CASCADE"],
}


def running(statements):
    def run(apps, editor):
        for statement in statements[editor.connection.vendor]:
            editor.execute(statement, params=None)

    return run


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunPython(running(GUARDS), running(REMOVALS))]
