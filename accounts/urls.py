from allauth.account import views as allauth
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.urls import path, re_path
from django.views.decorators.cache import never_cache
from django.views.i18n import set_language

from accounts.views import installation, invitations, log, organisations, signing_in, users

site_pages = [
    path("", users.HomePage.as_view(), name="home"),
    path("language/", set_language, name="set_language"),
    path("accounts/login/", allauth.login, name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/password/change/", allauth.password_change, name="account_change_password"),
    path(
        "accounts/password/reset/",
        users.ForgottenPasswordPage.as_view(),
        name="account_reset_password",
    ),
    path(
        "accounts/password/reset/done/",
        allauth.password_reset_done,
        name="account_reset_password_done",
    ),
    path(
        "accounts/password/reset/key/done/",
        allauth.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        allauth.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("accounts/password/set/", allauth.password_set, name="account_set_password"),
    path("accounts/confirm/", allauth.reauthenticate, name="account_reauthenticate"),
    path("accounts/confirm/code/", mfa.reauthenticate, name="mfa_reauthenticate"),
    path("accounts/login/code/", signing_in.CodePage.as_view(), name="mfa_authenticate"),
    path("accounts/security/", signing_in.SecurityPage.as_view(), name="mfa_index"),
    path("accounts/security/on/", never_cache(totp.activate_totp), name="mfa_activate_totp"),
    path("accounts/security/off/", totp.deactivate_totp, name="mfa_deactivate_totp"),
    path("accounts/security/codes/", recovery.view_recovery_codes, name="mfa_view_recovery_codes"),
    path(
        "accounts/security/codes/new/",
        recovery.generate_recovery_codes,
        name="mfa_generate_recovery_codes",
    ),
    path("accounts/sso/", signing_in.oidc_start, name="oidc-start"),
    path("accounts/sso/unlink/", signing_in.oidc_unlink, name="oidc-unlink"),
    re_path(
        r"^accounts/(?P<provider_id>sso)/callback/$",
        signing_in.oidc_callback,
        name="openid_connect_callback",
    ),
    path("accounts/tokens/", users.TokensPage.as_view(), name="tokens"),
    path("accounts/tokens/<int:pk>/revoke/", users.RevokeToken.as_view(), name="token-revoke"),
    path("invitations/<str:secret>/", invitations.AcceptPage.as_view(), name="invitation-accept"),
    path("installation/", installation.InstallationPage.as_view(), name="installation"),
    path(
        "installation/organisations/new/",
        installation.NewOrganisationPage.as_view(),
        name="organisation-new",
    ),
    path("installation/invite/", installation.InviteAdminPage.as_view(), name="admin-invite"),
    path("installation/users/<int:pk>/", installation.UserAccessPage.as_view(), name="user-access"),
    path("installation/users/<int:pk>/reset/", installation.ResetLink.as_view(), name="user-reset"),
]
pages = [
    path("settings/", organisations.SettingsPage.as_view(), name="organisation-settings"),
    path("members/invite/", organisations.InvitePage.as_view(), name="member-invite"),
    path(
        "invitations/<int:pk>/revoke/",
        organisations.RevokeInvitation.as_view(),
        name="invitation-revoke",
    ),
    path("audit/", log.AuditPage.as_view(), name="audit"),
    path("audit/check/", log.CheckPage.as_view(), name="audit-check"),
    *organisations.Sites().urls(),
    *organisations.Departments().urls(),
    *organisations.Members().urls(),
]
