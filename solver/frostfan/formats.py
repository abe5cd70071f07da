"""The version that every stored file carries, and the refusal of a newer one."""

from pathlib import Path

from .errors import InputError

FORMAT_VERSION = 1


def check_version(path: Path, version: object) -> None:
    if not str(version).isdecimal():
        raise InputError(f"{path}: has no format version, so frostfan did not write it. Check the path.")
    if int(str(version)) > FORMAT_VERSION:
        raise InputError(f"{path}: has format version {version}, from a newer frostfan. Upgrade to read it.")
