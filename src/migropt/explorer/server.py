"""The server, which speaks to this machine's browser and to nobody else."""

import io
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.resources import files
from typing import TypeVar

import pandas as pd
import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from migropt.errors import InputError, MigroptError
from migropt.explorer import pages, uploads
from migropt.explorer.figures import beside
from migropt.explorer.forms import edited
from migropt.explorer.questions import Question
from migropt.explorer.work import Abandoned, Worker
from migropt.results.report import as_download, report_text
from migropt.results.result import Result
from migropt.results.templates import libraries
from migropt.results.workbook import make_workbook

LOOPBACK, USUAL_PORT = "127.0.0.1", 8642

_HEADERS = {
    # Vega compiles its expressions, and styles its own elements.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
        "img-src data: blob:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

Returned = TypeVar("Returned")


class OwnPagesOnly:
    """Another site can make a browser ask this port, or point its own name at this machine."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._hosts = {f"{name}:{port}" for name in (LOOPBACK, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if not self._is_own(Headers(scope=scope)):
            app = PlainTextResponse("The explorer answers only its own page, on this machine.", 403)
        await app(scope, receive, with_headers)

    def _is_own(self, headers: Headers) -> bool:
        host = headers.get("host", "").lower()
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        followed_link = headers.get("sec-fetch-dest") == "document"
        own_origin = headers.get("origin", f"http://{host}") == f"http://{host}"
        return host in self._hosts and own_origin and (followed_link or not foreign)


def make_app(port: int, stopping: Callable[[], bool]) -> Starlette:
    worker = Worker()

    async def worked_out(request: Request, work: Callable[[], Returned]) -> Returned:
        async def gone() -> bool:
            return stopping() or await request.is_disconnected()

        return await worker.run(work, gone)

    async def page_for(
        request: Request, question: Question, whole: bool = False, last_edited: str = ""
    ) -> Response:
        try:
            text = await worked_out(
                request, partial(pages.answered, question, worker.result, whole, last_edited)
            )
        except InputError as error:
            text = pages.refused(question, error)
        return HTMLResponse(text)

    async def page(request: Request) -> Response:
        return await page_for(request, Question.read(request.url.query))

    async def answer(request: Request) -> Response:
        """To the `question`, after the edits that follow it."""
        asked = Question.read(request.query_params.get("question", ""))
        edits = [pair for pair in request.query_params.multi_items() if pair[0] != "question"]
        question, unread = await worked_out(request, partial(edited, asked, edits))
        if unread:
            return HTMLResponse(
                await worked_out(request, partial(pages.not_read, question, unread))
            )
        return await page_for(request, question, last_edited=edits[-1][0] if edits else "")

    async def rest(request: Request) -> Response:
        question = Question.read(request.query_params.get("question", ""))
        return await page_for(request, question, whole=True)

    def download(name: str, kind: str, make: Callable[[Question], str | bytes]) -> Route:
        async def endpoint(request: Request) -> Response:
            question = Question.read(request.url.query)
            content = await worked_out(request, partial(make, question))
            named = f"{question.file_name}.{name.partition('.')[2]}"
            saving = {"Content-Disposition": f'attachment; filename="{named}"'}
            return Response(content, media_type=kind, headers=saving)

        return Route(f"/{name}", endpoint)

    async def upload(request: Request) -> Response:
        content = bytearray()
        async for chunk in request.stream():
            content += chunk
            if len(content) > uploads.MOST_BYTES:
                raise InputError(
                    f"An upload is limited to {uploads.MOST_BYTES // 10**6} MB. The command line "
                    "takes larger files."
                )
        return PlainTextResponse(uploads.keep(request.query_params.get("name", ""), bytes(content)))

    def pinned(question: Question) -> Result | None:
        with suppress(MigroptError):  # the page says why it has no answer
            return worker.result(question.pinned) if question.pinned else None
        return None

    def table(question: Question) -> bytes:
        own, other = worker.result(question).table, pinned(question)
        if other:
            own = pd.concat([own.assign(pinned=False), other.table.assign(pinned=True)])
        return as_download(own)

    def report(question: Question) -> str:
        other = pinned(question)
        return report_text(beside(worker.result(question), other), other.headline if other else "")

    def workbook(question: Question) -> bytes:
        stream = io.BytesIO()
        make_workbook(beside(worker.result(question), pinned(question))).save(stream)
        return stream.getvalue()

    def fixed(name: str, kind: str, read: Callable[[], str]) -> Route:
        return Route(f"/{name}", lambda _: Response(read(), media_type=kind))

    def part(package: str, *names: str) -> Callable[[], str]:
        folder = files(f"migropt.{package}") / "page"
        return lambda: "\n".join((folder / name).read_text("utf-8") for name in names)

    routes = [
        Route("/", page),
        Route("/answer", answer),
        Route("/rest", rest),
        Route("/upload", upload, methods=["POST"]),
        download("table.csv", "text/csv", table),
        download("report.html", "text/html", report),
        download("workbook.xlsx", "application/octet-stream", workbook),
        download("study.toml", "application/toml", Question.study),
        fixed("progress", "text/plain", lambda: worker.doing),
        fixed("charts.js", "text/javascript", libraries),
        fixed("figures.js", "text/javascript", part("results", "charts.js", "sliders.js")),
        fixed(
            "explorer.js",
            "text/javascript",
            part("explorer", "parts.js", "drawing.js", "explorer.js"),
        ),
        fixed("explorer.css", "text/css", part("explorer", "explorer.css")),
        fixed("report.css", "text/css", part("results", "report.css")),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(OwnPagesOnly, port=port)],
        exception_handlers={
            MigroptError: lambda _, error: PlainTextResponse(str(error), 400),
            Abandoned: lambda _, error: PlainTextResponse("The explorer has stopped.", 503),
        },
    )


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(
            f"Cannot listen on port {port} ({error.strerror}). Choose another --port, or leave it "
            "out."
        ) from None


def serve(port: int | None, browser: bool) -> None:
    """Until Ctrl-C."""
    with _listen(port) as listener, suppress(KeyboardInterrupt):
        port = listener.getsockname()[1]
        app = make_app(port, lambda: server.should_exit)
        config = uvicorn.Config(
            app, log_level="warning", lifespan="off", ws="none", proxy_headers=False
        )
        server: uvicorn.Server = uvicorn.Server(config)
        address = f"http://{LOOPBACK}:{port}/"
        print(f"The explorer is at {address} until you press Ctrl-C.", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run([listener])
