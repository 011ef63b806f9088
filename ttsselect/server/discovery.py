"""Announces the Wyoming port by zeroconf (mDNS), so that Home Assistant offers to add it."""

import ipaddress
import re
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import ifaddr
import zeroconf

from ttsselect.errors import TtsselectError, warn
from ttsselect.interrupts import kill_as_ctrl_c

_SERVICE_TYPE = "_wyoming._tcp.local."
_LONGEST_HOST_NAME = 40  # a DNS label holds 63 bytes
# Adapters that the machines of the home cannot reach, by their names on Linux, macOS and Windows.
_BRIDGES = "^(docker|br-|veth|virbr|podman|cni|lx[cd]|vmnet|vboxnet)|hyper-v|vmware|virtualbox"
_TUNNELS = "^(u?tun|tap|wg|zt|ppp|ipsec|nordlynx)|tailscale|wireguard|wintun|zerotier|vpn|tunnel"
_NOT_OF_THE_HOME = re.compile(f"{_BRIDGES}|{_TUNNELS}", re.IGNORECASE)
# Tailscale, and proxies such as Clash, use these whatever their adapter is called.
_TUNNEL_NETWORKS = [ipaddress.ip_network("100.64.0.0/10"), ipaddress.ip_network("198.18.0.0/15")]


def announcement(host: str, port: int) -> zeroconf.ServiceInfo:
    """Home Assistant knows a server again by its name, so that is the same at each start."""
    bound = ipaddress.ip_address(host)
    address = _home_address(bound.version) if bound.is_unspecified else host
    machine = re.sub("[^A-Za-z0-9]+", "-", socket.gethostname().partition(".")[0])
    name = f"ttsselect-{machine[:_LONGEST_HOST_NAME]}-{port}"
    return zeroconf.ServiceInfo(
        _SERVICE_TYPE,
        f"{name}.{_SERVICE_TYPE}",
        port=port,
        parsed_addresses=[address],
        server=f"{name}.local.",
    )


@contextmanager
def announcing(service: zeroconf.ServiceInfo) -> Iterator[None]:
    """If the network refuses, the server is still of use to those who know its address."""
    with kill_as_ctrl_c(), ExitStack() as stack:  # the service is withdrawn at any stop
        try:
            responder = zeroconf.Zeroconf(interfaces=service.parsed_addresses())
            stack.callback(responder.close)
            responder.register_service(service, allow_name_change=True)
        except (OSError, RuntimeError, zeroconf.Error) as error:
            warn(f"cannot announce the server ({error!r}); give Home Assistant its address")
        yield


def _home_address(version: int) -> str:
    """Home Assistant tries only one of the addresses announced, so we announce only one."""
    reachable = []
    for adapter in ifaddr.get_adapters():
        if _NOT_OF_THE_HOME.search(adapter.nice_name):
            continue
        for entry in adapter.ips:
            address = ipaddress.ip_address(entry.ip if isinstance(entry.ip, str) else entry.ip[0])
            is_local = address.is_loopback or address.is_link_local
            is_tunnel = any(address in network for network in _TUNNEL_NETWORKS)
            if address.version == version and not is_local and not is_tunnel:
                reachable.append(str(address))
    if not reachable:
        raise TtsselectError("this machine has no network address to announce; give one as --host")
    chosen = next((one for one in reachable if one.startswith("192.168.")), reachable[0])
    if len(reachable) > 1:
        warn(f"announcing {chosen}, of {', '.join(reachable)}; give another as --host")
    return chosen
