"""Vocabularies, enrichments and the operator's collections."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Response

from stook.curation import enrichments, vocabularies
from stook.curation.collections import Change, drop_collection, store_collection
from stook.installation.app import Data
from stook.installation.errors import UsageError
from stook.installation.numbers import counted
from stook.jobs.refresh import refresh
from stook.views.collections import collection_form
from stook.web.forms import Sent, background_of, file_of, on_disk, text_of, texts_of
from stook.web.pages import PAGE_SIZE, PageNumber, Typed, render, see_other, source_names
from stook.web.visitor import Admitted, Visitor
from store.states import CollectionOrigin

router = APIRouter(include_in_schema=False)


def _rebuild(visitor: Visitor, source_ids: set[int]) -> None:
    background_of(visitor).start(partial(refresh, visitor.app, source_ids))


def _vocabularies(visitor: Visitor, remarks: list[str], error: str = "") -> Response:
    return render(
        visitor,
        "vocabularies.html",
        400 if error else 200,
        vocabularies=vocabularies.list_vocabularies(visitor.app),
        source_names=source_names(visitor),
        remarks=remarks,
        error=error,
    )


@router.get("/vocabularies")
def list_vocabularies(visitor: Admitted) -> Response:
    return _vocabularies(visitor, [])


@router.post("/vocabularies")
def add_vocabulary(visitor: Admitted, form: Sent) -> Response:
    remarks: list[str] = []
    try:
        with on_disk(file_of(form), remarks) as path:
            count = vocabularies.add_vocabulary(
                visitor.app,
                text_of(form, "name").strip() or path.stem,
                path,
                list(filter(None, texts_of(form, "property"))),
                texts_of(form, "source"),
                text_of(form, "class") or None,
                say=remarks.append,
            )
    except UsageError as error:
        return _vocabularies(visitor, [], str(error))
    return _vocabularies(visitor, [f"{counted(count, 'entry was', 'entries were')} loaded", *remarks])


@router.post("/vocabularies/remove")
def remove_vocabulary(visitor: Admitted, name: Typed = "") -> Response:
    vocabularies.remove_vocabulary(visitor.app, name)
    return see_other("/vocabularies?done=stale")


def _enrichments(visitor: Visitor, remarks: list[str], error: str = "", page: int = 1) -> Response:
    found = enrichments.list_enrichments(visitor.app, limit=PAGE_SIZE + 1, offset=(page - 1) * PAGE_SIZE)
    status = 400 if error else 200
    return render(
        visitor,
        "enrichments.html",
        status,
        rows=found,
        page=page,
        size=PAGE_SIZE,
        remarks=remarks,
        error=error,
    )


@router.get("/enrichments")
def list_enrichments(visitor: Admitted, page: PageNumber = 1) -> Response:
    return _enrichments(visitor, [], page=page)


@router.post("/enrichments")
def import_enrichments(visitor: Admitted, form: Sent) -> Response:
    remarks: list[str] = []
    try:
        with on_disk(file_of(form), remarks) as path:
            count, concerned = enrichments.store_enrichments(visitor.app, path, None)
    except UsageError as error:
        return _enrichments(visitor, [], str(error))
    _rebuild(visitor, concerned)
    return _enrichments(
        visitor, [f"{count:,} enrichments were imported, and are put into their items", *remarks]
    )


@router.post("/enrichments/remove")
def remove_enrichments(visitor: Admitted, id: Annotated[list[int] | None, Form()] = None) -> Response:
    if not id:
        raise UsageError("tick at least one enrichment")
    _rebuild(visitor, enrichments.drop_enrichments(visitor.app, id, None, None, None)[1])
    return see_other("/enrichments?done=saved")


def _collection_page(visitor: Visitor, fields: Data, error: str = "") -> Response:
    status = 400 if error else 200
    return render(
        visitor,
        "collection_form.html",
        status,
        fields=fields,
        source_names=source_names(visitor),
        error=error,
    )


@router.get("/edit-collection")
def edit_collection(visitor: Admitted, name: str = "") -> Response:
    return _collection_page(visitor, collection_form(visitor.app, name or None))


def _change(old: Data, new: Data) -> Change:
    """A title or description that is as it was is left alone, since it may be there in several languages."""
    shared = {
        "parent": new["parent"],
        "highlights": new["highlights"].split() or [""],
        "deliver": new["deliver"],
    }
    if old["origin"] != CollectionOrigin.OPERATOR:
        return Change(**shared)
    texts = {"dc:title": "title", "dc:description": "description", "edm:rights": "rights"}
    return Change(
        [(predicate, new[key]) for predicate, key in texts.items() if new[key] != old[key]],
        sources=new["sources"] or [""],
        sets=new["sets"].split() or [""],
        search=new["search"],
        items=new["items"].split() or [""],
        **shared,
    )


@router.post("/edit-collection")
def save_collection(visitor: Admitted, form: Sent) -> Response:
    name, is_new = text_of(form, "name").strip(), bool(text_of(form, "is_new"))
    old = collection_form(visitor.app, None if is_new else name)
    typed = {
        key: text_of(form, key).strip()
        for key, value in old.items()
        if isinstance(value, str) and key in form
    }
    new = (
        old
        | typed
        | {"origin": old["origin"], "sources": texts_of(form, "source"), "deliver": "deliver" in form}
    )
    try:
        concerned = store_collection(visitor.app, name, _change(old, new), new=is_new)
    except UsageError as error:
        return _collection_page(visitor, new, str(error))
    _rebuild(visitor, concerned)
    return see_other(f"/item/collection/{name}?done=saved")


@router.post("/remove-collection")
def remove_collection(visitor: Admitted, name: Typed = "") -> Response:
    _rebuild(visitor, drop_collection(visitor.app, name))
    return see_other("/collections?done=saved")
