"""Results that are worked out once, and kept by what they describe."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    """Two threads may both work one result out. The two are equal, and the first is kept.

    A result should not refer to the memo's owner, which would then outlive its last user.
    """

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def get(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """Start a key with the function or class that asks, so that no two callers share one."""
        if key not in self._results:
            self._results.setdefault(key, work())
        result: Result = self._results[key]
        return result

    def __reduce__(self) -> tuple[type["Memo"], tuple[()]]:
        """A copy starts empty."""
        return Memo, ()
