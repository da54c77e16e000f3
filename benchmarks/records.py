"""Seeded, varied records of realistic size."""

import random
from itertools import accumulate

# Every other Latin word has a letter beyond ASCII, and many of those are beyond Latin-1 too.
_SYLLABLES = {
    "latin": "ba be bri ca chen da den dor el en fa gar hal in ka kir la lin ma mer na no ol pa ra rin sa sta te "
    "tor un va wen zi mü pré ßen łow bjø čer ță",
    "greek": "α βι γα δο ζω θε κα λη μα νο ξε πο ρι στα το φω χα ψη μέ νή ρά τό λί ους ος εί",
    "cyrillic": "ба ве го да же зи ка ли мо на по ре ста ту фа хо це чи ша ще ный ё ї ъл ия ко",
}
_seeded = random.Random(1)
WORDS_IN = {
    script: ["".join(_seeded.choices(syllables.split(), k=_seeded.randint(2, 4))) for _ in range(40_000)]
    for script, syllables in _SYLLABLES.items()
}
WORDS = WORDS_IN["latin"]
# Of five records, three are in Latin letters, one is in Greek and one in Cyrillic.
_LANGUAGES = (("latin", "de"), ("latin", "pl"), ("latin", "da"), ("greek", "el"), ("cyrillic", "bg"))
# A few words are everywhere and most are rare, as in any language.
_WEIGHTS = list(accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))
_DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'
_EDM = (
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    f'{_DC} xmlns:edm="http://www.europeana.eu/schemas/edm/" '
    'xmlns:ore="http://www.openarchives.org/ore/terms/" xmlns:skos="http://www.w3.org/2004/02/skos/core#" '
    'xmlns:wgs84_pos="http://www.w3.org/2003/01/geo/wgs84_pos#"'
)
RIGHTS = (
    "http://creativecommons.org/licenses/by/4.0/",
    "http://creativecommons.org/publicdomain/mark/1.0/",
    "https://rightsstatements.org/vocab/InC/1.0",
)


class Maker:
    def __init__(self, number: int) -> None:
        self.number, self.random = number, random.Random(number)
        script, self.language = _LANGUAGES[number % len(_LANGUAGES)]
        self.own_words = WORDS_IN[script]

    def words(self, least: int, most: int) -> str:
        count = self.random.randint(least, most)
        return " ".join(self.random.choices(self.own_words, cum_weights=_WEIGHTS, k=count))

    def date(self) -> str:
        year, pick = self.random.randint(1600, 1990), self.random.randint
        forms = (
            f"{year}",
            f"{year}",
            f"ca. {year}",
            f"{year}-{year + pick(1, 9)}",
            f"{year}-{pick(1, 12):02}-{pick(1, 28):02}",
            f"{pick(14, 19)}th century",
        )
        return self.random.choice(forms)

    def description(self) -> str:
        tagged = f' xml:lang="{self.language}"'
        fields = [
            ("dc:title", tagged, self.words(3, 7).capitalize()),
            ("dc:description", tagged, self.words(10, 40).capitalize() + "."),
            ("dc:creator", "", self.words(2, 2).title()),
            ("dc:contributor", "", self.words(2, 2).title()),
            ("dc:publisher", "", self.words(1, 2).title()),
            ("dc:identifier", "", f"INV-{self.number}"),
            ("dc:date", "", self.date()),
            ("dc:language", "", self.random.choice(("de", "ger", "en", "fre"))),
            ("dc:format", "", self.words(1, 1)),
            ("dc:type", tagged, self.words(1, 1)),
            ("dc:source", "", f"Store {self.number % 40}"),
            ("dcterms:extent", "", f"{self.random.randint(5, 99)} x {self.random.randint(5, 99)} cm"),
            ("dcterms:medium", tagged, self.words(1, 1)),
            ("dcterms:provenance", "", self.words(2, 4)),
            ("dcterms:isPartOf", "", f"Series {self.number % 200}"),
            *(("dc:subject", tagged, self.words(1, 2)) for _ in range(self.random.randint(2, 6))),
        ]
        return "".join(f"<{name}{attributes}>{text}</{name}>" for name, attributes, text in fields)

    def edm(self) -> str:
        n, place, term = self.number, self.random.randrange(500), self.random.randrange(2000)
        about, image = f"http://example.org/o/{n}", f"https://example.org/i/{n}.jpg"
        return (
            f'<rdf:RDF {_EDM}><edm:ProvidedCHO rdf:about="{about}">{self.description()}'
            f'<dc:subject rdf:resource="http://example.org/t/{term}"/><dcterms:spatial rdf:resource="http://example.org/p/{place}"/>'
            "<edm:type>IMAGE</edm:type></edm:ProvidedCHO>"
            f'<edm:WebResource rdf:about="{image}"><dc:format>image/jpeg</dc:format>'
            f"<dc:rights>Museum {n % 7}</dc:rights></edm:WebResource>"
            f'<edm:Place rdf:about="http://example.org/p/{place}">'
            f"<wgs84_pos:lat>{40 + place / 50}</wgs84_pos:lat>"
            f"<wgs84_pos:long>{place / 25}</wgs84_pos:long><skos:prefLabel "
            f'xml:lang="en">{WORDS[place].title()}</skos:prefLabel></edm:Place>'
            f'<skos:Concept rdf:about="http://example.org/t/{term}">'
            f'<skos:prefLabel xml:lang="en">{WORDS[term]}</skos:prefLabel>'
            f'<skos:broader rdf:resource="http://example.org/t/{2000 + term // 10}"/></skos:Concept>'
            f'<ore:Aggregation rdf:about="{about}#a"><edm:aggregatedCHO '
            f'rdf:resource="{about}"/><edm:dataProvider>Museum {n % 7}</edm:dataProvider>'
            f'<edm:isShownAt rdf:resource="https://example.org/v/{n}"/><edm:isShownBy '
            f'rdf:resource="{image}"/><edm:object rdf:resource="{image}"/>'
            "<edm:provider>Bench</edm:provider><edm:rights "
            f'rdf:resource="{self.random.choice(RIGHTS)}"/></ore:Aggregation></rdf:RDF>'
        )

    def ese(self) -> str:
        fields = {
            "provider": "Bench",
            "type": "IMAGE",
            "rights": RIGHTS[0],
            "dataProvider": "Library",
            "isShownAt": f"https://example.org/v/{self.number}",
        }
        own = "".join(f"<e:{name}>{text}</e:{name}>" for name, text in fields.items())
        return (
            '<e:record xmlns:e="http://www.europeana.eu/schemas/ese/" '
            f"{_DC}>{self.description()}{own}</e:record>"
        )

    def component(self, name: str, inner: str = "") -> str:
        link = f'<dao role="IMAGE" href="https://example.org/i/{self.number}/{name}.jpg"/>' * (not inner)
        note = (
            f"<scopecontent><p>{self.words(8, 20)} <geogname>{self.words(1, 1)}</geogname></p></scopecontent>"
            * (self.random.random() < 0.5)
        )
        did = (
            f"<unitid>{name}</unitid><unittitle>{self.words(3, 7)}"
            f"</unittitle><unitdate>{self.date()}</unitdate>"
        )
        return f'<c level="{"series" if inner else "file"}"><did>{did}{link}</did>{note}{inner}</c>'

    def _branch(self, name: str, leaves: int, fan: int) -> str:
        if leaves <= fan:
            return "".join(self.component(f"{name}.{n}") for n in range(leaves))
        return "".join(
            self.component(f"{name}.{n}", self._branch(f"{name}.{n}", leaves // fan, fan)) for n in range(fan)
        )

    def ead(self, items: int = 100, fan: int = 10) -> str:
        """`items` must be a power of `fan`."""
        return (
            f"<ead><eadheader><eadid>F{self.number}</eadid></eadheader>"
            f'<archdesc level="fonds"><did><unittitle>{self.words(2, 4)}'
            f"</unittitle><origination>{self.words(2, 2)}</origination>"
            f"<repository>Archive</repository></did><userestrict><p>{RIGHTS[0]}</p></userestrict>"
            f"<dsc>{self._branch('A', items, fan)}</dsc></archdesc></ead>"
        )
