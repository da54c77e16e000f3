"""Which addresses may be followed when they come from harvested data or a redirect."""

import socket
from collections.abc import Callable
from ipaddress import IPv6Address, IPv6Network, ip_address

import httpx

from harvester.errors import Refused, Unreachable

Resolver = Callable[[str], list[str]]
_NAT64 = IPv6Network("64:ff9b::/96")


def system_resolver(host: str) -> list[str]:
    return [str(entry[4][0]) for entry in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


def is_public(text: str) -> bool:
    address = ip_address(text.partition("%")[0])
    if isinstance(address, IPv6Address):
        # These forms carry an IPv4 address, and reach it.
        inner = ip_address(int(address) & 0xFFFFFFFF) if address in _NAT64 else None
        carried = address.ipv4_mapped or address.sixtofour or inner
        address = carried or address
    return address.is_global and not address.is_multicast


def checked_addresses(url: httpx.URL, resolver: Resolver) -> list[str]:
    """The host's addresses, IPv4 first. Raises Refused unless all of them are public.

    The caller must connect to these, because a second look-up might give a private one.
    """
    try:
        addresses = resolver(url.raw_host.decode("ascii"))
    except (OSError, UnicodeError) as error:
        raise Unreachable(f"the host {url.host} is not known") from error
    if not addresses or not all(map(is_public, addresses)):
        raise Refused(
            f"{url.host} is a private, loopback or link-local address, so it is not followed; "
            "if that is intended, set -o allow_private_addresses=true"
        )
    return sorted(set(addresses), key=lambda address: (":" in address, address))
