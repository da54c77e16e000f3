"""Sickle's verbs and models, over our transport and page reader."""

from collections.abc import Callable

from sickle import Sickle

from harvester.errors import ProtocolError
from harvester.oai.response import Response, name_of

_MOST_PAGES = 2000
# Sends a request with these arguments and at most so many retries.
Request = Callable[[dict[str, str], int | None], Response]


class Verbs(Sickle):  # type: ignore[misc]
    def __init__(self, url: str, send: Request) -> None:
        super().__init__(url)
        self.send = send
        self.retries: int | None = None
        self._pages = 0

    def harvest(self, **arguments: str) -> Response:
        self._pages = self._pages + 1 if "resumptionToken" in arguments else 0
        if self._pages > _MOST_PAGES:
            raise ProtocolError(arguments["verb"], "with a list that does not end")
        response = self.send(arguments, self.retries)
        if response.errors:
            raise ProtocolError(*response.errors[0])
        # Sickle finds elements by namespace, and takes a token as it is written.
        namespace = str(response.xml.tag).rpartition("}")[0]
        for element in response.xml.iter("*"):
            if str(element.tag).rpartition("}")[0] == namespace:
                element.tag = self.oai_namespace + name_of(element)
            if element.tag == self.oai_namespace + "resumptionToken":
                element.text = response.token or None
        return response
