import numpy as np
import pytest

from benchmarks.papers.selection_recipes import PaperSearch, RandomSearch
from tests.selection.plain_costs import plain_target_cost
from ttsselect.engines.unit import UnitEngine
from ttsselect.frontend import read_transcript
from ttsselect.records.phones import INITIALS, VOICED_INITIALS
from ttsselect.records.units import FIRST_FINAL_PART, SPECTRUM_STEP_DB, STEPS
from ttsselect.selection.candidates import add_neighbours, fill_slots
from ttsselect.selection.join_costs import join_costs
from ttsselect.selection.slots import SLOT
from ttsselect.selection.target_costs import BLOCK
from ttsselect.selection.weights import mended_weights
from ttsselect.unitdb.reading import VoiceFile

SENTENCE = "母親明年將離開台南前往嘉義。"
MENDED = mended_weights(500)


@pytest.fixture(scope="module")
def engine(small_voice_path):
    return UnitEngine.open(VoiceFile(small_voice_path))


def choose(engine, text, search=None):
    syllables = read_transcript(text).tokens
    return (search or engine.search).choose(syllables, engine.network.predict(syllables), MENDED)


def searched(engine, text):
    """The store, the request, and the slots with their candidates."""
    syllables, store = read_transcript(text).tokens, engine.search.store
    request = engine.search.request(syllables, engine.network.predict(syllables))
    slots = np.zeros(len(request.half_phones), SLOT)
    fill_slots(slots, store, request, MENDED)
    add_neighbours(slots, np.empty(1, BLOCK)[0], store, MENDED)
    return store, request, slots


def test_the_papers_recipe_takes_the_longest_runs_whole(engine):
    choice = choose(engine, SENTENCE, PaperSearch(engine.file))
    firsts = np.searchsorted(choice.syllables, range(13))
    names = [engine.file.source_of(int(own), 0)[0] for own in choice.units["recording"][firsts]]
    assert names == ["s00"] * 2 + ["s01"] * 5 + ["s02"] * 2 + ["s03"] * 4


def test_random_choice_varies_but_says_the_same_sounds(engine):
    choices = [
        choose(engine, "我们的人不是他", RandomSearch(engine.file, seed)) for seed in range(4)
    ]
    assert len({choice.unit_ids.tobytes() for choice in choices}) > 1
    assert (
        len({choice.units[["initial", "final"]].astype("u1,u1").tobytes() for choice in choices})
        == 1
    )


def test_a_traditional_sentence_finds_runs_in_simplified_recordings(engine):
    choice = choose(engine, SENTENCE)
    assert choice.run_words.max() >= 2
    np.testing.assert_array_equal(
        choice.unit_ids, choose(engine, "母亲明年将离开台南前往嘉义。").unit_ids
    )


def test_a_word_is_matched_only_with_its_reading(engine):
    assert choose(engine, "去银行").run_words.any()
    assert not choose(engine, "去银行[[xing2]]").run_words.any()


@pytest.mark.parametrize("text", ["窗外的风景真美", "我们要去那儿，他也爱玩儿。"])
def test_each_slot_has_its_cheapest_units_at_their_plain_cost(engine, text):
    store, request, slots = searched(engine, text)
    w, tables = MENDED, engine.file.arrays("search")
    pools = np.split(tables["pool_units"], tables["pool_starts"][1:])
    for slot, count in enumerate(slots["count"]):
        entered, words = slots["unit_ids"][slot, :count], slots["word_units"][slot]
        sources = store.pools_by_sound[request.half_phones[slot, 2]]
        pooled = np.concatenate([pools[pool] for pool in sources if pool >= 0])
        plain = {
            unit: plain_target_cost(store, request, w, slot, store.units[unit])
            for unit in {*pooled, *entered}
        }
        expected = [plain[unit] - w.recorded_word * (unit in words) for unit in entered]
        np.testing.assert_allclose(slots["costs"][slot, :count], expected, atol=1e-3)
        assert len(set(entered)) == count
        assert set(sorted(set(pooled), key=plain.get)[:10]) <= set(entered)


def test_join_costs_match_a_plain_formula(engine):
    store, _, slots = searched(engine, "明年将离开台湾")
    w = MENDED
    table = join_costs(slots, store.units, store.rows, w)
    free_joins = 0
    for slot in range(1, len(slots)):
        part, left_part = slots["part"][slot], slots["part"][slot - 1]
        initial = INITIALS[slots["initial"][slot]]
        in_voice = part >= FIRST_FINAL_PART or initial in VOICED_INITIALS
        fees = [w.join_in_initial, w.join_before_final, w.join_in_final, w.join_between_syllables]
        for i, j in np.ndindex(min(slots["count"][slot - 1], 6), min(slots["count"][slot], 6)):
            left, right = store.units[[slots["unit_ids"][slot - 1, i], slots["unit_ids"][slot, j]]]
            end, start = STEPS * (left_part + 1), STEPS * part
            spectra = left["spectrum"][end].astype(float) - right["spectrum"][start]
            mismatch = w.join_spectrum * SPECTRUM_STEP_DB * np.linalg.norm(spectra)
            mismatch += w.join_level * abs(left["level_db"][end] - right["level_db"][start])
            voicings = int(left["voiced"][end]) + int(right["voiced"][start])
            step = [0, 1, min(abs(left["pitch"][end] - right["pitch"][start]), 6)][voicings]
            expected = (
                mismatch + w.join_pitch * step if in_voice else w.join_unvoiced_share * mismatch
            )
            is_free = left["cuts"][left_part + 1] == right["cuts"][part]
            free_joins += is_free
            assert table[slot, i, j] == pytest.approx(
                0 if is_free else expected + fees[left_part], rel=1e-3
            )
    assert free_joins


def test_the_similar_phone_table_hears_kinship(engine):
    table = engine.file.arrays("search")["initials"]

    def distance(first, second):
        return table[INITIALS.index(first), INITIALS.index(second)]

    assert distance("m", "n") < distance("m", "sh")
    assert distance("zh", "ch") < distance("zh", "l")
    np.testing.assert_allclose(table, table.T, atol=1e-6)
