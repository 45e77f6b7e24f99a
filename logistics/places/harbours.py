"""Which port a name means, and whether a ship can get there."""

from contextlib import suppress
from functools import cache

from intake.messages import N_, Refusal
from logistics.places.locodes import listed_ports, locode, port_codes_named
from logistics.places.place import Place, closest, listed
from logistics.places.sea import is_navigable

SERVES_KM = 30
OWN_PORT_KM = 80


def ports_named(name: str) -> list[Place]:
    """The ports of that name that ships reach. One port under several codes counts once."""
    found: list[Place] = []
    for code in port_codes_named(name):
        with suppress(Refusal):
            port = locode(code)
            if is_navigable(port.position) and all(port.km_to(p) > SERVES_KM for p in found):
                found.append(port)
    return found


def port_of(town: Place, namesakes: list[Place]) -> Place:
    own = [port for port in namesakes if town.km_to(port) <= OWN_PORT_KM]
    near = own or [port for port in _nearest_ports(town) if town.km_to(port) <= SERVES_KM]
    if not near:
        raise no_port(town, namesakes)
    return near[0]


def no_port(place: Place, namesakes: list[Place] | None = None) -> Refusal:
    return Refusal(
        N_(
            "{place} is not a known seaport. Name the port (perhaps {suggestions}), or add its "
            "position to your own places."
        ),
        place=place.name,
        suggestions=listed([*(namesakes or []), *_nearest_ports(place)]),
    )


def _nearest_ports(place: Place) -> list[Place]:
    near = closest(_terminals(), place, 40)
    at_home = sorted(near, key=lambda port: port.country != place.country)
    by_position = {port.position: port for port in reversed(at_home)}
    distinct = [port for port in at_home if by_position[port.position] is port]
    return [port for port in distinct if is_navigable(port.position)][:3]


@cache
def _terminals() -> list[Place]:
    return [port.place for ports in listed_ports().values() for port in ports if port.is_terminal]
