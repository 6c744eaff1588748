"""Which of this computer's addresses phones are likeliest to reach."""

import ipaddress
import re
import socket

import ifaddr

# Unix gives an adapter's name, and Windows its description.
_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|vmnet|vbox|vnic|tun|utun|tap|wg|zt|ppp|ipsec|lxc|lxd|podman|cni)"
    r"|hyper-v|vethernet|wsl|virtualbox|vmware|parallels|vpn|tailscale|zerotier|hamachi|wireguard"
    r"|wintun|tunnel|anyconnect|pangp|fortinet|juniper|sonicwall|nordlynx|warp|loopback|bluetooth",
    re.IGNORECASE,
)
_OVERLAY = ipaddress.IPv4Network("100.64.0.0/10")  # Tailscale's, whatever its adapter is called
_DOCUMENTATION_ADDRESS = ("192.0.2.1", 9)


def default_route_address() -> str | None:
    """Connecting a UDP socket only looks up the route. Nothing is sent."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect(_DOCUMENTATION_ADDRESS)
            return str(probe.getsockname()[0])
    except OSError:  # a room's own network may have no way out
        return None


def lan_adapters() -> dict[str, str]:
    """This computer's IPv4 addresses with their adapters' names, the likeliest first.

    That is the default route's, unless a VPN has taken the route.
    """
    default = default_route_address()
    ranked = []
    for adapter in ifaddr.get_adapters():
        for entry in adapter.ips:
            if not isinstance(entry.ip, str):
                continue
            address = ipaddress.IPv4Address(entry.ip)
            if address.is_loopback:
                continue
            is_default = entry.ip == default
            is_virtual = bool(_VIRTUAL.search(adapter.nice_name))
            # Hyper-V's external switch is virtual in name, but it is the real network.
            if is_default and "hyper-v" in adapter.nice_name.lower():
                is_virtual = False
            rank = (is_virtual, address.is_link_local, not is_default, address in _OVERLAY)
            ranked.append((rank, entry.ip, adapter.nice_name))
    return {address: name for _rank, address, name in sorted(ranked)}
