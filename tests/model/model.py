"""What Stook should hold for one source, in as few rules as will do. It knows no SQL, XML or pages."""

from dataclasses import dataclass

HOLD_ITEMS = 2


@dataclass(frozen=True)
class State:
    """What a record says of its object."""

    title: str
    has_rights: bool


@dataclass(frozen=True)
class Shown:
    """What an item shows."""

    title: str
    valid: bool


class Model:
    """Everything is kept by the name of its object."""

    def __init__(self):
        self.received = {}  # the newest state of each live record
        self.doomed = set()  # records whose deletion is staged
        self.shown = {}
        self.default_rights = False
        self.held = False
        self.baseline = None  # delivered items when nothing was staged
        self.before_run = {}  # run -> `received` as that run found it

    def _mapped(self, name):
        state = self.received[name]
        return Shown(state.title, state.has_rights or self.default_rights)

    def delivered(self):
        return {name for name, shown in self.shown.items() if shown.valid}

    def at_risk(self):
        """The delivered items that staged changes would withdraw."""
        return {name for name in self.delivered() if name in self.doomed or not self._mapped(name).valid}

    def begin_run(self):
        self.baseline = self.baseline or len(self.delivered())

    def receive(self, name, state):
        """None is a deletion."""
        if state is None:
            self.doomed |= {name} & self.received.keys()
            return
        self.received[name] = state
        self.doomed.discard(name)
        self.remap(name)

    def remap(self, name):
        """A change shows at once, unless it would withdraw a delivered item."""
        if self._mapped(name).valid or name not in self.delivered():
            self.shown[name] = self._mapped(name)

    def conclude(self, with_deletions=True):
        """The guard. Returns the run's status."""
        losing = self.at_risk() if with_deletions else self.at_risk() - self.doomed
        if losing and self.baseline and (len(losing) > HOLD_ITEMS or len(losing) >= self.baseline):
            self.held = True
            return "held"
        self.apply_staged(with_deletions)
        return "ok"

    def apply_staged(self, with_deletions=True):
        if with_deletions:
            for name in self.doomed:
                del self.received[name], self.shown[name]
            self.doomed = set()
        self.shown |= {name: self._mapped(name) for name in self.received.keys() - self.doomed}
        self.held = False
        if not self.doomed:
            self.baseline = None

    def roll_back(self, run):
        self.received, self.doomed, self.shown = dict(self.before_run[run]), set(), {}
        self.apply_staged()
