"""The table of words: searching it, and keeping it between runs."""

import os
import random
import time
from collections import defaultdict

import pytest

from ttsselect.errors import TtsselectWarning
from ttsselect.frontend.dictionary.lookup import look_up
from ttsselect.frontend.dictionary.sources import CORRECTIONS_PATH
from ttsselect.frontend.dictionary.word_table import (
    UNKNOWN,
    WordEntry,
    WordTable,
    cached_table,
    pack_table,
)
from ttsselect.frontend.records import data_rows

DAY_S = 24 * 3600


def table(folder, fingerprint="0000000a", tag="1"):
    return cached_table(folder, fingerprint, lambda: {"一": WordEntry(1, tag)})


def leave_unused(path, days):
    path.touch()
    os.utime(path, (time.time() - days * DAY_S,) * 2)


def test_the_table_agrees_with_a_dict():
    generator = random.Random(0)
    words = [
        "".join(generator.choices("a一丁七万𠀀", k=generator.randint(1, 7))) for _ in range(6000)
    ]
    rows = {word: WordEntry(index, "n") for index, word in enumerate(words[:3000])}
    rows["一"] = WordEntry(7, "m", "", "nv", 0.25, ("yi1", "yi2"), (), ("yao1",))
    followers = defaultdict(set)
    for word in rows:
        for length in range(1, len(word)):
            followers[word[:length]].add(word[length])
    packed = WordTable.in_memory(pack_table(rows))
    for word in [*words, *followers, "0", "𪚥"]:
        entry = packed.find(word)
        assert entry._replace(followers="") == rows.get(word, UNKNOWN)
        assert sorted(entry.followers) == sorted(followers.get(word, ()))
        assert (entry is UNKNOWN) == (word not in rows and word not in followers)


def test_every_word_can_be_reached_from_its_first_character():
    ours = [word for row in data_rows(CORRECTIONS_PATH) for word in row[0].split()]
    for word in ["中华人民共和国", "T恤", *ours]:
        assert all(word[end] in look_up(word[:end]).followers for end in range(1, len(word)))


@pytest.mark.parametrize("can_read_in_place", [True, False])
def test_the_table_is_made_once_and_again_if_damaged(tmp_path, monkeypatch, can_read_in_place):
    if not can_read_in_place:
        monkeypatch.delattr(os, "pread", raising=False)
    folder = tmp_path / "cache"
    table(folder)
    assert table(folder, tag="2").find("一").tag == "1"
    [path] = folder.iterdir()
    for number, damaged in enumerate([path.read_bytes()[:-2], b"", b"\xff\n"]):
        path.write_bytes(damaged)
        assert table(folder, tag=f"new {number}").find("一").tag == f"new {number}"
    assert list(folder.iterdir()) == [path]


def test_the_table_works_where_it_cannot_be_kept(tmp_path):
    (tmp_path / "file").touch()
    with pytest.warns(TtsselectWarning, match="TTSSELECT_CACHE"):
        assert table(tmp_path / "file").find("一").tag == "1"


def test_only_our_own_files_that_have_long_been_unused_are_removed(tmp_path):
    stale = ["words-0000000b.table", "words-0000000b.0123456789ab.part"]
    not_ours = ["words-of-mine.table", "words-0000000b.table.bak"]
    for name in stale + not_ours:
        leave_unused(tmp_path / name, days=31)
    leave_unused(tmp_path / "words-0000000c.table", days=29)
    table(tmp_path)
    kept = {"words-0000000a.table", "words-0000000c.table", *not_ours}
    assert {path.name for path in tmp_path.iterdir()} == kept


def test_two_versions_in_use_keep_each_others_tables(tmp_path):
    table(tmp_path, "0000000a")
    leave_unused(tmp_path / "words-0000000a.table", days=100)
    table(tmp_path, "0000000a")
    table(tmp_path, "0000000b")
    assert table(tmp_path, "0000000a", tag="2").find("一").tag == "1"
