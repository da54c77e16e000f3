"""Failed operations. Each message names the cause and, where there is one, the remedy."""

from harvester.secrets import scrubbed


class HarvestError(Exception):
    """The base of every error that the harvester raises. A server may echo a secret, so none is let in."""

    def __init__(self, message: str = "") -> None:
        super().__init__(scrubbed(message))


class Stopped(HarvestError):
    """The caller asked for the work to stop."""


class Refused(HarvestError):
    """A limit or the address guard forbids this. Trying again would not help."""


class Unreadable(HarvestError):
    """The bytes are not XML, even after repair."""


class RequestFailed(HarvestError):
    """A request got no usable answer. `status` is the HTTP status, or 0 if there is none."""

    def __init__(self, message: str, status: int = 0, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.retry_after = retry_after


class Passing(RequestFailed):
    """A fault that may be gone at the next try."""


class Unreachable(Passing):
    """No connection could be made."""


class ProtocolError(HarvestError):
    """The repository answered with an OAI-PMH error."""

    def __init__(self, code: str, message: str) -> None:
        words = scrubbed(message)[:200]  # before the cut, which could leave half a secret
        super().__init__(f"the repository answered {code[:60]}" + (f" ({words})" if words else ""))
        self.code = code


class ForgetsFormat(HarvestError):
    """A list has gone on in another format than the one that was asked for."""
