from accounts.models import Department, Invitation, Membership, Role, Site
from tests.permissions.matrix import (
    ADMINS,
    ANYONE,
    AUDITORS,
    FORM,
    MANAGERS,
    POST,
    SIGNED_IN,
    UNLIMITED_EDITORS,
    Route,
    resource,
    thing,
)

ROUTES = {
    "home": Route(SIGNED_IN),
    "set_language": Route(ANYONE, methods=POST),
    "account_login": Route(ANYONE),
    "account_logout": Route(ANYONE),
    "account_inactive": Route(ANYONE),
    "account_change_password": Route(SIGNED_IN),
    "account_reset_password": Route(ANYONE),
    "account_reset_password_done": Route(ANYONE),
    "account_reset_password_from_key": Route(ANYONE, ("1", "no-such-key")),
    "account_reset_password_from_key_done": Route(ANYONE),
    "account_set_password": Route(SIGNED_IN),
    "account_reauthenticate": Route(SIGNED_IN),
    "mfa_authenticate": Route(ANYONE, methods=FORM),
    "mfa_reauthenticate": Route(SIGNED_IN),
    "mfa_index": Route(SIGNED_IN),
    "mfa_activate_totp": Route(SIGNED_IN, methods=FORM),
    # Nobody here has a second factor, so these two find nothing.
    "mfa_deactivate_totp": Route(frozenset(), methods=FORM),
    "mfa_view_recovery_codes": Route(frozenset()),
    "mfa_generate_recovery_codes": Route(SIGNED_IN, methods=FORM),
    # Nor is there an identity provider.
    "oidc-start": Route(frozenset(), methods=POST),
    "openid_connect_callback": Route(frozenset(), ("sso",)),
    "oidc-unlink": Route(SIGNED_IN, methods=POST),
    "invitation-accept": Route(ANYONE, (thing("invitation_secret"),)),
    "tokens": Route(SIGNED_IN, methods=FORM),
    "token-revoke": Route(MANAGERS, (thing("managers_token"),), POST),
    "installation": Route(ADMINS),
    "organisation-new": Route(ADMINS, methods=FORM),
    "admin-invite": Route(ADMINS, methods=FORM),
    "user-access": Route(ADMINS, (thing("user"),), FORM),
    "user-reset": Route(ADMINS, (thing("user"),), POST),
    "organisation-settings": Route(MANAGERS, methods=FORM),
    "member-invite": Route(MANAGERS, methods=FORM),
    "invitation-revoke": Route(MANAGERS, (thing("invitation"),), POST),
    "audit": Route(AUDITORS),
    "audit-check": Route(AUDITORS),
    **resource("site", edit=UNLIMITED_EDITORS),
    **resource("department", edit=UNLIMITED_EDITORS),
    **resource("member", view=MANAGERS, edit=MANAGERS, can_add=False),
    "api-schema": Route(ANYONE),
    "health": Route(ANYONE),
    "liveness": Route(ANYONE),
    "readiness": Route(ANYONE),
}


def populate(office, things):
    things.near_site = Site.objects.create(name=f"{things.mark} site")
    things.far_site = Site.objects.create(name=f"{things.far_mark} site")
    things.site = things.near_site.pk
    things.department = Department.objects.create(name=f"{things.mark} team").pk
    things.user = office.hire(Role.VIEWER).user.pk
    things.member = Membership.objects.get(user=things.user).pk
    things.managers_token = office.manager.user.tokens.get().pk
    invitation = Invitation(
        organisation=office.organisation, email=f"{things.mark}@example.org", role=Role.STAFF
    )
    things.invitation_secret = invitation.issue()
    things.invitation = invitation.pk
    things.people = {
        "manager": office.manager,
        "staff": office.hire(Role.STAFF),
        "limited": office.hire(Role.STAFF, [things.near_site]),
        "verifier": office.hire(Role.VERIFIER),
        "viewer": office.hire(Role.VIEWER),
    }
