"""A lock for each object that threads may update. It is kept apart, so that the object can be pickled."""

import threading
import weakref

_LOCKS: dict[int, "threading.RLock"] = {}


def lock_of(owner: object) -> "threading.RLock":
    new = threading.RLock()
    lock = _LOCKS.setdefault(id(owner), new)
    if lock is new:
        weakref.finalize(owner, _LOCKS.pop, id(owner), None)
    return lock
