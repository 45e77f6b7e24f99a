from django.apps import AppConfig
from django.db.models.signals import post_delete


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from allauth.account.signals import user_logged_in as signed_in
        from allauth.mfa import signals as mfa
        from django.contrib.auth.signals import user_logged_in as session_begun

        from accounts import audit, leaving
        from accounts.models import Membership, User
        from accounts.signing_in import oidc, sessions, two_factor

        session_begun.connect(sessions.on_begun)
        signed_in.connect(oidc.link_waiting)
        mfa.authenticator_added.connect(two_factor.on_added)
        mfa.authenticator_removed.connect(two_factor.on_removed)
        post_delete.connect(leaving.on_removed, Membership)
        audit.changed.connect(leaving.on_role_changed, Membership)
        audit.changed.connect(leaving.on_access_changed, User)
