"""The run folder.

Whatever is derived is stored under a key of its inputs and written atomically. So nothing in the
folder can be stale or half written, and commands can share it without a lock.
"""

import hashlib
import itertools
import logging
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from rsu_cosim.errors import InputError
from rsu_cosim.files import atomic, stored
from rsu_cosim.scenario import layers
from rsu_cosim.scenario.settings import Settings
from rsu_cosim.version import FORMAT_VERSION, __version__

log = logging.getLogger(__name__)
Stored = TypeVar("Stored")

_PUBLISHED = ("sites.csv", "scenario.sumocfg", "report.html")


@dataclass(frozen=True)
class Saved:
    """The content of `scenario.toml`."""

    name: str
    settings: Settings
    overridden: tuple[str, ...] = ()
    """The keys that were set on top of the preset or the user's file."""


def read_saved(path: Path) -> Saved | None:
    """The scenario in a `scenario.toml` that the product wrote, or None for any other TOML file."""
    document = layers.read_toml(path)
    made_with = document.pop("made_with", None)
    if not isinstance(made_with, dict) or not isinstance(made_with.get("format_version"), int):
        return None
    stored.require_known_format(made_with["format_version"], path)
    keys = made_with.get("overridden")
    return Saved(
        str(made_with.get("scenario", path.parent.name)),
        layers.from_document(document, path),
        tuple(map(str, keys)) if isinstance(keys, list) else (),
    )


@dataclass(frozen=True)
class RunFolder:
    path: Path

    @property
    def settings_file(self) -> Path:
        return self.path / "scenario.toml"

    def saved(self) -> Saved | None:
        """The scenario that was built here, if any. A folder with a user's files is refused."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file. Give --dir a folder.")
        is_ours = (self.path / ".published").is_dir()
        taken = [name for name in _PUBLISHED if not is_ours and (self.path / name).exists()]
        if self.settings_file.exists():
            if saved := read_saved(self.settings_file):
                atomic.remove_abandoned_drafts(self.path)
                return saved
            raise InputError(
                f"{self.settings_file} does not end with the [made_with] table, so it is cut off "
                "or is not a run folder's. Move it away and build again, or choose another --dir."
            )
        if taken:
            raise InputError(
                f"{self.path} holds a {taken[0]} that rsu_cosim did not make and would replace. "
                "Choose another --dir."
            )
        return None

    def save(self, saved: Saved, sumo_version: str) -> None:
        # The format version comes last, so that a file that was cut off is noticed.
        made_with = {
            "scenario": saved.name,
            "overridden": list(saved.overridden),
            "rsu_cosim": __version__,
            "sumo": sumo_version,
            "format_version": FORMAT_VERSION,
        }
        document = saved.settings.model_dump(exclude_none=True) | {"made_with": made_with}
        atomic.write_text(self.settings_file, tomli_w.dumps(document))

    def publish(self, name: str, content: bytes) -> Path:
        """Write a file that is meant for people. A version that they changed is kept beside it."""
        path = self.path / name
        present = path.read_bytes() if path.is_file() else None
        if present == content:
            return path
        if present is not None and not self._receipt(present).exists():
            names = (path.with_stem(f"{path.stem}.changed-{n}") for n in itertools.count(1))
            kept = next(other for other in names if not other.exists())
            atomic.write_bytes(kept, present)
            cure = " To use it, pass it to build-scenario --sites." if name == "sites.csv" else ""
            log.warning("%s was changed, so it is made again and kept as %s.%s", path, kept, cure)
        atomic.write_bytes(self._receipt(content), b"")
        atomic.write_bytes(path, content)
        return path

    def fetch(self, name: str, load: Callable[[Path], Stored]) -> Stored | None:
        """A stored file, or None if it is missing or damaged and so has to be made."""
        try:
            return load(self.path / name) if (self.path / name).exists() else None
        except stored.DamagedError as damage:
            log.warning("%s It is not used.", damage)
            return None

    def derived_folder(self, name: str, fill: Callable[[Path], Any]) -> Path:
        """The sealed subfolder `name`, which `fill` makes if it is missing or damaged."""
        folder = self.path / name
        if folder.exists():
            try:
                stored.check_seal(folder)
                return folder
            except stored.DamagedError as damage:
                log.warning("%s It is made again.", damage)
                shutil.rmtree(folder, ignore_errors=True)
        with atomic.writing_folder(folder) as draft:
            fill(draft)
            stored.seal(draft)
        return folder

    def keep_input(self, fill: Callable[[Path], Any]) -> str:
        """Store what `fill` makes of a user's files, and return its path within the run folder."""
        with atomic.scratch_folder(self.path / "inputs") as scratch:
            fill(scratch)
            name = f"inputs/{stored.seal(scratch)}"
            self.derived_folder(name, lambda draft: _move_files(scratch, draft))
        return name

    def input(self, name: str, cure: str) -> Path:
        """A folder from `keep_input`. Only the user can make it again, as `cure` says."""
        folder = self.path / name
        if not folder.resolve().is_relative_to(self.path.resolve() / "inputs"):
            raise InputError(f"{self.settings_file}: {name!r} is not in its inputs folder. {cure}")
        try:
            stored.check_seal(folder)
        except stored.DamagedError as damage:
            raise InputError(f"{damage} {cure}") from None
        return folder

    def _receipt(self, content: bytes) -> Path:
        """An empty file whose presence says that the product published this content."""
        return self.path / ".published" / hashlib.sha256(content).hexdigest()[:16]


def _move_files(source: Path, target: Path) -> None:
    for file in list(source.iterdir()):
        file.rename(target / file.name)
