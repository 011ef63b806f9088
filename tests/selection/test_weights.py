from ttsselect.selection.weights import mended_weights


def test_only_a_few_minutes_of_sentences_pay_less_for_their_neighbours():
    five, ten, thirty = (mended_weights(units, units // 12) for units in (900, 1800, 5000))
    assert five.outer_context < ten.outer_context < thirty.outer_context
    assert mended_weights(900, 900).outer_context == thirty.outer_context
