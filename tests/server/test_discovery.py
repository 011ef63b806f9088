"""Nothing here reaches a network: the responder is a stand-in, and no socket is opened."""

from types import SimpleNamespace
from unittest.mock import Mock, create_autospec

import ifaddr
import pytest
import zeroconf

from ttsselect import TtsselectError, TtsselectWarning
from ttsselect.cli import main
from ttsselect.server import discovery, service

ADAPTERS = {"lo": "127.0.0.1", "eth0": "192.0.2.7", "wlan0": "169.254.0.9", "docker0": "192.0.2.99"}


@pytest.fixture(autouse=True)
def responder(monkeypatch):
    adapters = [ifaddr.Adapter(n, n, [ifaddr.IP(ip, 24, n)]) for n, ip in ADAPTERS.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    monkeypatch.setattr(discovery.socket, "gethostname", lambda: "pi_4.home")
    monkeypatch.setattr(zeroconf, "Zeroconf", create_autospec(zeroconf.Zeroconf))
    return zeroconf.Zeroconf


@pytest.fixture
def serve(monkeypatch):
    """`ttsselect serve`, up to the moment when it is ready. Gives the service that it would run."""

    def listen(host, port, _flag):
        return Mock(getsockname=lambda: (host, port))

    def run(*options):
        ready = Mock()
        monkeypatch.setattr(service, "listen", listen)
        monkeypatch.setattr(service, "start_workers", lambda *_: SimpleNamespace(descriptions=[]))
        monkeypatch.setattr(service, "run_worker", ready)
        assert main(["serve", *options]) == 0
        return ready.call_args.args[0]

    return run


def test_the_announcement_is_made_and_withdrawn(serve, responder):
    serve("--host=0.0.0.0", "--wyoming-port=10200", "--zeroconf")
    (announced,) = responder.return_value.register_service.call_args.args
    assert announced.type == "_wyoming._tcp.local."
    assert announced.name == "ttsselect-pi-4-10200._wyoming._tcp.local."
    assert (announced.parsed_addresses(), announced.port) == (["192.0.2.7"], 10200)
    responder.return_value.close.assert_called_once()


def test_it_is_off_by_default(serve, responder):
    serve("--host=0.0.0.0", "--wyoming-port=10200")
    responder.assert_not_called()


@pytest.mark.parametrize("option", ["--host=0.0.0.0", "--wyoming-port=10200"])
def test_there_must_be_something_to_reach(serve, responder, option):
    with pytest.raises(SystemExit, match="2"):
        serve("--zeroconf", option)
    responder.assert_not_called()


def test_a_chosen_address_is_the_only_one_announced():
    assert discovery.announcement("192.0.2.99", 1).parsed_addresses() == ["192.0.2.99"]
    with pytest.raises(TtsselectError, match="--host"):
        discovery.announcement("::", 1)


def test_a_network_that_refuses_does_not_stop_the_server(responder):
    responder.side_effect = OSError("no multicast")
    announcement = discovery.announcement("192.0.2.7", 1)
    with pytest.warns(TtsselectWarning, match="no multicast"), discovery.announcing(announcement):
        pass


def test_readings_are_shared_only_when_given(serve, monkeypatch):
    voice = Mock(info=lambda: {"language": "zh", "credit": "", "licence": ""}, engines=())
    monkeypatch.setattr(service, "open_voices", lambda _: {"mei": voice})
    assert service._open_catalogue(serve("--readings=tw")).shared_settings["readings"] == "tw"
    assert service._open_catalogue(serve()).shared_settings["readings"] is None


def with_adapters(monkeypatch, addresses):
    adapters = [ifaddr.Adapter(n, n, [ifaddr.IP(ip, 24, n)]) for n, ip in addresses.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)


@pytest.mark.parametrize(
    ("name", "address"),
    [
        ("tun0", "10.8.0.2"),
        ("wg0", "192.168.9.2"),
        ("utun3", "10.8.0.2"),
        ("TAP-Windows Adapter V9", "10.8.0.2"),
        ("Hyper-V Virtual Ethernet Adapter", "172.20.0.1"),
        ("office", "100.101.1.2"),
        ("Meta", "198.18.0.1"),
    ],
)
def test_a_tunnel_is_not_announced(monkeypatch, name, address):
    with_adapters(monkeypatch, {name: address, "Realtek PCIe GbE": "10.0.0.5"})
    assert discovery.announcement("0.0.0.0", 1).parsed_addresses() == ["10.0.0.5"]


def test_of_several_addresses_one_is_announced_and_named(monkeypatch):
    with_adapters(monkeypatch, {"eth0": "10.0.0.5", "wlan0": "192.168.1.4"})
    with pytest.warns(TtsselectWarning, match=r"announcing 192\.168\.1\.4.*--host"):
        assert discovery.announcement("0.0.0.0", 1).parsed_addresses() == ["192.168.1.4"]
