from allauth.account import views as allauth
from django.urls import path, re_path
from django.views.i18n import set_language

from accounts.views import installation, invitations, log, organisations, users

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
