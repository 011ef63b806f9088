"""Where a book's chapters start."""

import pytest

from ttsselect.frontend.files.documents.chapters import split_chapters
from ttsselect.frontend.files.documents.reading import open_document


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.txt", "书名\n作者\n第一章 甲\n一。\n第2章 乙\n二。\n后记\n三。",
         [("第一章 甲", 4), ("第2章 乙", 2), ("后记", 2)]),
        ("a.txt", "写在前面。\n第一回 甲\n第二章的故事很长，\n第三回合开始了\n第一章写完了。",
         [("写在前面。", 1), ("第一回 甲", 4)]),
        ("a.txt", "第一卷\n第一章\n一。\n第二卷\n第二章\n二。", [("第一章", 3), ("第二章", 3)]),
        ("a.md", "# 书\n## 甲\n一。\n### 节\n二。\n### 节\n三。\n## 乙\n四。",
         [("甲", 7), ("乙", 2)]),
        ("a.md", "# 上\n## 第一章\n一。\n## 第二章\n二。\n# 下\n## 第三章\n三。",
         [("第一章", 3), ("第二章", 2), ("第三章", 3)]),
        ("a.html", "<h1>书</h1><p>第一章<p>一。<p>第二章<p>二。", [("第一章", 3), ("第二章", 2)]),
        ("a.txt", "正文 第001章 甲\n一。\n【第二回】乙\n二。\n☆、第三章\n三。\n番外一 丁\n四。",
         [("正文 第001章 甲", 2), ("【第二回】乙", 2), ("☆、第三章", 2), ("番外一 丁", 2)]),
        ("a.txt", "第一章\n一。\n【第一章 完】\n（第二章见下）\n番外一直没写\n第二章 完美\n二。",
         [("第一章", 5), ("第二章 完美", 2)]),
        ("a.txt", "楔　子\n一。\n第 十 八 章 甲\n二。\n第 十 九 回\n三。\n第 一 章 程序里，",
         [("楔　子", 2), ("第 十 八 章 甲", 2), ("第 十 九 回", 3)]),
        ("a.txt", "一。\n二。", [("一。", 2)]),
    ],
)  # fmt: skip
def test_chapters_hold_every_line_once(tmp_path, name, content, expected):
    (tmp_path / name).write_text(content, encoding="utf-8")
    document = open_document(tmp_path / name)
    chapters = split_chapters(document)
    assert [(title, len(lines)) for title, lines in chapters] == expected
    kept = [line.text for _, lines in chapters for line in lines]
    assert kept == [line.text for line in document.lines]
