"""Where results go that the caller does not want kept."""

import os
import shutil
import tempfile
import weakref


def remove_folder(path: str, owner: int) -> None:
    if os.getpid() == owner:  # A forked child has a copy of the object, but not of the folder.
        shutil.rmtree(path, ignore_errors=True)


class TemporaryFolder(os.PathLike[str]):
    """A path that is removed with the last reference to it."""

    def __init__(self) -> None:
        self._path = tempfile.mkdtemp(prefix="tdbem-")
        weakref.finalize(self, remove_folder, self._path, os.getpid())

    def __fspath__(self) -> str:
        return self._path
