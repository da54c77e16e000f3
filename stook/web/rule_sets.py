"""Rule sets as text, with their versions."""

from collections import Counter
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Query, Response

from stook.installation.app import Data
from stook.installation.errors import Busy, UsageError
from stook.installation.item_lists import ItemLists
from stook.jobs.try_rules import try_text
from stook.service.orders import Job, new_order
from stook.sources import rule_sets
from stook.views.rule_words import rules_in_words
from stook.web.forms import Sent, start, text_of, texts_of
from stook.web.pages import render, see_other, source_names
from stook.web.visitor import Admitted, Visitor

router = APIRouter(include_in_schema=False)
_MOST_VERSIONS = 20


def _with_changes(versions: list[Data]) -> list[Data]:
    """Each with the rules that it has gained and lost, in words."""
    words = [Counter(rules_in_words(one["text"])) for one in versions]
    before = [*words[1:], Counter() if versions and versions[-1]["version"] == 1 else None]
    return [
        one | {"gained": list(own - earlier), "lost": list(earlier - own)} if earlier is not None else one
        for one, own, earlier in zip(versions, words, before, strict=False)
    ]


def _saved_and_applied(visitor: Visitor, name: str, text: str, source_names: list[str]) -> Response:
    """A set for all sources is not applied unasked, since that may take hours."""
    rule_sets.save_rule_set(visitor.app, name, text, source_names)
    done = "applied" if source_names else "stale"
    for source in source_names:
        try:
            start(visitor, new_order(visitor.app, Job.REINGEST, source))
        except Busy:
            done = "stale"
    return see_other(f"/rules/{quote(name)}?done={done}")


def _editor(
    visitor: Visitor,
    shown: Data,
    error: str = "",
    trial: Data | None = None,
    lists: ItemLists | None = None,
    *,
    is_new: bool,
) -> Response:
    versions = [] if is_new else rule_sets.rule_set_versions(visitor.app, shown["name"])
    return render(
        visitor,
        "rule_set.html",
        400 if error else 200,
        shown=shown,
        versions=_with_changes(versions[:_MOST_VERSIONS]),
        words=rules_in_words(shown["text"]) if shown.get("in_force") else [],
        rule_words=rules_in_words(shown["text"]) if trial else [],
        source_names=source_names(visitor),
        error=error,
        trial=trial,
        item_lists=lists,
    )


@router.get("/rules")
def list_sets(visitor: Admitted) -> Response:
    latest = {one["name"]: one for one in rule_sets.list_rule_sets(visitor.app, with_earlier=True)}
    return render(visitor, "rule_sets.html", sets=list(latest.values()))


@router.get("/new-rules")
def new_set(visitor: Admitted) -> Response:
    return _editor(visitor, {"name": "", "text": "", "sources": [], "based_on": 0}, is_new=True)


@router.get("/rules/{rule_set}")
def show_set(
    visitor: Admitted, rule_set: str, version: Annotated[int | None, Query(ge=1)] = None
) -> Response:
    latest = next((one["version"] for one in rule_sets.rule_set_versions(visitor.app, rule_set)), None)
    shown = rule_sets.rule_set_data(visitor.app, rule_set, version or latest)
    return _editor(visitor, shown | {"based_on": latest}, is_new=False)


@router.post("/rules")
def save_set(visitor: Admitted, form: Sent) -> Response:
    """`based_on` is the latest version when the form was loaded, and 0 for a new set."""
    name, text, chosen = text_of(form, "name").strip(), text_of(form, "text"), texts_of(form, "source")
    based_on = text_of(form, "based_on") or "0"
    typed = {"name": name, "text": text, "sources": chosen, "based_on": based_on}
    is_new = based_on == "0"
    try:
        rule_sets.count_rules(text, "the text")
        if text_of(form, "step") == "try":
            lists = ItemLists()
            trial = try_text(visitor.app, text, text_of(form, "tried_on"), name, lists=lists)
            return _editor(visitor, typed, trial=trial, lists=lists, is_new=is_new)
        latest = next((str(one["version"]) for one in rule_sets.rule_set_versions(visitor.app, name)), "0")
        if is_new and latest != "0":
            raise UsageError(f"there is a rule set {name} already; choose another name")
        if latest != based_on:
            typed["based_on"] = latest
            raise UsageError(
                f"version {latest} has been saved since you began; save again to put yours in its place"
            )
        rule_sets.save_rule_set(visitor.app, name, text, chosen)
    except UsageError as error:
        return _editor(visitor, typed, str(error), is_new=is_new)
    return see_other("/rules?done=stale")


@router.post("/rules/{rule_set}/restore")
def put_back(visitor: Admitted, rule_set: str, version: Annotated[int, Form()]) -> Response:
    """As a new version, so that this too can be undone."""
    old = rule_sets.rule_set_data(visitor.app, rule_set, version)
    return _saved_and_applied(visitor, rule_set, old["text"], old["sources"])


@router.post("/rules/{rule_set}/undo")
def undo_rule(
    visitor: Admitted, rule_set: str, version: Annotated[int, Form()], number: Annotated[int, Form()]
) -> Response:
    now = rule_sets.rule_set_data(visitor.app, rule_set)
    if now["version"] != version:
        raise Busy("the set has been changed since this page was loaded; load it again")
    return _saved_and_applied(visitor, rule_set, rule_sets.without_rule(now["text"], number), now["sources"])


@router.post("/rules/{rule_set}/remove")
def remove_set(visitor: Admitted, rule_set: str) -> Response:
    rule_sets.remove_rule_set(visitor.app, rule_set)
    return see_other("/rules?done=stale")
