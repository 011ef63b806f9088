from urllib.parse import urlencode

import pytest

from ttsselect.server.catalogue import Catalogue
from ttsselect.server.forms import say_fields
from ttsselect.server.refusal import Refusal
from ttsselect.server.requests import read_request


@pytest.fixture
def order(small_voice):
    catalogue = Catalogue({"small": small_voice}, {})

    def read(**query):
        fields = say_fields("POST", urlencode(query).encode(), "你好".encode(), "text/plain")
        return read_request(fields, catalogue)

    return read


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("speed", ".5", 0.5),
        ("pitch", "+2", 2),
        ("ssml", "True", True),
        ("ssml", "1", True),
        ("ssml", "false", False),
    ],
)
def test_query_values_as_clients_write_them(order, name, text, value):
    assert order(**{name: text}).settings[name] == value


@pytest.mark.parametrize(
    ("name", "text"), [("speed", "nan"), ("volume", ""), ("ssml", "2"), ("sample_rate", "8e3")]
)
def test_a_bad_query_value_is_told_what_it_must_be(order, name, text):
    with pytest.raises(Refusal, match=f"{name} must be"):
        order(**{name: text})


@pytest.mark.parametrize(
    ("shared", "fields", "expected"),
    [({}, {}, None), ({"readings": "tw"}, {"readings": None}, "tw"),
     ({"readings": "tw"}, {"readings": "cn"}, "cn"), ({}, {"readings": "tw"}, "tw")],
)  # fmt: skip
def test_a_requests_readings_win_over_the_servers(small_voice, shared, fields, expected):
    order = read_request({"input": "垃圾"} | fields, Catalogue({"small": small_voice}, shared))
    assert order.settings.get("readings") == expected


def test_unknown_readings_are_refused(order):
    with pytest.raises(Refusal, match="use cn, tw") as caught:
        order(readings="hk")
    assert caught.value.param == "readings"
