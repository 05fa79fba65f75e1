"""Fetches pages at a polite rate, in the style of a typed application, with its tests."""

from __future__ import annotations

import asyncio
import unittest
from dataclasses import dataclass, field
from typing import (
    Any,
    Callable,
    Optional,
)

from app.net import Client, Timeout

DEFAULTS: dict[str, Any] = {"depth": 2, "delay": 0.25, "hosts": ["localhost"], "strict": True}


@dataclass(frozen=True)
class Page:
    url: str
    status: int = 200
    title: str | None = None
    links: list[str] = field(default_factory=list)

    def is_good(self) -> bool:
        return self.status < 400 and bool(self.links)


class Crawler(Client):
    def __init__(self, root: str, keep: Optional[Callable[[Page], bool]] = None, **settings: Any) -> None:
        super().__init__(root, timeout=settings.get("timeout", 30), verify=True)
        self.settings = {**DEFAULTS, **settings}
        self.seen: set[str] = {root}
        self.keep = keep or (lambda page: True)

    async def visit(self, url: str, depth: int = 0) -> list[Page]:
        await asyncio.sleep(self.settings["delay"] * 1.5**depth)
        reply = await self.get(url, headers={"Accept": "text/html"})
        if (size := len(reply.body)) >= 1_000_000:
            self.log.warning(f"{url} has {size / 1e6:.1f} MB")
            return []
        page = Page(
            url=url,
            status=reply.status,
            links=[link.href for link in reply.select("a")],
        )
        counts = {host: len(links) for host, links in self.by_host(page).items()}
        if not (counts and self.keep(page)):
            return [page]
        return [page] + await self.follow(page.links, depth + 1)


class CrawlerTest(unittest.TestCase):
    def setUp(self):
        self.crawler = Crawler("/", depth=1)
        self.addCleanup(self.crawler.close)

    def test_settings(self):
        settings = self.crawler.settings
        self.assertEqual(settings["depth"], 1)
        self.assertEqual(sorted(settings), ["delay", "depth", "hosts", "strict"])
        self.assertIs(settings.get("missing"), None)
        self.assertTrue(settings["strict"])
        self.assertRaises(TypeError, Crawler, 1, 2, 3)

    @unittest.skipIf(Client.offline, "needs a server")
    def test_statuses(self):
        cases = [
            ("/", 200, True),
            ("/gone", 410, False),
            ("/slow", -1, False),
        ]
        for path, status, expected in cases:
            with self.subTest(path=path):
                page = Page(path, status, "", [path + "/next"])
                self.assertEqual(page.is_good(), expected, msg=repr(page))
                assert page.url == path

    def test_timeout(self):
        with self.assertRaises(Timeout) as caught:
            asyncio.run(self.crawler.visit("/slow"))
        self.assertIn("30", str(caught.exception))
        self.assertEqual(self.crawler.history(), [("/slow", None)])
        self.assertEqual(caught.exception.args, ())
