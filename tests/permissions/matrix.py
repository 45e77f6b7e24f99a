"""The words that the permission matrix is written in.

Each app has a module here with its `ROUTES`, and may have a `populate(office, things)` that adds
what those routes point at. Whatever it names carries `things.mark`; whatever belongs to the site
that limited staff may not see carries `things.far_mark`.
"""

from dataclasses import dataclass, field

MANAGERS = frozenset({"manager"})
UNLIMITED_EDITORS = MANAGERS | {"staff"}
EDITORS = UNLIMITED_EDITORS | {"limited"}
AUDITORS = UNLIMITED_EDITORS | {"verifier"}
UNLIMITED = AUDITORS | {"viewer"}
MEMBERS = UNLIMITED | {"limited"}
ENGAGED = frozenset({"engaged"})
"""An outside verifier. Unnamed, they reach what "verifier" does, but only in `ENGAGED_YEARS`."""
ENGAGED_YEARS = (2020, 2025)
ADMINS = frozenset({"admin"})
FACTOR_ADMINS = frozenset({"factor_admin"})
SIGNED_IN = MEMBERS | ADMINS | FACTOR_ADMINS | {"outsider"}
ANYONE = SIGNED_IN | {"anonymous"}


@dataclass(frozen=True)
class Route:
    who: frozenset
    args: tuple = ()
    """After the organisation's slug. `thing("vehicle")` stands for one that `populate` made."""
    methods: tuple = ("get",)
    writing: dict = field(default_factory=dict)
    """Further methods of the same address, each with those who may use it."""

    @property
    def by_method(self):
        return dict.fromkeys(self.methods, self.who) | self.writing


@dataclass(frozen=True)
class thing:  # noqa: N801
    name: str


FORM = ("get", "post")
POST = ("post",)


def resource(name, *, view=MEMBERS, edit=EDITORS, can_add=True):
    """The routes of a `Resource`, whose instance `populate` keeps under the same name."""
    return {
        f"{name}-list": Route(view),
        f"{name}-edit": Route(edit, (thing(name),), FORM),
        f"{name}-delete": Route(edit, (thing(name),), FORM),
    } | ({f"{name}-new": Route(edit, methods=FORM)} if can_add else {})
