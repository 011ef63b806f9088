"""What the speaker chose at the start, as it is sent by the page and kept in the folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ttsselect.frontend.options import READINGS
from ttsselect.server.refusal import Refusal

LONGEST_NAME, LONGEST_OWN_TEXT = 40, 20_000  # characters


@dataclass(frozen=True, slots=True)
class StudioSettings:
    """One speaker's session."""

    name: str
    consented_on: str  # an ISO date
    script: str  # "simplified" or "traditional"
    readings: str
    own_text: str = ""  # read in place of the shipped script
    trust_text: bool = False  # the words of a take are not checked
    skipped: tuple[str, ...] = ()  # names of sentences
    installed_as: str = ""  # the installed voice that came from here, and so may be replaced
    installed_stamp: str = ""  # of that file, in case another voice has since taken its name


def parse_settings(fields: Mapping[str, Any]) -> StudioSettings:
    """Raises Refusal where a field is missing or wrong."""

    def text(name: str, longest: int) -> str:
        value = fields.get(name, "")
        if not isinstance(value, str) or len(value) > longest:
            raise Refusal(f"{name} must be text of at most {longest} characters", f"bad_{name}")
        return value.encode(errors="replace").decode().strip()  # JSON can hold half of an emoji

    name = " ".join(text("name", LONGEST_NAME).split())
    if not name or not name.isprintable():
        raise Refusal("give the speaker's name, in printable characters", "bad_name")
    if not (consented_on := text("consented_on", 10)):
        raise Refusal("the speaker has to agree before anything is recorded", "no_consent")
    for field, choices in (("script", ("simplified", "traditional")), ("readings", READINGS)):
        if fields.get(field) not in choices:
            raise Refusal(f"{field} must be {' or '.join(choices)}", f"bad_{field}")
    skipped = fields.get("skipped", ())
    if not isinstance(skipped, list | tuple):
        raise Refusal("skipped must be a list of names", "bad_skipped")
    return StudioSettings(
        name,
        consented_on,
        fields["script"],
        fields["readings"],
        text("own_text", LONGEST_OWN_TEXT),
        fields.get("trust_text") is True,
        tuple(map(str, skipped)),
        text("installed_as", 2 * LONGEST_NAME),
        text("installed_stamp", 2 * LONGEST_NAME),
    )
