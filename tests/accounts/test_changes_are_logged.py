from django_scopes import scopes_disabled

from accounts.models import AuditEntry, Membership, Role, Site
from tests.offices import text_of


def test_a_change_is_logged_with_who_and_the_values_before_and_after(manager):
    manager.submit("site-new", name="Plant")
    site = Site.objects.get()
    entries = AuditEntry.of(site).order_by("pk")
    site.name, site.sector = "Works", "energy"
    manager.submit("site-edit", site.pk, name="Works", sector="energy")
    manager.submit("site-edit", site.pk, name="Works", sector="energy")
    manager.submit("site-delete", site.pk)
    assert [entry.action for entry in entries] == ["created", "changed", "deleted"]
    assert {entry.actor for entry in entries} == {manager.user}
    assert (entries[1].before, entries[1].after) == (
        {"name": "Plant"},
        {"name": "Works", "sector": "energy"},
    )
    assert entries[2].before["name"] == "Works"
    assert "<del>Plant</del> → Works" in text_of(manager.open("audit"))


def test_a_members_sites_are_logged(office, manager):
    site = Site.objects.create(name="Plant")
    membership = Membership.objects.get(user=office.hire(Role.STAFF).user)
    manager.submit("member-edit", membership.pk, role="staff", sites=[site.pk])
    assert AuditEntry.of(membership).first().after == {"sites": "Plant"}


def test_no_secret_reaches_the_log(manager):
    with scopes_disabled():
        logged = str(list(AuditEntry.objects.values_list("before", "after")))
    assert manager.user.username in logged
    assert manager.user.password not in logged
    assert manager.user.tokens.get().digest not in logged
