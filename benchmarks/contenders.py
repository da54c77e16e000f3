"""What Stook is measured against: python -m benchmarks.contenders NAME URL FILE"""

import sys


def sickle(url: str, path: str) -> None:
    """Merely save the records to a file."""
    from sickle import Sickle

    with open(path, "w", encoding="utf-8") as file:
        for record in Sickle(url).ListRecords(metadataPrefix="edm"):
            file.write(record.raw)


def triples(url: str, path: str) -> None:
    """Sickle, rdflib, and a row per triple."""
    import sqlite3

    from lxml import etree
    from rdflib import Graph
    from sickle import Sickle

    store = sqlite3.connect(path)
    store.executescript(
        "PRAGMA journal_mode=WAL; CREATE TABLE t (record, s, p, o); CREATE INDEX i ON t (record)"
    )
    for number, record in enumerate(Sickle(url).ListRecords(metadataPrefix="edm"), 1):
        graph = Graph().parse(data=etree.tostring(record.xml.find(".//{*}RDF")), format="xml")
        store.executemany(
            "INSERT INTO t VALUES (?,?,?,?)",
            [(record.header.identifier, *map(str, triple)) for triple in graph],
        )
        if number % 100 == 0:
            store.commit()
    store.commit()


def limit(url: str, _path: str) -> None:
    """Fetch and parse the pages, and nothing else."""
    import httpx
    from lxml import etree

    arguments = {"metadataPrefix": "edm"}
    with httpx.Client(trust_env=False) as client:
        while arguments:
            page = etree.fromstring(client.get(url, params={"verb": "ListRecords", **arguments}).content)
            token = page.findtext("*/{*}resumptionToken")
            arguments = token and {"resumptionToken": token}


if __name__ == "__main__":
    {"sickle": sickle, "triples": triples, "limit": limit}[sys.argv[1]](*sys.argv[2:])
