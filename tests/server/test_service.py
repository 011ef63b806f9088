from pathlib import Path

import pytest

from ttsselect import TtsselectWarning
from ttsselect.server.guards import Access
from ttsselect.server.service import Service, _open_catalogue

TINY_VOICE = Path(__file__).parents[1] / "unitdb" / "voices" / "format-1.db"


def test_warming_up_does_not_warn_of_sounds_that_nobody_asked_for(recwarn):
    catalogue = _open_catalogue(Service(None, None, [str(TINY_VOICE)], None, {}, Access(), 1))
    assert not [one for one in recwarn if one.category is TtsselectWarning]
    with pytest.warns(TtsselectWarning, match="never recorded"):
        catalogue.default.say("你好")
