"""Any supported file as sheets of text cells. The kind of file is told from its bytes, not its name."""

import gzip
import zlib
from itertools import count
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile

from salmon_wh.ingest import limits
from salmon_wh.ingest.cells import decoding, delimited, genepop, structured, workbooks
from salmon_wh.ingest.cells.sheet import Sheet, Unreadable


class Reader:
    """Opens files, keeping what it must unpack or transcode in a scratch folder."""

    def __init__(self, scratch: Path, encoding: str | None) -> None:
        self._paths = (scratch / f"part_{number}.csv" for number in count())
        self._encoding = encoding

    def scratch_file(self) -> Path:
        return next(self._paths)

    def sheets(self, path: Path, name: str | None = None, *, is_unpacked: bool = False) -> list[Sheet]:
        with path.open("rb") as file:
            start = file.read(8)
        try:
            if start.startswith(b"PK\x03\x04"):
                return self._zipped(path, name, is_unpacked)
            if start.startswith(b"\x1f\x8b"):
                if is_unpacked:
                    raise Unreadable.of("nested-archive", name)
                with gzip.open(path) as packed:
                    unpacked = self._unpack(packed, limits.most_unpacked(path.stat().st_size))
                return self.sheets(unpacked, name, is_unpacked=True)
        except (BadZipFile, gzip.BadGzipFile, EOFError, zlib.error, RuntimeError) as error:
            raise Unreadable.of("damaged-archive", name, error=str(error)) from None
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return workbooks.open_xls(path)
        if start.startswith(b"PAR1"):
            return [structured.open_parquet(path, self.scratch_file(), name)]
        text, notes = decoding.to_utf8(path, self.scratch_file(), self._encoding, name)
        sheet = structured.open_json(text, name) or genepop.open_genepop(text, name) or delimited.open_text(text, name)
        sheet.findings += notes
        return [sheet]

    def _zipped(self, path: Path, name: str | None, is_unpacked: bool) -> list[Sheet]:
        with ZipFile(path) as archive:
            parts = archive.namelist()
            is_workbook = "[Content_Types].xml" in parts or "content.xml" in parts
            ceiling = limits.UNPACKED_WORKBOOK_BYTES if is_workbook else limits.UNPACKED_BYTES
            most = limits.most_unpacked(path.stat().st_size, ceiling)
            if sum(part.file_size for part in archive.infolist()) > most:
                raise _too_large(most)
            if is_workbook:
                return workbooks.open_xlsx(path) if "xl/workbook.xml" in parts else workbooks.open_other(path)
            if is_unpacked:
                raise Unreadable.of("nested-archive", name)
            members = [part for part in parts if not part.endswith("/") and not _is_litter(part)]
            sheets = []
            for member in members:
                label = member if len(members) > 1 else None
                with archive.open(member) as packed:
                    inside = self.sheets(self._unpack(packed, most), label, is_unpacked=True)
                for sheet in inside:
                    if label and sheet.name != label:
                        sheet.name = f"{label}/{sheet.name}"
                sheets += inside
            return sheets

    def _unpack(self, packed: IO[bytes] | gzip.GzipFile, most: int) -> Path:
        target = self.scratch_file()
        with target.open("wb") as file:
            while chunk := packed.read(decoding.CHUNK):
                if file.tell() + len(chunk) > most:
                    raise _too_large(most)
                file.write(chunk)
        return target


def _is_litter(member: str) -> bool:
    return member.startswith("__MACOSX/") or PurePosixPath(member).name.startswith((".", "Thumbs.db"))


def _too_large(most: int) -> Unreadable:
    return Unreadable.of("archive-too-large", megabytes=most / 2**20)
