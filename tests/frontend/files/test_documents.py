"""The text of HTML, Markdown, EPUB and DOCX, and files that hold none."""

import gzip
import random
import warnings

import pytest

from tests.documents import write_docx, write_epub, write_zip
from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend.files.documents.html import parse_html
from ttsselect.frontend.files.documents.markdown import parse_markdown
from ttsselect.frontend.files.documents.reading import open_document, read_document
from ttsselect.frontend.text import read_with_normalized

pytestmark = pytest.mark.filterwarnings("ignore:.* of the text is left out")
PAGES = {
    "a.html": '<!DOCTYPE html>\n<html><head><meta charset="utf-8"><title>網頁</title>\n'
    "<style>p { color: red }</style><script>if (a < b) write('<p>不要')</script></head>\n"
    "<h1>標題</h1>\n<p>我去<b>銀</b>\n  行<sup><a href='#n'>1</a></sup>。<p id=n>註解",
    "a.md": "---\ntitle: 網頁\ntags: [a]\n---\n\n標題\n===\n\n我去**銀**\n[行](b.md)[^1]。\n\n"
    "[^1]: 註解\n\n    還是註解\n",
}


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("gbk", "\r"), ("big5", "\r\n")],
)
def test_pages_read_alike_in_every_encoding(tmp_path, name, encoding, newline):
    path = tmp_path / name
    path.write_text(PAGES[name], encoding=encoding, newline=newline)
    assert read_document(path) == "標題\n我去銀行。\n"
    document = open_document(path)
    assert (document.title, [line.heading_level for line in document.lines]) == ("網頁", [1, 0])


def test_a_declared_encoding_settles_a_doubt(tmp_path):
    (tmp_path / "a.html").write_bytes(b'<meta charset="gb2312">\xc3\xf6')
    assert read_document(tmp_path / "a.html") == "闽\n"


def test_valid_utf8_that_says_so_is_not_taken_for_gbk(tmp_path):
    (tmp_path / "a.html").write_bytes('<meta charset="utf-8">¼'.encode())
    assert read_document(tmp_path / "a.html") == "¼\n"


def test_a_page_is_known_without_its_suffix_but_a_mention_of_a_tag_is_text(tmp_path):
    (tmp_path / "page").write_text(PAGES["a.html"], encoding="utf-16")
    assert read_document(tmp_path / "page") == "標題\n我去銀行。\n"
    (tmp_path / "saved").write_text("<!-- saved from url -->\n<html><p>好", encoding="utf-8")
    assert read_document(tmp_path / "saved") == "好\n"
    (tmp_path / "a.txt").write_text("网页以<html>开头。", encoding="utf-8")
    assert read_document(tmp_path / "a.txt") == "网页以<html>开头。"


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("<ruby>银<rp>(<rt>yín<rp>)</ruby><ruby>行<rt>háng</rt></ruby>", "银行"),
        ("a\n<i>b</i>c &amp; &#x597D;<!-- 不 --><![if x]><![y]>", "a bc & 好"),
        ("甲<br>乙<pre>丙\n丁</pre><h2>第一章<br/>开始</h2>", "甲|乙|丙|丁|第一章 开始"),
        ("<ul><li>甲<li hidden>乙<li>丙</ul><ol start=3><li><p>丁</ol>", "甲|丙|3. 丁"),
        ("<table><tr><td>1<td>2<tr><th>甲。</th><td>乙</table>", "1，2|甲。乙"),
        ("5m<sup>2</sup>，10<sup>8</sup>，1<sup>st</sup>", "5m²，10^8，1st"),
        ("书<sup>2</sup>上<sup>[3]</sup>", "书上"),
        ('甲<a epub:type="noteref">1</a>乙<aside epub:type="footnote"><p>注</p></aside>', "甲乙"),
        ('<p>甲<a href="#n">[1]</a></p><p><a id="n" href="#r">[1]</a>注</p><p>乙', "甲|乙"),
        ('<p>甲<a href="#n"><sup>1</sup></a></p><p id="n">注</p><p>乙', "甲|乙"),
        ('见第<a href="#c">3</a>章<p id="c">正文<p class="note">留意', "见第3章|正文|留意"),
        ('见第<a href="#c">(1)</a>条<p id="c">正文', "见第(1)条|正文"),
        ('<p><i aria-hidden="true">home</i>首页<dialog>同意</dialog>', "首页"),
        ('<div aria-hidden="true"><p>正文</div>', "正文"),
        ("<math>\n<mfrac> <mn>1</mn> <mrow><mi>a</mi><mi>b</mi></mrow> </mfrac><mo>+</mo><msup>"
         "<mi>x</mi><mn>2</mn></msup><annotation>x</annotation></math>",
         r"\(\frac{1}{ab}+x^{2}\)"),
        ("<math><mroot><mn>8</mn><mn>3</mn></mroot></math>好<math></math>", r"\(\sqrt[3]{8}\)好"),
        ('<nav><a>首页</a></nav><p style="display: none">藏<p>露', "露"),
        ('<h1>题</h1><div id="js_content" style="visibility: hidden">文</div>', "题|文"),
        ('<h1>题</h1><main style="visibility:hidden"><p>很长的正文</main>', "题|很长的正文"),
        ('<p>很长的正文<span style="visibility:hidden">提示</span>', "很长的正文"),
        ('<p>甲<div hidden="until-found">乙</div>', "甲|乙"),
        ('<p>详见步骤<a href="#s2">(2)</a></p><div id="s2">(2)开门</div>', "详见步骤(2)|(2)开门"),
        ('<p>先做<a href="#s2">(2)</a></p><div id="s2">开门</div>', "先做(2)|开门"),
        ('<p>甲<a href="#s">[2]</a></p><div id="s"><h2>[2]乙</h2>丙</div>', "甲|[2]乙|丙"),
        ('<p>甲<a href="#s"><sup>2</sup></a></p><div id="s"><p>乙<p>丙</div>', "甲|乙|丙"),
        ('<p>甲<a href="#main"> <img src="a.png"> </a></p><div id="main">正文</div>', "甲|正文"),
        ('<p id="a"><a href="#a">¶</a>正文<p><a href="#top">(1)</a>开门', "正文|(1)开门"),
        ('<p>甲<a id="r" href="#n"><img></a></p><p id="n">注<a href="#r">↩</a></p>', "甲"),
        ('<p>甲<h2>【注释】</h2><ol class="footnotes"><li>注</ol><h2>乙</h2>', "甲|乙"),
        ('<p id="r">甲<a href="#n">①</a><p id="n">①注<p><a href="#r">②</a>注<p>乙', "甲|乙"),
        ("<svg><desc>图</desc><text>整页</text><text>a</text><text>b</text></svg>", "整页a b"),
        ("<p>很长的正文<svg><text>轴</text></svg>", "很长的正文"),
        ('<h2>注释</h2><p>正文<h2>题</h2><p class="footnote">注', "注释|正文|题"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><p>好&e;', "好&e;"),
    ],
)  # fmt: skip
def test_html(source, text):
    assert "|".join(line.text for line in parse_html(source).lines) == text


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ('+++\ntitle = "题"\n+++\n好', "好"),
        ("---\n\n开头\n\n---\n\n结尾", "开头|结尾"),
        ("---\n作者：鲁迅\n\n我家的后面。\n\n---\n完", "作者：鲁迅|我家的后面。|完"),
        ("---\n作者: 鲁迅\n\n---\n完", "作者: 鲁迅|完"),
        (
            "---\nAuthor: Lu Xun\n\nBehind our house.\n\n---\n完",
            "Author: Lu Xun|Behind our house.|完",
        ),
        ("---\ntags:\n  - 甲\n- 乙\n# 注\n作者: 鲁迅\n---\n完", "完"),
        ("<think>\n想\n\n# 再想\n</think>\n\n说", "说"),
        ("床前明月光\n疑是地上霜\n\n- [x] 甲\n- 乙\n\n1. 丙", "床前明月光|疑是地上霜|甲|乙|1. 丙"),
        ("他说**“好”**就走了![图](a.png)<!-- 不 -->\n\n[a]: b.html", "他说“好”就走了"),
        ("[TOC]\n# 题 {#a}\n> [!NOTE]\n> 甲\n\n::: tip 乙\n丙\n:::\n丁", "题|甲|乙|丙|丁"),
        ("$a*b*c<1$\n\n$$\nx_1+\ny_1\n$$", "$a*b*c<1$|$x_1+ y_1$"),
        ("从$5涨*到*了$6，[toc]是目录，a:::b", "从$5涨到了$6，[toc]是目录，a:::b"),
        ("| 甲 | 乙 |\n|---|---|\n| 1 | 2 |", "甲，乙|1，2"),
        ("本行[[hang2]]，[[和|han4]]，138****5678", "本行[[hang2]]，[[和|han4]]，138****5678"),
    ],
)
def test_markdown(source, text):
    assert "|".join(line.text for line in parse_markdown(source).lines) == text


@pytest.mark.parametrize("version", [2, 3])
def test_an_epub_is_read_in_the_order_of_its_spine(tmp_path, version):
    pages = {
        "z.html": "<img/>",
        "乙 页.html": '<p>甲</p><p id="s">乙</p>',
        "a.html": '丙<p id="c">丁</p>',
    }
    contents = [
        ("一", "z.html", []),
        ("二", "a.html", [("小节", "a.html#s", [])]),
        ("三", "a.html#c", []),
    ]
    book = open_document(write_epub(tmp_path / "a.epub", pages, contents, version))
    assert [(line.text, line.chapter) for line in book.lines] == [
        ("甲", "一"), ("乙", None), ("丙", "二"), ("丁", "三"),
    ]  # fmt: skip
    assert (book.title, book.author) == ("小书", "无名")


def test_a_locked_book_is_named(tmp_path):
    lock = {"META-INF/encryption.xml": '<e><enc:CipherReference URI="OPS/a"/></e>'}
    with pytest.raises(TtsselectError, match="DRM"):
        read_document(write_epub(tmp_path / "a.epub", {"a": "好"}, more=lock))


def test_docx(tmp_path):
    def run(text, properties=""):
        return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"

    ruby = (
        f"<w:r><w:ruby><w:rt>{run('yín')}</w:rt><w:rubyBase>{run('银')}</w:rubyBase></w:ruby></w:r>"
    )
    field = (
        "<w:r><w:instrText>EQ \\* jc2 \\o\\ad(\\s\\up 9(háng),行)</w:instrText><w:fldChar/></w:r>"
    )
    raised = '<w:vertAlign w:val="superscript"/>'
    body = (
        f'<w:p><w:pPr><w:pStyle w:val="TOC1"/></w:pPr>{run("目录")}</w:p>'
        f'<w:p><w:pPr><w:pStyle w:val="2"/></w:pPr>{run("标题")}</w:p>'
        f"<w:p>{run('我')}<w:del>{run('不')}</w:del><w:ins>{run('去')}</w:ins>{ruby}{field}"
        f"{run('藏', '<w:vanish/>')}{run('[1]', raised)}<w:r><w:br/></w:r>{run('再见')}</w:p>"
        f"<w:tbl><w:tr><w:tc><w:p>{run(1)}</w:p></w:tc><w:tc><w:p>{run(2)}</w:p></w:tc></w:tr></w:tbl>"
    )
    styles = '<w:style w:styleId="2"><w:name w:val="heading 1"/></w:style>'
    lines = open_document(write_docx(tmp_path / "a.docx", body, styles)).lines
    assert [line[:2] for line in lines] == [("标题", 1), ("我去银行", 0), ("再见", 0), ("1，2", 0)]


def test_an_equation_in_word_keeps_its_meaning(tmp_path):
    one, two, three = (f"<w:r><w:t>{digit}</w:t></w:r>" for digit in "123")
    half = f"<w:f><w:fPr/><w:num>{one}</w:num><w:den>{two}</w:den></w:f>"
    root = f"<w:rad><w:deg/><w:e>{three}</w:e></w:rad>"
    body = f"<w:p><w:oMath>{half}<w:r><w:t>+</w:t></w:r>{root}</w:oMath></w:p>"
    ((spoken, _),) = read_with_normalized(read_document(write_docx(tmp_path / "a.docx", body)))
    assert spoken.strip() == "二分之一加根号三"


def run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


def paragraph(text, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{run(text)}</w:p>"


@pytest.mark.parametrize(
    ("properties", "text"),
    [('<w:framePr w:dropCap="drop" w:lines="3"/>', "银行"),
     ('<w:rPr><w:del w:id="1"/></w:rPr>', "银行"),
     ("<w:rPr><w:moveFrom/></w:rPr>", "银行"), ("<w:rPr><w:ins/></w:rPr>", "银\n行"),
     ('<w:framePr w:dropCap="none"/>', "银\n行"),
     ('<w:rPr><w:vanish w:val="0"/></w:rPr>', "银\n行")],
)  # fmt: skip
def test_a_drop_cap_or_a_deleted_paragraph_mark_splits_no_word(tmp_path, properties, text):
    body = paragraph("银", properties) + paragraph("行")
    assert read_document(write_docx(tmp_path / "a.docx", body)) == text + "\n"
    table = f"<w:tbl><w:tr><w:tc>{body}</w:tc></w:tr></w:tbl>"
    assert read_document(write_docx(tmp_path / "a.docx", table)) == text + "\n"


def test_the_contents_page_of_epub_2_is_left_out_but_not_the_text_that_shares_it(tmp_path):
    links = '<p>目 录</p><p><a href="a.html">第一章</a></p><p><a href="a.html#b">第二章</a></p>'
    pages = {"c.html": links + "<p>献给母亲。</p>", "a.html": '<p>甲<a href="c.html">乙</a></p>'}
    guide = '<guide><reference type="toc" href="c.html#top"/></guide>'
    book = write_epub(tmp_path / "a.epub", pages, version=2, guide=guide)
    assert read_document(book) == "献给母亲。\n甲乙\n"
    assert "第二章" in read_document(write_epub(book, pages, version=2))


def test_contents_with_no_links_are_known_by_their_titles(tmp_path):
    names = "甲乙丙丁"
    listed = "<h3>目录</h3><p>Content</p>" + "<br/>".join(names)
    pages = {"c": listed} | {name: f"<p>{name}</p><p>甲</p>" for name in names}
    book = write_epub(tmp_path / "a.epub", pages, [(name, name, []) for name in names], version=2)
    assert read_document(book).split() == [*"甲甲乙甲丙甲丁甲"]


def test_notes_on_another_page_go_with_their_headings(tmp_path):
    pages = {
        "a.html": '<p>甲<a id="r" href="n.html#n">(1)</a>。</p>',
        "n.html": '<h1>注释</h1><h2>第一章</h2><p><a id="n" href="a.html#r">(1)</a>注</p>'
        "<h2>后记</h2><p>乙。</p>",
    }
    assert read_document(write_epub(tmp_path / "a.epub", pages)) == "甲。\n后记\n乙。\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "big5"])
@pytest.mark.parametrize("is_declared", [True, False])
def test_one_bad_byte_costs_only_itself(tmp_path, encoding, is_declared):
    meta = f'<meta charset="{encoding.removesuffix("-sig")}">' if is_declared else ""
    page = f"{meta}<p>今天天氣很好，我們去公園。\r\n<p>明天?<b>再見</b>。".encode(encoding)
    (tmp_path / "a.html").write_bytes(page.replace(b"?<", b"\xff<"))
    with pytest.warns(TtsselectWarning, match="bytes that are not .* line 2"):
        assert read_document(tmp_path / "a.html") == "今天天氣很好，我們去公園。\n明天再見。\n"


def test_noise_is_no_damaged_page(tmp_path):
    (tmp_path / "a.html").write_bytes(b'<meta charset="utf-8">' + random.Random(0).randbytes(999))
    with pytest.raises(TtsselectError, match="not text"):
        read_document(tmp_path / "a.html")


def test_tags_that_are_never_closed_lose_nothing():
    assert len(parse_html("<font><div>好" * 3000).lines) == 3000


def test_ruby_is_no_loss(tmp_path):
    (tmp_path / "a.html").write_text("<ruby>银<rt>yín</rt></ruby>", encoding="utf-8")
    with warnings.catch_warnings(action="error"):
        assert read_document(tmp_path / "a.html") == "银\n"


ASIDE = "这一段很长却没有读出来"


def write_with_aside(path, text):
    contents = paragraph(ASIDE, '<w:pStyle w:val="TOC1"/>')
    plain = {
        "a.html": f"<p>{text}<p hidden>{ASIDE}",
        "a.md": f"{text}[^1]\n\n[^1]: {ASIDE}",
        "b.md": f"---\nsummary: {ASIDE}\n---\n{text}",
    }
    if path.suffix == ".epub":
        write_epub(path, {"a": f"{text}<nav>{ASIDE}</nav>"}, version=2)
    elif path.suffix == ".docx":
        write_docx(path, paragraph(text) + contents)
    else:
        path.write_text(plain[path.name], encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "reason"),
    [("a.html", "hidden"), ("a.md", "notes"), ("b.md", "front matter"), ("a.epub", "contents"),
     ("a.docx", "contents")],
)  # fmt: skip
def test_a_warning_tells_how_much_is_left_out_and_why(tmp_path, name, reason):
    write_with_aside(tmp_path / name, "正文" * 5)
    with pytest.warns(TtsselectWarning, match=rf"{name}: 5\d% of the text is left out: {reason}"):
        assert read_document(tmp_path / name) == "正文" * 5 + "\n"
    write_with_aside(tmp_path / name, "正文" * 50)
    with warnings.catch_warnings(action="error"):
        read_document(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "what"),
    [(b"%PDF-1.4\n1 0 obj", "a PDF"), (b"\x89PNG\r\n", "a picture"), (b"RIFF\0\0\0\0WAVE", "audio"),
     (gzip.compress(b"a", mtime=0), "archive"), (b"\xd0\xcf\x11\xe0", "Office"),
     (b"{\\rtf1", "RTF"), (b"From: <Saved by Blink>", "a web archive"),
     ({"xl/workbook.xml": ""}, "Excel"), ({"a.txt": ""}, "a zip archive")],
)  # fmt: skip
def test_other_files_are_named_as_what_they_are(tmp_path, content, what):
    path = tmp_path / "a.txt"
    write_zip(path, content) if isinstance(content, dict) else path.write_bytes(content)
    with pytest.raises(TtsselectError, match=what):
        read_document(path)
