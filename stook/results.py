"""The types of the Python API's results. At run time each result is a plain dict.

Times are text in ISO 8601, in UTC. A later release may add keys, and will remove none.
"""

from typing import Any, Literal, NotRequired, TypedDict

Severity = Literal["error", "warning", "note"]


class Source(TypedDict):
    """A source with its settings."""

    name: str
    url: str
    dataset: str
    prefix: str | None
    set: str | None
    schedule: str | None
    paused: bool
    next_runs: list[str]
    watermark: str | None
    last_success: str | None
    last_full: str | None
    settings: dict[str, Any]


class RecordCounts(TypedDict):
    """How a run has counted its records."""

    seen: int
    new: int
    changed: int
    unchanged: int
    deleted: int
    quarantined: int


class ItemCounts(TypedDict):
    """A source's items by Europeana's verdict."""

    valid: int
    invalid: int


class Run(TypedDict):
    """A harvest, re-ingest, approval, rollback or the like. `entities` counts the links of a resolving."""

    run: int
    source: str
    kind: str
    started_by: str | None
    status: Literal["running", "ok", "failed", "held", "interrupted"]
    started: str
    finished: str | None
    duration: float
    records: RecordCounts
    expected: int | None
    items: ItemCounts
    delivered: int
    rewritten: int
    changed_ids: int
    message: str | None
    entities: NotRequired[dict[str, int]]


class Status(TypedDict):
    """How a source stands."""

    source: str
    url: str
    health: Literal["failing", "empty", "held", "stale", "ok", "paused"]
    unfinished: str | None
    paused: bool
    published: bool
    running: bool
    schedule: str | None
    last_success: str | None
    next_run: str | None
    failures: int
    items: ItemCounts
    delivered: int
    tiers: dict[str, int]
    quarantined: int
    valid_share: float | None
    stale_items: int
    last_run: Run | None


class ItemSummary(TypedDict):
    """An item in a list."""

    id: str
    source: str
    record: str
    title: str
    kind: str
    valid: bool
    delivered: bool
    metadata_tier: str | None
    content_tier: str | None
    type: str | None
    year: int | None


# "class" is a keyword, so this one cannot be written as the others are.
_OfAClass = TypedDict("_OfAClass", {"class": str})


class Statement(_OfAClass):
    """One value, with where it came from."""

    subject: str
    property: str
    value: str
    is_reference: bool
    language: str | None
    origin: str
    origin_detail: str | None
    explanation: str
    derived_from: str | None
    agent: str | None
    confidence: float | None


class Explanation(Statement):
    """A statement with its layer, and the record and run that gave it."""

    layer: str
    suppresses: bool
    record: str
    version: int | None
    run: int


class Layer(TypedDict):
    """One party's statements on an item."""

    proxy: str
    aggregation: str
    lineage: list[str]
    statements: list[Statement]
    suppressed: list[Statement]


class Finding(TypedDict):
    """A problem, with its remedy."""

    code: str
    severity: Severity
    message: str
    remedy: str
    property: str
    value: str
    detail: str


class Problem(Finding):
    """A finding with its place, and the text of a rule that would mend it."""

    source: str
    record: str | None
    item: str | None
    title: str | None
    run: int
    rule: str | None


class Item(ItemSummary):
    """An item in full. The keys of `layers` are provider, aggregator and europeana."""

    uri: str
    about: str
    datestamp: str | None
    links: dict[str, str | None]
    data_provider: str | None
    tier_parts: dict[str, str]
    tier_advice: list[str]
    layers: dict[str, Layer]
    collections: list[dict[str, str]]
    same_object: list[ItemSummary]
    related: list[dict[str, Any]]
    run: int
    version: int | None
    problems: list[Finding]


class RuleSet(TypedDict):
    """A version of a rule set. With no `sources`, it holds for all."""

    name: str
    version: int
    rules: int
    sources: list[str]
    added: str
    in_force: bool


class TriedRule(TypedDict):
    """What one rule did in a trial."""

    rule: int
    name: str | None
    line: int
    action: str
    matched: int
    items: int
    examples: list[dict[str, Any]]


class TrialCounts(TypedDict):
    """The items of a trial, before or after its rules, or the difference."""

    valid: int
    delivered: int
    metadata_tiers: dict[str, int]
    content_tiers: dict[str, int]


class Trial(TypedDict):
    """What a rule set would change."""

    source: str
    name: str
    replaces: bool
    sampled: bool
    items_tried: int
    items_total: int
    rules: list[TriedRule]
    unmatched: list[int]
    unusable: list[dict[str, str]]
    before: TrialCounts
    after: TrialCounts
    change: TrialCounts
    problems: list[dict[str, Any]]


class Suggestions(TypedDict):
    """Proposed rules. `text` is the rule set, as TOML."""

    source: str
    sampled: bool
    items_tried: int
    items_total: int
    valid_before: int
    valid_after: int
    rules: int
    questions: int
    language: dict[str, Any] | None
    text: str


class TierStep(TypedDict):
    """A step that would raise the metadata tier, with the items that would reach each tier."""

    step: str
    items: int
    to: dict[str, int]
    condition: str | None
    command: str
    settings: dict[str, str]
    property: str | None


class ProblemGroup(TypedDict):
    """All of a source's problems with one code."""

    code: str
    severity: Severity
    message: str
    remedy: str
    count: int
    examples: list[Problem]
    values: list[dict[str, Any]]
    distinct: int
    rule: str | None


class Report(TypedDict):
    """A source's quality report."""

    source: str
    made: str
    records: dict[str, int]
    items: ItemCounts
    delivered: int
    metadata_tiers: dict[str, int]
    content_tiers: dict[str, int]
    items_read: int
    properties: list[dict[str, Any]]
    steps: list[TierStep]
    language: dict[str, Any] | None
    advice: list[dict[str, Any]]
    problems: list[ProblemGroup]
    untaken: dict[str, Any]
    change: dict[str, Any] | None


class Export(TypedDict):
    """How many items an export has written, and how many it has left out."""

    items: int
    left_out: int
    format: str
    out: str


class Verdict(TypedDict):
    """What Europeana's rules say of a file."""

    file: str
    valid: bool
    errors: list[Finding]
    warnings: list[Finding]
    metadata_tier: str | None
    tier_parts: dict[str, str] | None
    tier_advice: list[str]
    content_tier: str | None
