from accounts.models.base import Audited, AuditEntry, Immutable, TenantModel, current_organisation
from accounts.models.credentials import ApiToken, Invitation
from accounts.models.organisations import (
    Department,
    Departure,
    Membership,
    Organisation,
    Permission,
    Role,
    Site,
    User,
)

__all__ = [
    "ApiToken",
    "AuditEntry",
    "Audited",
    "Department",
    "Departure",
    "Immutable",
    "Invitation",
    "Membership",
    "Organisation",
    "Permission",
    "Role",
    "Site",
    "TenantModel",
    "User",
    "current_organisation",
]
