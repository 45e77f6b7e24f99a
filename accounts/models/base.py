"""What other models are built on: belonging to one organisation, and logging every change."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar, Self

from django.apps import apps
from django.conf import settings
from django.db import connection, models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_scopes import ScopedManager, ScopeError, get_scope

from accounts import audit, hashing, wording

if TYPE_CHECKING:
    from accounts.models.organisations import Organisation

Values = dict[str, Any]


def current_organisation() -> "Organisation":
    organisation = get_scope().get("organisation")
    if organisation is None:
        raise ScopeError("This needs an organisation's scope.")
    return organisation


class TenantModel(models.Model):
    """Raises when it is queried outside an organisation's scope, and is saved into that scope."""

    organisation = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, related_name="+", editable=False
    )

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="organisation")

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        organisation = current_organisation()
        if self.organisation_id is None:
            self.organisation = organisation
        elif self.organisation_id != organisation.pk:
            raise ScopeError(f"{self._meta.label} {self.pk} belongs to another organisation.")
        super().save(*args, **kwargs)

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        """The rows that someone limited to these sites may see."""
        return models.Q()

    @classmethod
    def labels(cls, rows: models.QuerySet) -> list[tuple[int, str]]:
        """Each row's number and text. A model with many rows does without the instances."""
        return [(row.pk, str(row)) for row in rows]


class Immutable(models.Model):
    """Is saved once."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ValueError(f"{self._meta.label} {self.pk} is immutable.")
        super().save(*args, **kwargs)


class Identified(models.Model):
    """May carry the id by which another system knows it. Only the API sets that."""

    external_id = models.CharField(_("External id"), max_length=200, blank=True, editable=False)

    class Meta:
        abstract = True


class AuditEntry(models.Model):
    """The database lets an entry be added and given its place in the chain, and nothing else."""

    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")

    organisation = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, null=True, related_name="+"
    )
    at = models.DateTimeField(_("When"), default=timezone.now, editable=False)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("Who")
    )
    actor_name = models.CharField(max_length=150, blank=True)  # as it was at the time
    action = models.CharField(_("Action"), max_length=20, choices=Action)
    model = models.CharField(max_length=80)
    object_id = models.CharField(max_length=40)
    label = models.TextField(_("What"))
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    number = models.PositiveBigIntegerField(_("No."), null=True)  # null until it is chained
    sha256 = models.CharField(_("Hash"), max_length=64, blank=True)

    objects: ClassVar[models.Manager[Self]] = ScopedManager(organisation="organisation")

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["model", "object_id"])]
        constraints = [
            models.UniqueConstraint(fields=["organisation", "number"], name="one_entry_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.label}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.actor_name = self.actor.get_username() if self.actor else ""
        super().save(*args, **kwargs)
        transaction.on_commit(lambda: self.chain(self.organisation_id), robust=True)

    @classmethod
    def chain(cls, organisation_id: int | None) -> None:
        """Give each committed entry of an organisation, or of the installation, its place.

        This comes after the change's own transaction. A lock inside it would make a long import
        stall every other writer, and would deadlock with the locks on rows. Whatever a crash leaves
        unchained, the next call takes up.
        """
        entries = cls._base_manager.filter(organisation=organisation_id)
        waiting = entries.filter(number=None).order_by("id")
        if not waiting.exists():
            return
        with transaction.atomic():
            _take_turn(organisation_id or 0)
            chained = entries.filter(number__isnull=False).order_by("-number")
            number, sha256 = chained.values_list("number", "sha256").first() or (0, hashing.START)
            for entry in waiting:
                entry.number = number = (number or 0) + 1
                sha256 = hashing.link(sha256, hashing.digest(entry.content()))
                entries.filter(pk=entry.pk).update(number=number, sha256=sha256)

    def content(self) -> Values:
        """What the entry's hash covers: `hashing.FIELDS`."""
        return {name: getattr(self, name) for name in hashing.FIELDS} | {
            "at": hashing.moment(self.at),
            "before": hashing.canonical(self.before),
            "after": hashing.canonical(self.after),
        }

    @classmethod
    def of(cls, instance: models.Model) -> models.QuerySet[Self]:
        return cls.objects.filter(model=instance._meta.label_lower, object_id=instance.pk)

    @property
    def kind(self) -> Any:
        return apps.get_model(self.model)._meta.verbose_name

    def changes(self) -> list[wording.Change]:
        return list(wording.changes(apps.get_model(self.model), self.before, self.after))


def _take_turn(chain: int) -> None:
    """Wait for others who are extending this chain. SQLite has one writer at a time anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtext('audit log'), %s::int)", [chain])


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return value if isinstance(value, bool | int | dict | list) else str(value)


class OvertakenError(Exception):
    """The row was changed or deleted by someone else after it was read."""


class Audited(models.Model):
    """Logs each save and delete. Bulk writes bypass this, and log their batch instead."""

    unlogged: ClassVar[tuple[str, ...]] = ()
    """Secrets, and fields that the installation keeps for itself."""
    log_wordings: ClassVar[dict[str, wording.Wording]] = {}
    """For what is logged under a name that is no field's, or a field's with no words of its own."""
    _as_read: Values | None = None

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            stored = self._stored()
            expected, self._as_read = self._as_read, None
            if expected is not None and (stored is None or stored._columns() != expected):
                raise OvertakenError
            super().save(*args, **kwargs)
            before, after = stored._values() if stored else {}, self._values()
            # A link's label can stay the same while the link moves.
            moved = stored is not None and stored._links() != self._links()
            if stored is None or before != after or moved:
                action = AuditEntry.Action.CHANGED if stored else AuditEntry.Action.CREATED
                self.log(action, before, after)
                audit.changed.send(type(self), instance=self, stored=stored)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            stored = self._stored()
            self.log(AuditEntry.Action.DELETED, self._values(), {})
            deleted = super().delete(*args, **kwargs)
            audit.changed.send(type(self), instance=self, stored=stored)
        return deleted

    def expect_unchanged(self) -> None:
        """Make the next save fail unless the stored row still holds the present values."""
        self._as_read = self._columns()

    def _columns(self) -> Values:
        logged = (field for field in self._meta.fields if field.name not in self.unlogged)
        return {field.attname: getattr(self, field.attname) for field in logged}

    def log(self, action: str, before: Values, after: Values) -> None:
        differing = [name for name in before | after if before.get(name) != after.get(name)]
        AuditEntry(
            organisation_id=self.logged_under(),
            actor=audit.actor(),
            action=action,
            model=self._meta.label_lower,
            object_id=self.pk,
            label=str(self),
            before={name: before[name] for name in differing if name in before},
            after={name: after[name] for name in differing if name in after},
        ).save()

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> wording.Wording | None:
        """The words for one key of a dictionary that is logged as `name`."""
        return None

    def logged_under(self) -> int | None:
        return getattr(self, "organisation_id", None)

    def _stored(self) -> Self | None:
        rows = type(self)._base_manager.select_for_update(no_key=True).order_by("pk")
        return None if self._state.adding else rows.filter(pk=self.pk).first()

    def _links(self) -> list[Any]:
        links = (f for f in self._meta.fields if f.is_relation and f.name not in self.unlogged)
        return [getattr(self, field.attname) for field in links]

    def _values(self) -> Values:
        skipped = ("id", "organisation", *self.unlogged)
        values = {f.name: getattr(self, f.name) for f in self._meta.fields if f.name not in skipped}
        return {name: _plain(value) for name, value in values.items() if value not in (None, "")}
