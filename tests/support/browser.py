# SPDX-License-Identifier: GPL-2.0-or-later
"""Drive a headless Chromium through its DevTools protocol, on pipes."""

import contextlib
import json
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# It speaks on descriptors 3 and 4, and is kept off the network.
CHROMIUM = ("exec chromium --headless --no-sandbox --disable-gpu "
            "--disable-background-networking --disable-component-update "
            "--host-resolver-rules='MAP * ~NOTFOUND' --remote-debugging-pipe "
            '--user-data-dir="$0" 3<&0 4>&1 >/dev/null 2>&1')
CENTRE = """{{
    const element = document.querySelector({});
    element.scrollIntoView({{block: "center"}});
    const box = element.getBoundingClientRect();
    [box.x + box.width * {}, box.y + box.height / 2]
}}"""


class Browser:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.process = process
        self.unread = b""
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True,
                                 **target)
        for domain in "Page", "Runtime", "Network":
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=1160, height=900,
                  deviceScaleFactor=1, mobile=False)

    def _receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            data = self.process.stdout.read(1 << 20)
            assert data, "chromium has ended, or is not installed"
            self.unread += data
        message, _, self.unread = self.unread.partition(b"\0")
        return json.loads(message)

    def call(self, method: str, **parameters: object) -> Any:
        assert self.process.stdin
        self.process.stdin.write(json.dumps({
            "id": 1, "method": method, "params": parameters, **self.session,
        }).encode() + b"\0")
        while "id" not in (message := self._receive()):
            self.events.append(message)
        assert "result" in message, message
        return message["result"]

    def seen(self, method: str) -> list[Any]:
        return [each["params"] for each in self.events
                if each["method"] == method]

    def open(self, page: Path) -> None:
        self.events.clear()
        self.call("Page.navigate", url=page.absolute().as_uri())
        while not self.seen("Page.loadEventFired"):
            self.events.append(self._receive())

    def value(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression,
                           returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def text(self, selector: str, *, once_it_has: str = "") -> str:
        """What can be seen of it. A page may take its time to show it."""
        return str(self.value(f"""(async () => {{
            const element = document.querySelector({json.dumps(selector)});
            for (let tries = 3000; tries--; ) {{
                if (element.innerText.includes({json.dumps(once_it_has)})) {{
                    return element.innerText;
                }}
                await new Promise(resume => setTimeout(resume, 10));
            }}
            throw new Error(element.innerText);
        }})()"""))

    def click(self, selector: str, across: float = 0.5) -> None:
        x, y = self.value(CENTRE.format(json.dumps(selector), across))
        for kind, buttons in ("mousePressed", 1), ("mouseReleased", 0):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y,
                      button="left", buttons=buttons, clickCount=1)


@contextlib.contextmanager
def browser() -> Iterator[Browser]:
    with (tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
          subprocess.Popen(["sh", "-c", CHROMIUM, profile], bufsize=0,
                           stdin=subprocess.PIPE,
                           stdout=subprocess.PIPE) as process):
        yield Browser(process)  # It ends when its pipe is closed.
