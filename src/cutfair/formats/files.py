"""From a file's bytes to its text, in any usual encoding, and writing the files asked for."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from cutfair.formats.builder import Notify
from cutfair.model.errors import InputError
from cutfair.model.limits import MAX_BYTES, MAX_LINES

_SQLITE_HEADER = b"SQLite format 3\0"


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVES = {b"PK\3\4": "a zip or spreadsheet file", b"\xfd7zXZ": "an xz file", b"BZh9": "bzip2"}
_FENCE = re.compile(r"(\s*)```\w{0,20}(?=\n)")
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
_BAD_TARGET = (FileExistsError, FileNotFoundError, NotADirectoryError, PermissionError)


def read_bounded(file: BinaryIO | gzip.GzipFile) -> bytes:
    data, lines = io.BytesIO(), 0
    while block := file.read(1 << 20):
        data.write(block)
        lines += max(block.count(b"\n"), block.count(b"\r"))
        if data.tell() > MAX_BYTES:
            raise InputError(f"the input is past the limit of {MAX_BYTES >> 20} MiB")
        if lines > MAX_LINES:
            raise InputError(f"the input is past the limit of {MAX_LINES:,} lines")
    return data.getvalue()


def decode(data: bytes, encoding: str | None, notify: Notify) -> str:
    """The text, with every line ending in a plain newline."""
    data = _unpacked(data)
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding is not None:
            raise InputError(f"the text is cut off, or is not {encoding}: {error}") from None
        notify("the text is not UTF-8 and is read as Windows-1252; --encoding names another")
        # Bytes that the code page leaves undefined must still tell two names apart.
        text = data.decode("cp1252", errors="backslashreplace")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown text encoding {encoding!r}") from None
    if "\0" in text:
        raise InputError("this is binary data, not text")
    del data
    for ending in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n")
    return _unfenced(with_plain_spaces(text).rstrip("\x1a"))


def with_plain_spaces(text: str) -> str:
    """No-break spaces become spaces, and those without width vanish."""
    for space in "\xa0\u2007\u202f":
        text = text.replace(space, " ")
    for space in "\ufeff\u200b\u2060":
        text = text.replace(space, "")
    return text


def _unfenced(text: str) -> str:
    """Without the fence of a pasted Markdown code block; lines keep their numbers."""
    opening = _FENCE.match(text)
    if opening and (body := text.rstrip()).endswith("\n```"):
        return opening[1] + body[opening.end() : -3]
    return text


def _unpacked(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = read_bounded(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the gzip data is cut off or damaged: {error}") from None
    for start, kind in _ARCHIVES.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}: save it as text, or pack it with gzip")
    return data


def _evident_encoding(data: bytes) -> str | None:
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and 16 * max(even, odd) > len(data[:4096]):
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = _XML_DECLARATION.match(data)
    # An editor that converts a file leaves a declaration of UTF-8 or UTF-16 as it was.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def require_file_target(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with the same line ends on every system."""
    write_bytes(path, text.encode())


def write_bytes(path: Path, content: bytes) -> None:
    """Write a file, but never over a database."""
    require_file_target(path)
    try:
        if path.is_file():
            with path.open("rb") as present:
                if present.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                    raise InputError(f"cannot write {path}: it is a database")
        path.write_bytes(content)
    except _BAD_TARGET as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def replace_files(folder: Path, texts: Mapping[str, str]) -> None:
    """Write every file before any takes an old one's place, so that a full disk loses nothing."""
    drafts = {name: folder / f".{name}.new" for name in texts}
    try:
        for name, draft in drafts.items():
            require_file_target(folder / name)
            write_text(draft, texts[name])
        for name, draft in drafts.items():
            draft.replace(folder / name)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except _BAD_TARGET as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None


def require_own_folder(folder: Path, marker: str, signature: str, what: str) -> None:
    """Refuse a folder that holds anything, unless its file `marker` has the signature."""
    try:
        if not folder.exists() or not any(folder.iterdir()):
            return
        if (folder / marker).is_file() and signature.encode() in (folder / marker).read_bytes():
            return
    except _BAD_TARGET as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    raise InputError(f"{folder} holds files that are not {what}: choose a new or empty folder")
