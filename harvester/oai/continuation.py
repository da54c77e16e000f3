"""Ask for the page that a token leads to, from a repository that may forget what the list was about.

A token should be enough. Some repositories refuse it alone, and others go on with every set or with oai_dc.
"""

from collections.abc import Callable

from msgspec.structs import replace

from harvester.errors import ForgetsFormat, ProtocolError, RequestFailed
from harvester.oai.client import Client
from harvester.oai.response import Response, digest_of
from harvester.records import DC_ROOT, Finding, Position, Record, is_dublin_core

_SUSPECT_GROWTH = 1.5


def _digest(response: Response) -> str:
    said = [(record.identifier, record.digest) for record in response.records]
    return digest_of(repr(said).encode()).hex()[:16]


def _roots(response: Response) -> set[str]:
    return {record.root for record in response.records if record.content}


class Continuation:
    """For one list. `arguments` are those of its first request."""

    def __init__(self, client: Client, arguments: dict[str, str], retries: int | None) -> None:
        self._client = client
        self._arguments = arguments
        self._retries = retries
        # Where a repository is listed set by set, every record is wanted.
        self._spec = client.settings.set if client.settings.trust_set_specs else ""
        self._has_tried_reminding = False
        self._has_told_of_strays = False

    def after_first(self, response: Response, position: Position) -> Position:
        """Note what the first page shows of the list."""
        live = [record for record in response.records if not record.deleted]
        outside = [record for record in live if not record.is_in_set(self._spec)]
        if self._spec and (elsewhere := [record for record in outside if record.sets]):
            response.findings.append(Finding("set.ignored", self._example(elsewhere[0])))
        return replace(
            position,
            first_page=_digest(response),
            roots=tuple(sorted(_roots(response))),
            names_set=bool(self._spec and live and not outside),
        )

    def following(self, position: Position, *, has_restarted: bool) -> tuple[Response, Position]:
        """The next page, and the position with whatever was learnt on the way to it."""
        try:
            response = self._ask(position, self._retries)
        except (ProtocolError, RequestFailed) as error:
            is_worth_trying = _may_want_arguments(error, has_restarted=has_restarted)
            reminded = self._reminded(position, str(error), lambda _: True) if is_worth_trying else None
            if reminded is None:
                raise
            response, position = reminded
        if self._is_in_another_format(response, position):
            response, position = self._in_the_right_format(response, position)
        if strays := self._strays(response, position):
            reminded = self._reminded(
                position, self._example(strays[0]), lambda other: not self._strays(other, position)
            )
            response, position = reminded or (response, position)
        elif self._has_outgrown_its_set(response, position):
            response, position = self._with_the_first_count(response, position)
        new_roots = _roots(response) - set(position.roots)
        if position.roots and DC_ROOT in new_roots:
            response.findings.append(Finding("format.mixed", "a later page has records in oai_dc"))
        return response, replace(position, roots=(*position.roots, *sorted(new_roots))[:20])

    def leave_out_strays(self, response: Response, position: Position) -> None:
        if strays := self._strays(response, position):
            left_out = set(map(id, strays))
            response.records = [record for record in response.records if id(record) not in left_out]
            if not self._has_told_of_strays:
                self._has_told_of_strays = True
                response.findings.append(Finding("list.other-sets", self._example(strays[0])))

    def _ask(self, position: Position, retries: int | None) -> Response:
        arguments = {name: self._arguments[name] for name in ("verb", *position.along)}
        return self._client.request(arguments | {"resumptionToken": position.token}, retries)

    def _reminded(
        self, position: Position, reason: str, is_better: Callable[[Response], bool]
    ) -> tuple[Response, Position] | None:
        """Send the token with all the list's arguments, or else with its format. None if neither helps."""
        if position.along or self._has_tried_reminding:
            return None
        self._has_tried_reminding = True
        everything = tuple(name for name, value in self._arguments.items() if value and name != "verb")
        for along in dict.fromkeys([everything, ("metadataPrefix",)]):
            trial = replace(position, along=along)
            try:
                response = self._ask(trial, retries=0)
            except (ProtocolError, RequestFailed):
                continue
            # A repository may pass over the token, and begin again.
            is_a_later_page = response.records and _digest(response) != position.first_page
            if is_a_later_page and is_better(response):
                response.findings.append(Finding("list.token-alone", reason))
                return response, trial
        return None

    def _in_the_right_format(self, wrong: Response, position: Position) -> tuple[Response, Position]:
        fault = (
            f"a later page has <{min(_roots(wrong))}> records, "
            f"though the format {self._arguments['metadataPrefix']} was asked for"
        )
        reminded = self._reminded(position, fault, lambda other: _roots(other) != _roots(wrong))
        if reminded is None:
            raise ForgetsFormat(f"{fault}; tell the provider")
        return reminded

    def _has_outgrown_its_set(self, response: Response, position: Position) -> bool:
        """Where headers name no sets, only the count can show that the list has become that of everything."""
        if not self._spec or position.names_set or not self._client.settings.trust_list_size:
            return False
        return bool(position.size and response.size and response.size > _SUSPECT_GROWTH * position.size)

    def _with_the_first_count(self, grown: Response, position: Position) -> tuple[Response, Position]:
        fault = (
            f"the list of the set {self._spec} announced {position.size:,} records, and then {grown.size:,}"
        )
        reminded = self._reminded(
            position, fault, lambda other: not self._has_outgrown_its_set(other, position)
        )
        if reminded is None and not self._has_told_of_strays:
            self._has_told_of_strays = True
            grown.findings.append(Finding("set.ignored", fault))
        return reminded or (grown, position)

    def _strays(self, response: Response, position: Position) -> list[Record]:
        """A deleted header often names no set, so that alone says nothing."""
        if not position.names_set:
            return []
        return [r for r in response.records if not r.is_in_set(self._spec) and (r.sets or not r.deleted)]

    def _example(self, stray: Record) -> str:
        named = ", ".join(stray.sets) or "no set"
        return f"the list of the set {self._spec} has {stray.identifier:.200}, which is in {named:.200}"

    def _is_in_another_format(self, response: Response, position: Position) -> bool:
        """A format may have several kinds of root, so GetRecord is asked about a page with only new ones."""
        roots = _roots(response)
        if not roots or not roots.isdisjoint(position.roots) or not position.first_page:
            return False
        listed = next(record for record in response.records if record.content)
        prefix = self._arguments["metadataPrefix"]
        try:
            root = self._client.get_record(listed.identifier, prefix, retries=1).root
        except (ProtocolError, RequestFailed):
            root = ""
        return root != listed.root if root else (listed.root == DC_ROOT and not is_dublin_core(prefix))


def _may_want_arguments(error: ProtocolError | RequestFailed, *, has_restarted: bool) -> bool:
    """A token that is called bad has most likely expired, unless a new one is called so too."""
    if isinstance(error, ProtocolError):
        return has_restarted or error.code != "badResumptionToken"
    return error.status in (400, 404, 422, 500)
