"""Builders of small archives and books."""

import zipfile
from urllib.parse import quote

import openpyxl

XHTML = '<?xml version="1.0"?><html><head><title/></head><body>{}</body></html>'


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def write_epub(path, pages, contents=(), version=3, more=(), guide=""):
    """``pages`` maps names to bodies in reading order; ``contents`` has (title, link, children)."""

    def listed(entries):
        if version == 3:
            items = (f'<li><a href="{to}">{t}</a>{listed(sub)}</li>' for t, to, sub in entries)
            return f"<ol>{''.join(items)}</ol>"
        return "".join(
            f'<navPoint><navLabel><text>{title}</text></navLabel><content src="{link}"/>'
            f"{listed(children)}</navPoint>"
            for title, link, children in entries
        )

    items = "".join(
        f'<item id="p{i}" href="{quote(name)}" media-type="application/xhtml+xml"/>'
        for i, name in enumerate(pages)
    )
    spine = "".join(f'<itemref idref="p{i}"/>' for i in range(len(pages)))
    if version == 3:
        items += '<item id="toc" href="toc" properties="nav" media-type="application/xhtml+xml"/>'
        spine = '<itemref idref="toc"/>' + spine
        toc = XHTML.format(f'<h1>目录</h1><nav epub:type="toc">{listed(contents)}</nav>')
    else:
        items += '<item id="toc" href="toc" media-type="application/x-dtbncx+xml"/>'
        toc = f"<ncx><navMap>{listed(contents)}</navMap></ncx>"
    members = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfiles><rootfile full-path="OPS/book.opf"/>'
        "</rootfiles></container>",
        "OPS/book.opf": "<package><metadata><dc:title>小书</dc:title><dc:creator>无名</dc:creator>"
        f"</metadata><manifest>{items}</manifest><spine>{spine}</spine>{guide}</package>",
        "OPS/toc": toc,
        **{f"OPS/{name}": XHTML.format(pages[name]) for name in sorted(pages)},
    }
    return write_zip(path, members | dict(more))


def write_docx(path, body, styles=""):
    members = {
        "word/document.xml": f"<w:document><w:body>{body}</w:body></w:document>",
        "word/styles.xml": f"<w:styles>{styles}</w:styles>",
        "word/footnotes.xml": "<w:footnotes><w:p><w:r><w:t>脚注</w:t></w:r></w:p></w:footnotes>",
    }
    return write_zip(path, members)


def write_workbook(path, sheets, hidden=()):
    """``sheets`` maps names to rows. A cell is a value, or a value and its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row_number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                value, number_format = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.cell(row_number, column, value).number_format = number_format
    book.active = len(sheets) - 1
    book.save(path)
    return path
