"""Bytes of any usual encoding to UTF-8."""

import codecs
import re
import unicodedata

from lotwise.errors import input_error
from lotwise.notices import Notice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5", "cp850"]
_PAGES += ["mac_roman"]


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[Notice]]:
    """The bytes as UTF-8, and a notice if their encoding had to be guessed."""
    encoding = encoding or _wide_encoding(data)
    if not encoding:
        data = data.removeprefix(codecs.BOM_UTF8)
        if data.isascii():
            return data, []
        try:
            data.decode()
        except UnicodeDecodeError:
            return _guess(data)
        return data, []
    try:
        return data.decode(encoding).removeprefix("\ufeff").encode(), []
    except LookupError:
        text, remedy = "{@encoding} {value!r} is unknown:", "try utf-8 or cp1252."
        raise input_error("encoding", text, remedy, value=encoding) from None
    except UnicodeError as error:
        text, remedy = "The file is not {value} ({why}):", "give {@encoding}."
        raise input_error("encoding", text, remedy, value=encoding, why=error) from None


def _wide_encoding(data: bytes) -> str | None:
    """The name of UTF-16 or UTF-32, if the bytes look like either."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(data: bytes) -> tuple[bytes, list[Notice]]:
    """Decode text that is not UTF-8. Only names are at stake: digits are the same in all."""
    escaped = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    sound = len(re.findall("[^\0-\x7f\udc80-\udcff]", escaped))
    if sound >= len(stray.findall(escaped)) and not re.search("[\udc80-\udcff]{2}", escaped):
        name = "UTF-8 with some cp1252 letters"
        text = stray.sub(lambda m: bytes([ord(m[0]) & 255]).decode("cp1252", "replace"), escaped)
    else:
        name = "cp1252"
        lines = re.findall(rb"[^\n,;\t|]*[\x80-\xff][^\n,;\t|]*", data[:1_000_000])
        sample = b"\n".join(lines[:2000])
        if not _reads_as_western(sample):
            from charset_normalizer import from_bytes

            best = from_bytes(sample, cp_isolation=_PAGES).best()
            name = best.encoding if best else name
        text = data.decode(name, "replace")
    example = re.search(r"[^\n,;\t|]{0,15}[^\0-\x7f][^\r\n,;\t|]{0,15}", text)
    notice = Notice(
        "encoding", "The file is not UTF-8, and was read as {value}.",
        'If "{example}" looks wrong, give {@encoding}.',
        value=name, example=example[0] if example else "",
    )  # fmt: skip
    return text.encode(), [notice]


def _reads_as_western(sample: bytes) -> bool:
    """Whether the bytes look like cp1252.

    Western words have an accent here and there. Other code pages give runs of odd signs.
    """
    text = sample.decode("cp1252", "replace")
    if re.search(r"\ufffd|[^\0-\x7f\xa0]{4}", text):
        return False
    inside = re.findall(r"(?<=[A-Za-z])[^\0-\x7f\xa0’–°®™²](?=[A-Za-z])", text)
    return all(unicodedata.category(sign) in ("Ll", "Lu") for sign in inside)
