"""Bytes to UTF-8 text: by byte-order mark, else as UTF-8, else as Windows-1252. Nothing is guessed."""

import codecs
from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path

from salmon_wh.findings import Finding, finding
from salmon_wh.ingest.cells.sheet import Unreadable

CHUNK = 2**22

_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error("salmon_wh_windows_1252", _as_windows_1252)


def chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(CHUNK):
            yield chunk


def _wide_encoding(start: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if start.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    for zeros, letters, encoding in ((start[1::2], start[::2], "utf-16-le"), (start[::2], start[1::2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def _is_clean_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in chunks(path):
            if b"\0" in chunk or b"\x1a" in chunk:
                return False
            if not chunk.isascii() or decoder.getstate()[0]:
                decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def to_utf8(path: Path, target: Path, encoding: str | None, sheet: str | None) -> tuple[Path, list[Finding]]:
    """The file itself if it is clean UTF-8, or else a copy of it at `target` that is; and notes for the user."""
    with path.open("rb") as file:
        start = file.read(4096)
    encoding = _wide_encoding(start) or encoding
    if not encoding and _is_clean_utf8(path):
        return path, []
    try:
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")("strict" if encoding else "salmon_wh_windows_1252")
    except LookupError:
        raise Unreadable.of("unknown-encoding", encoding=encoding) from None
    is_ascii = True
    with target.open("w", encoding="utf-8", newline="") as copy:
        try:
            for chunk, following in pairwise(chain(chunks(path), [b""])):
                text = decoder.decode(chunk, final=not following)
                if not following:
                    text = text.rstrip("\0\x1a")  # Old programs end a file with these.
                if "\0" in text:
                    raise Unreadable.of("not-text", sheet)
                is_ascii &= text.isascii()
                copy.write(text)
        except UnicodeError:
            raise Unreadable.of("wrong-encoding", sheet, encoding=encoding) from None
    return target, [] if encoding or is_ascii else [finding("read-as-windows-1252")]


def read_text(path: Path) -> str:
    """A small text file, however it was saved."""
    content = path.read_bytes()
    return content.decode(_wide_encoding(content[:4096]) or "utf-8-sig", "salmon_wh_windows_1252").lstrip("\ufeff")
