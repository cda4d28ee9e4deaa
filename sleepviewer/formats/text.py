"""Bytes to text, in whichever encoding they were saved."""

import codecs
import re
import unicodedata
from contextlib import suppress

from sleepviewer.formats import limits
from sleepviewer.formats.choices import NoStages
from sleepviewer.formats.stage_names import stage_named
from sleepviewer.formats.table.headings import role_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1251", "gbk", "cp932", "cp949", "big5", "cp1250", "cp1254", "mac_roman", "cp850")
_SAMPLE_BYTES = 50_000
_CLEANED = {
    **dict.fromkeys("\0\x1a\ufeff\u200b\u200e\u200f", ""),
    **dict.fromkeys(("\r\r\n", "\r\n", "\r"), "\n"),
    "\xa0": " ",
}


def decode(content: bytes) -> tuple[str, tuple[str, ...]]:
    """The text with plain line ends, and a notice if its encoding had to be guessed."""
    limits.check_count(content.count(b"\n"), limits.MAX_LINES, "lines")
    notices: tuple[str, ...] = ()
    if wide := _wide_encoding(content):
        text = content.decode(wide, errors="replace")
    elif len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:1000])) > 10:
        raise NoStages
    elif (utf8 := _mostly_utf8(content)) is not None:
        text = utf8
    elif declared := _declared(content):
        text = declared
    else:
        page = _code_page(content[:_SAMPLE_BYTES])
        text = content.decode(page, errors="replace")
        notices = (
            f"The file is not Unicode, and was read as {page}. If letters look wrong, save it as UTF-8.",
        )
    if "Ã" in text:  # UTF-8 that a spreadsheet took for its own code page, and saved again
        with suppress(UnicodeError):
            text = text.lstrip("\ufeff").encode("cp1252").decode()
    if "\x1b" in text:
        text = re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colours
    for old, new in _CLEANED.items():
        text = text.replace(old, new)
    return unicodedata.normalize("NFC", text), notices


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:1000]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return encoding
    return None


def _mostly_utf8(content: bytes) -> str | None:
    """A stray byte from a Windows editor does not spoil the rest."""
    with suppress(UnicodeError):
        return content.decode()
    sample = content[: 20 * _SAMPLE_BYTES].decode(errors="replace")
    strays = sample.count("\ufffd")
    if strays > 100 or len(re.findall(r"[\xa0-\xff]", sample)) < strays:
        return None
    text = content.decode(errors="surrogateescape")
    return text.translate({0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)})


def _declared(content: bytes) -> str | None:
    if match := re.match(rb"""\s*<\?xml[^>]{0,50}encoding=["']([\w-]+)""", content):
        with suppress(LookupError, UnicodeError):
            return content.decode(match[1].decode())
    return None


def _code_page(sample: bytes) -> str:
    """The one in which most stage names and headings make sense; else the likeliest by its letters."""

    def known_words(page: str) -> int:
        found = set(re.findall(r"[^\s,;\"|]+", sample.decode(page, errors="replace")))
        sound = (word for word in found if not word.isascii() and re.fullmatch(r"[\w()\[\]]+", word))
        return sum(stage_named(word) is not None or role_of(word) is not None for word in sound)

    best = max(_CODE_PAGES, key=known_words)
    if known_words(best) or not re.search(rb"[\x80-\xff]{3}", sample):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=list(_CODE_PAGES[1:6])).best()
    return guess.encoding if guess else best
