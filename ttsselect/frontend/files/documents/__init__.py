"""The text of a file that people read: HTML, EPUB, DOCX, Markdown, subtitles or plain text."""
