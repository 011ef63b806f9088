import pytest

from tests.frontend.shortcuts import normalized, pinyin, tokens
from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend import read_text
from ttsselect.records.utterance import Break, Style


def test_offsets_index_the_markup():
    source = '<?xml version="1.0" encoding="GBK"?>\r\n<speak>你&#22909;\n  <s>再见</s></speak>'
    spans = [source[token.offset : token.end_offset] for token in tokens(source, ssml=True)]
    assert spans == ["你", "&#22909;", "再", "见"]


def test_paragraphs_and_sentences_end_sentences():
    assert len(list(read_text("<p><s>一</s><s>二</s></p><p>三</p>", ssml=True))) == 3


def test_breaks():
    source = '<break time="1s"/>你<break time="250ms"/>好。<break time="2s"/>'
    source += '再<break strength="weak"/>见'
    first, second = read_text(source, ssml=True)
    assert first.pause_before_s == 1
    assert [(t.break_after, t.pause_after_s) for t in first.tokens] == [(3, 0.25), (4, 2)]
    assert (second.pause_before_s, second.tokens[0].break_after) == (0, Break.PHRASE)


def test_prosody_nests_and_ends():
    source = '<prosody rate="50%" pitch="+2st">你<prosody rate="+20%" volume="-6dB">好'
    source += "</prosody></prosody>吗"
    styles = [token.style for token in tokens(source, ssml=True)]
    assert styles == [Style(0.5, 2, 0), Style(0.6, 2, -6), Style()]


@pytest.mark.parametrize(
    ("attributes", "text", "expected"),
    [('"digits"', "120", "一二零"), ('"cardinal"', "110", "一百一十"), ('"ordinal"', "2", "第二"),
     ('"telephone"', "1234", "幺二三四"), ('"date" format="dmy"', "3/4/2020", "二零二零年四月三日"),
     ('"time"', "2:05", "两点零五分"), ('"characters"', "ab12", "AB一二")],
)  # fmt: skip
def test_say_as(attributes, text, expected):
    source = f"<say-as interpret-as={attributes}>{text}</say-as>"
    assert normalized(source, ssml=True) == expected


def test_phoneme_and_sub():
    source = '不<phoneme alphabet="pinyin" ph="hang2">行</phoneme><sub alias="世卫">WHO</sub>'
    assert pinyin(source, ssml=True) == "bu4 hang2 shi4 wei4"


def test_other_tags_are_read_through():
    with pytest.warns(TtsselectWarning, match="<emphasis>"):
        assert pinyin("银<emphasis>行</emphasis>", ssml=True) == "yin2 hang2"


@pytest.mark.parametrize(
    ("source", "message"),
    [('<!DOCTYPE a [<!ENTITY b "c">]><speak>&b;</speak>', "DTD"),
     ("<speak>\n你<s></speak>", "line 2"),
     ("你&我", "&amp;"), ('<break time="soon"/>', "500ms"), ("<sub>你</sub>", "alias"),
     ('<phoneme ph="xyz">你</phoneme>', "xyz"), ('<prosody rate="nan">你</prosody>', "rate")],
)  # fmt: skip
def test_bad_markup_names_its_cause(source, message):
    with pytest.raises(TtsselectError, match=message):
        tokens(source, ssml=True)


def test_without_the_flag_tags_are_text():
    read = tokens('你<break time="1s"/>')
    assert "break" in [token.text for token in read]
    assert all(token.pause_after_s is None for token in read)


AZURE = '<speak><voice name="zh-CN-XiaoxiaoNeural">{}</voice></speak>'
EDGE = "<voice name='Microsoft Server Speech Text to Speech Voice (zh-CN, YunxiNeural)'>{}</voice>"
GOOGLE = '<voice name="cmn-CN-Neural2-A">{}</voice>'


def style_of(source):
    style = tokens(source, ssml=True)[0].style
    return pytest.approx((style.speed, style.pitch_semitones, style.volume_db), abs=0.01)


@pytest.mark.filterwarnings("ignore:SSML <voice>")
@pytest.mark.parametrize(
    ("around", "attributes", "expected"),
    [("{}", 'rate="0%" pitch="0%" volume="0%"', (1, 0, 0)), ("{}", 'rate="10%"', (1.1, 0, 0)),
     ("{}", 'rate="80%"', (0.8, 0, 0)), ("{}", 'rate="150%"', (1.5, 0, 0)),
     ("{}", 'rate="40%"', (0.4, 0, 0)), ("{}", 'rate="40%" pitch="0%"', (1.4, 0, 0)),
     ("{}", 'rate="80%" pitch="0%" volume="50%"', (0.8, 0, -6.02)),
     ("{}", 'rate="0" pitch="0Hz" volume="100"', (1, 0, 0)), ("{}", 'rate="1.2"', (1.2, 0, 0)),
     (AZURE, 'rate="80%" pitch="50%" volume="50%"', (1.8, 7.02, 3.52)),
     (AZURE, 'rate="0.5" volume="50"', (0.5, 0, -6.02)), (EDGE, 'rate="50%"', (1.5, 0, 0)),
     (EDGE, "pitch='+0Hz' rate='-10%' volume='+0%'", (0.9, 0, 0)),
     ('<speak xmlns:mstts="x">{}</speak>', 'rate="50%"', (1.5, 0, 0)),
     (GOOGLE, 'rate="80%"', (0.8, 0, 0))],
)  # fmt: skip
def test_unsigned_percentages_are_changes_only_where_azure_is_meant(around, attributes, expected):
    assert style_of(around.format(f"<prosody {attributes}>好</prosody>")) == expected


@pytest.mark.parametrize("name", ["default", "medium"])
def test_a_named_value_resets_only_its_own_setting(name):
    outer = '<prosody rate="50%" pitch="+2st" volume="-6dB"><prosody {}>好</prosody></prosody>'
    assert style_of(outer.format(f'rate="{name}"')) == (1, 2, -6)
    assert style_of(outer.format(f'pitch="{name}" volume="{name}"')) == (0.5, 0, 0)


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [('rate="166" volume="100"', (1.2, 0, 6.02)), ('rate="-125" volume="50"', (0.8, 0, 0)),
     ('rate="0" pitch="0"', (1, 0, 0)), ('rate="-500" pitch="500"', (0.5, 12, 0)),
     ('rate="2" pitch="0.5" volume="25"', (2, -12, -6.02))],
)  # fmt: skip
def test_aliyun_sets_the_style_on_speak(attributes, expected):
    source = f"<speak {attributes}>好</speak><speak>好</speak>"
    assert style_of(source) == expected
    assert tokens(source, ssml=True)[1].style == Style()


def test_what_speak_cannot_do_is_named():
    with pytest.warns(TtsselectWarning, match="bgm"):
        tokens('<speak bgm="a.wav">好</speak>', ssml=True)


@pytest.mark.filterwarnings("ignore:SSML <voice>")
def test_azure_pauses():
    silences = (
        '<mstts:silence type="Leading" value="1s"/><mstts:silence type="Tailing" value="2s"/>'
    )
    (sentence,) = read_text(AZURE.format(silences + "你<break/>好"), ssml=True)
    assert [sentence.pause_before_s, *(t.pause_after_s for t in sentence.tokens)] == [1, 0.75, 2]


@pytest.mark.filterwarnings("ignore:SSML <audio>")
def test_descriptions_and_metadata_are_not_spoken():
    source = '<metadata><dc:title>题<break time="1s"/></dc:title></metadata>你<mark name="a"/>'
    source += '<audio src="a.wav">好<desc>铃声</desc></audio>'
    (sentence,) = read_text(source, ssml=True)
    assert ([token.text for token in sentence.tokens], sentence.pause_before_s) == (["你", "好"], 0)


@pytest.mark.parametrize(
    "attributes",
    ['alphabet="ipa" ph="xɑŋ˧˥"', 'alphabet="ipa" ph="ma"', 'alphabet="x-amazon-jyutping" ph="ma4"',
     'alphabet="sapi" ph="h eh 1 l ow"', 'alphabet="cmu" ph="S AY N"', 'ph="xɑŋ˧˥"'],
)  # fmt: skip
def test_a_phoneme_in_another_alphabet_leaves_its_text(attributes):
    with pytest.warns(TtsselectWarning, match="read as usual"):
        assert pinyin(f"银<phoneme {attributes}>行</phoneme>", ssml=True) == "yin2 hang2"


@pytest.mark.parametrize(
    ("alphabet", "phones"),
    [("sapi", "hang 2 - zi 5"), ("x-amazon-pinyin", "hang2-zi0"), ("py", "hang2 zi5"),
     ("sapi", "ㄏㄤˊ ㄗ˙")],
)  # fmt: skip
def test_each_service_spells_pinyin_its_own_way(alphabet, phones):
    source = f'<phoneme alphabet="{alphabet}" ph="{phones}">行走</phoneme>'
    assert pinyin(source, ssml=True) == "hang2 zi5"


@pytest.mark.parametrize(
    ("attributes", "text", "expected"),
    [('"date"', "18/08/08", "一八年八月八日"), ('"date"', "10/20/2018", "二零一八年十月二十日"),
     ('"date"', "25/12/2020", "二零二零年十二月二十五日"),
     ('"date"', "10/20/18", "一八年十月二十日"),
     ('"date"', "2018.08", "二零一八年八月"), ('"date"', "98/04", "九八年四月"),
     ('"date"', "10/20~10/31", "十月二十日至十月三十一日"),
     ('"date" format="yyyymmdd"', "????0922", "九月二十二日"),
     ('"date" format="ddmmyyyy"', "03042020", "二零二零年四月三日"),
     ('"characters"', "a-1_b.c", "A杠一下划线B点C"), ('"characters"', "好，啊？", "好逗号啊问号"),
     ('"id"', "my_01", "MY下划线零一"), ('"punctuation"', "……/", "省略号斜杠"),
     ('"time"', "5:20:12 pm", "下午五点二十分十二秒"), ('"time"', "09:00-14:00", "九点到十四点"),
     ('"time"', "0500", "五点"), ('"time"', "1'21\"", "一分二十一秒"),
     ('"duration"', "02:18:00", "两小时十八分"), ('"fraction"', "3+1/2", "三又二分之一"),
     ('"ordinal"', "3rd", "第三"), ('"cardinal"', "-1-1,000", "负一到一千"),
     ('"telephone"', "110转12", "幺幺零转幺二"), ('"expletive"', "坏话", "哔"),
     ('"cardinal"', "-110.00", "负一百一十"), ('"cardinal"', "9.090", "九点零九零"),
     ('"measure"', "12.00公里", "十二公里"), ('"characters"', "αβ", "阿尔法贝塔"),
     ('"date"', "71年", "七一年"), ('"date"', "1~10月", "一至十月"),
     ('"date"', "04年09月01号-30号", "零四年九月一号至三十号"),
     ('"date"', "1997.9.9-1998.9.9", "一九九七年九月九日至一九九八年九月九日"),
     ('"address"', "2幢30-9", "二幢三十杠九"), ('"address"', "388弄1107号", "三八八弄幺幺零七号")],
)  # fmt: skip
def test_say_as_in_the_forms_that_the_services_document(attributes, text, expected):
    source = f"<say-as interpret-as={attributes}>{text}</say-as>"
    assert normalized(source, ssml=True) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("4930286-109", "四九三 零二八六 转 幺零九"), ("6255-2560", "六二五五 二五六零"),
     ("01062552560", "零幺零 六二五五 二五六零"), ("03198907098", "零三幺九 八九零 七零九八"),
     ("0086-10-62791627", "八六 幺零 六二七九 幺六二七"), ("5551212x3", "五五五 幺二幺二 转 三"),
     ("+8613900005678", "八六 幺三九 零零零零 五六七八"),
     ("139-0000-5678", "幺三九 零零零零 五六七八")],
)  # fmt: skip
def test_a_telephone_number_is_grouped_by_its_parts(text, expected):
    read = tokens(f'<say-as interpret-as="telephone">{text}</say-as>', ssml=True)
    spaced = "".join(token.text + " " * (token.break_after >= Break.PHRASE) for token in read)
    assert spaced.strip() == expected


@pytest.mark.parametrize("clock", ["2:05", "5:20 am", "6:10 pm", "12:30 a.m.", "10:20:05", "0:00"])
def test_a_time_is_read_as_in_plain_text(clock):
    marked = f'比分<say-as interpret-as="time">{clock}</say-as>'
    assert normalized(marked, ssml=True) == "比分" + normalized(clock)


def test_azure_spaces_out_the_r_of_erhua():
    source = '<phoneme alphabet="sapi" ph="yi 2 - hui r 4 - ri 4 - er 2">一会儿日儿</phoneme>'
    assert pinyin(source, ssml=True) == "yi2 huir4 ri4 er2"


@pytest.mark.parametrize(
    ("name", "expected"),
    [("仇先生", "qiu2"), ("解放", "xie4"), ("老單", "lao3 shan4"), ("万俟", "mo4"),
     ("王重", "wang2")],
)  # fmt: skip
def test_a_name_opens_with_a_surname(name, expected):
    assert pinyin(f'<say-as interpret-as="name">{name}</say-as>', ssml=True).startswith(expected)


def test_mathml_is_read_as_a_formula():
    source = "<math><msup> <mi>a</mi> <mn>2</mn></msup><mo>&lt;</mo>"
    source += "<mfrac><mn>1</mn><mn>2</mn></mfrac><annotation>no</annotation></math>"
    assert normalized(source, ssml=True) == "a的平方小于二分之一"


@pytest.mark.filterwarnings("ignore:SSML <voice>")
def test_named_levels_are_azures_in_its_documents():
    source = '<prosody rate="fast" pitch="low" volume="soft">好</prosody>'
    assert style_of(source) == (1.25, -2, -6)
    assert style_of(AZURE.format(source)) == (1.55, -3.86, -7.96)


def test_w_makes_one_word():
    def words(source):
        return "".join(token.text + " " * token.ends_word for token in tokens(source, ssml=True))

    assert " 江大桥 今天" in words("南京市长<w>江大桥</w>今天讲话")
    assert words("<w>我们今天下午出门</w>") == "我们今天下午出门 "


@pytest.mark.parametrize(("speak", "pause_s"), [('<speak rate="0">', 1), ("<speak>", None)])
def test_a_bare_break_is_a_second_where_aliyun_is_meant(speak, pause_s):
    assert tokens(speak + "你<break/>好</speak>", ssml=True)[0].pause_after_s == pause_s


def test_a_date_never_has_an_eighteenth_month():
    with pytest.warns(TtsselectWarning, match="no date"):
        spoken = normalized('<say-as interpret-as="date" format="mdy">18/08/08</say-as>', ssml=True)
    assert spoken == "一八年八月八日"


STREAMED = (
    '<?xml version="1.0"?>\r\n<speak><!-- a > b -->你\n  好&#21527;？<break time="1s"/>\n'
    '<prosody rate="fast">不<phoneme ph="hang2">行</phoneme>。a\nb &amp; <![CDATA[c<d]]>。'
    '</prosody><s><say-as interpret-as="digits">120</say-as></s><break time="2s"/></speak>'
)


@pytest.mark.parametrize("size", [1, 2, 7, 40])
def test_a_document_reads_alike_however_it_is_cut(size):
    whole = list(read_text(STREAMED, ssml=True))
    assert [sentence.tokens[-1].pause_after_s for sentence in whole] == [1, None, None, 2]
    pieces = (STREAMED[start : start + size] for start in range(0, len(STREAMED), size))
    assert list(read_text(pieces, ssml=True)) == whole


def test_a_sentence_waits_only_for_the_next_word_or_the_end_of_its_speak():
    pieces = iter(["<speak>你好。", "<s>再", "见。</s></speak>", "<speak>", "unread"])
    sentences = read_text(pieces, ssml=True)
    assert [len(next(sentences).tokens) for _ in range(2)] == [2, 2]
    assert list(pieces) == ["<speak>", "unread"]


def test_a_whole_text_is_checked_before_any_of_it_is_spoken():
    with pytest.raises(TtsselectError, match="not well formed"):
        next(read_text("<speak>你好。再见。", ssml=True))
