"""Keep the modules that a user's code imports fresh, and apart from those beside another controller."""

import contextlib
import importlib
import sys
import threading
from collections.abc import Collection, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder

from sealegs.assembly.dependencies import watching
from sealegs.files import digest_of


class UserModules:
    """This finder imports the modules beside one controller's file, after all else on Python's path.

    A process may outlive an edit, and two controllers may each have a `utils.py`. So the modules are
    forgotten whenever one of their files changes, or a controller in another folder takes its turn.
    """

    def __init__(self) -> None:
        self.digests: dict[str, str | None] = {}  # of the files that were read since then, by path
        self.added_to_path: set[str] = set()  # by the code
        self.generation = 0  # how often they have been forgotten
        self._folder: str | None = None
        self._beside: set[str] = set()  # the top-level modules that were found in that
        self._imported: set[str] = set()  # the modules that were imported under watch
        self._users = 0
        self._turn = threading.Condition()

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, [self._folder]) if self._folder and path is None else None
        if spec:
            self._beside.add(name)
        if spec and spec.origin:
            self.digests = {spec.origin: digest_of(spec.origin)} | self.digests
        return spec

    @contextlib.contextmanager
    def using(self, folder: str | None) -> Iterator[None]:
        """Run code from this folder, or from Python's own path, and add what it reads to `digests`."""
        with self._turn:
            self._turn.wait_for(lambda: not self._users or folder == self._folder)
            if not self._users:
                self._prepare(folder)
            self._users += 1
        before = set(sys.modules)
        path = list(sys.path)
        try:
            with watching() as read:
                yield
        finally:
            with self._turn:
                self._users -= 1
                self._turn.notify_all()
                self.digests = read | self.digests
                self._imported |= set(sys.modules) - before
                self.added_to_path |= set(sys.path) - set(path)

    def _prepare(self, folder: str | None) -> None:
        if self not in sys.meta_path:
            sys.meta_path.append(self)
        if folder == self._folder and all(digest_of(path) == digest for path, digest in self.digests.items()):
            return
        for name, module in list(sys.modules.items()):
            is_users = name in self._imported and getattr(module, "__file__", None) in self.digests
            if is_users or name.partition(".")[0] in self._beside:
                del sys.modules[name]
        remove_from_path(self.added_to_path)
        importlib.invalidate_caches()
        self.added_to_path = set()
        self.generation += 1
        self.digests = {}
        self._folder = folder
        self._beside.clear()
        self._imported.clear()


def remove_from_path(folders: Collection[str]) -> None:
    sys.path[:] = [folder for folder in sys.path if folder not in folders]


USER_MODULES = UserModules()
