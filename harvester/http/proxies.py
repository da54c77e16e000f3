"""Proxies, written in any of the ways that curl takes."""

from urllib.parse import unquote
from urllib.request import getproxies, proxy_bypass

import httpx

from harvester.errors import Refused
from harvester.secrets import remember_password_in, split_credentials


def proxy_from_environment(url: httpx.URL) -> str:
    return "" if proxy_bypass(url.host) else getproxies().get(url.scheme, "")


def read_proxy(text: str) -> httpx.Proxy:
    """The scheme may be left out, and the password need not be escaped. No error quotes the text."""
    remember_password_in(text)
    address, user, password = split_credentials(text.strip())
    try:
        url = httpx.URL(address if "://" in address else f"http://{address}")
    except (httpx.InvalidURL, UnicodeError):
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        raise Refused("the proxy is not an http or https address; write it as http://host:port")
    return httpx.Proxy(url, auth=(unquote(user), unquote(password)) if user else None)
