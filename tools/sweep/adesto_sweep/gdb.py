# SPDX-License-Identifier: GPL-2.0-or-later
"""Have gdb unwind a dump, which it takes for a stopped board.

We play that board, and so see which registers and words of the stack gdb asks
for. A dump that has the same in those places has the same backtrace, so gdb
works once for each call site, however many writes there are.
"""

import contextlib
import os
import re
import selectors
import shlex
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import PROGRAM
from .dump import PSP, PSR, SP, Dump
from .elf import Elf

DEBUGGERS = ("gdb-multiarch", "arm-none-eabi-gdb", "gdb")
PATIENCE = 60  # seconds
MOST_FRAMES = 64
HANDLER = "<signal handler called>"

SETTINGS = ("auto-load off", "debuginfod enabled off", "confirm off",
            "osabi none", "stack-cache off", "code-cache off",
            "trust-readonly-sections on")
PACKET = re.compile(rb"\$([^#]*)#..", re.DOTALL)
FIELD = re.compile(rb'(\w+)="((?:[^"\\]|\\.)*)"')

# FPCCR and FPCAR, without which gdb cannot pass an exception that saved the FPU
FPU_CONTEXT = 0xe000ef34, 0xe000ef38
CORE = (*(f"r{number}" for number in range(13)), "sp", "lr", "pc")
FEATURES = {False: {"core": (*CORE, "cpsr")},
            True: {"m-profile": (*CORE, "xpsr"), "m-system": ("psp", "msp")}}


class GdbError(Exception):
    """It cannot be started, or has stopped answering."""


class Refusal(GdbError):
    """It has answered a command with an error."""


@dataclass(frozen=True)
class Frame:
    """Frames on one line are equal, as in a loop that is unrolled."""

    address: int = field(compare=False)
    function: str | None = None
    file: str | None = None
    line: int | None = None
    lineless_address: int | None = None


def unnamed(address: int) -> Frame:
    return Frame(address, lineless_address=address)


def debuggers() -> list[list[str]]:
    if own := shlex.split(os.environ.get("GDB", "")):
        return [own]
    return [[name] for name in DEBUGGERS if shutil.which(name)]


def _description(is_m: bool) -> str:
    return "<target><architecture>arm</architecture>{}</target>".format("".join(
        f'<feature name="org.gnu.gdb.arm.{feature}">'
        + "".join(f'<reg name="{name}" bitsize="32"/>' for name in names)
        + "</feature>" for feature, names in FEATURES[is_m].items()))


class Board:
    """The least of gdb's remote protocol that a backtrace needs."""

    def __init__(self, elfs: Sequence[Elf], dump: Dump) -> None:
        self.elfs = elfs
        self.dump = dump
        self.asked: list[slice] = []

    def _tell(self, place: slice) -> str:
        self.asked.append(place)
        return self.dump.data[place].hex()

    def _register(self, number: int) -> str:
        if number == PSR:
            return self.dump.status.to_bytes(4, "little").hex()
        word = SP if number > PSP else number
        return self._tell(slice(4 * word, 4 * word + 4))

    def _memory(self, address: int, length: int) -> str:
        if place := self.dump.on_stack(address, length):
            return self._tell(place)
        if address in FPU_CONTEXT and self.dump.is_m:
            return "00" * length
        # gdb gives up on a frame unless it can read a whole word at its pc.
        for elf in self.elfs:
            if elf.covers(address) or elf.covers(address - 2):
                return elf.read(address, length).ljust(length, b"\0").hex()
        return "E01"

    def answer(self, packet: str) -> str:
        if packet.startswith("p"):
            return self._register(int(packet[1:], 16))
        if packet.startswith("m"):
            return self._memory(*(int(n, 16) for n in packet[1:].split(",")))
        if packet.startswith("qXfer:features:read:"):
            return "l" + _description(self.dump.is_m)
        return {
            "qSupported": "PacketSize=4000;qXfer:features:read+",
            "?": "S05",
            "g": "xxxxxxxx",  # so that it asks for each register by itself
        }.get(packet.partition(":")[0], "")


def _fields(reply: bytes) -> dict[str, str]:
    return {name.decode(): text.decode("unicode_escape").encode("latin-1")
            .decode(errors="replace") for name, text in FIELD.findall(reply)}


def _frame(reply: bytes) -> Frame:
    fields = _fields(reply)
    address = int(fields["addr"], 16)
    function = None if fields["func"] == "??" else fields["func"]
    if "line" not in fields:
        return Frame(address, function, lineless_address=address)
    return Frame(address, function,
                 os.path.normpath(fields.get("fullname", fields["file"])),
                 int(fields["line"]))


class Gdb:
    def __init__(self, command: Sequence[str], elfs: Sequence[Elf],
                 dump: Dump) -> None:
        self.board = Board(elfs, dump)
        self.output = self.packets = b""
        self.resources = contextlib.ExitStack()
        self.selector = self.resources.enter_context(selectors.PollSelector())
        try:
            with tempfile.TemporaryDirectory(prefix=f"{PROGRAM}-") as folder:
                self._connect(command, Path(folder))
        except (OSError, GdbError) as cause:
            self.close()
            raise GdbError(f"{command[0]}: {cause}") from None

    def _connect(self, command: Sequence[str], folder: Path) -> None:
        # In a session of its own: after Ctrl-C the report still needs it.
        self.process = self.resources.enter_context(subprocess.Popen(
            [*command, "-nx", "-q", "--interpreter=mi2"], bufsize=0,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL, start_new_session=True))
        self.resources.callback(self.process.kill)
        assert self.process.stdout
        self.selector.register(self.process.stdout, selectors.EVENT_READ,
                               self._read_output)
        # A name for the folder that needs no quotes, and fits into a socket's
        handle = os.open(folder, os.O_PATH)
        self.resources.callback(os.close, handle)
        place = Path(f"/proc/{os.getpid()}/fd/{handle}")
        self.listener = self.resources.enter_context(
            socket.socket(socket.AF_UNIX))
        self.listener.bind(str(place / "board"))
        self.listener.listen()
        self.selector.register(self.listener, selectors.EVENT_READ,
                               self._accept)
        for setting in SETTINGS:
            with contextlib.suppress(Refusal):  # an older gdb lacks some
                self._run(f"set {setting}")
        self._run("set architecture arm")
        for number, elf in enumerate(self.board.elfs):
            self._run(f"{'add-symbol-file' if number else 'file'} "
                      + _quoted(elf.path))
        self._run(f"set remotetimeout {PATIENCE}")
        self._run(f"target remote {place}/board")

    def close(self) -> None:
        self.resources.close()

    def _accept(self) -> None:
        self.link = self.resources.enter_context(self.listener.accept()[0])
        self.selector.register(self.link, selectors.EVENT_READ, self._serve)

    def _serve(self) -> None:
        if not (data := self.link.recv(4096)):
            raise GdbError("it has hung up")
        self.packets += data
        while match := PACKET.search(self.packets):
            self.packets = self.packets[match.end():]
            reply = self.board.answer(match[1].decode("latin-1")).encode()
            self.link.sendall(b"+$%b#%02x" % (reply, sum(reply) % 256))

    def _read_output(self) -> None:
        assert self.process.stdout
        if not (data := self.process.stdout.read(65536)):
            raise GdbError("it has ended")
        self.output += data

    def _run(self, command: str) -> bytes:
        assert self.process.stdin
        try:
            self.process.stdin.write(os.fsencode(command) + b"\n")
            while not (result := re.search(rb"(?m)^\^(.*)\n", self.output)):
                if not (ready := self.selector.select(PATIENCE)):
                    raise GdbError("it does not answer")
                for key, _ in ready:
                    key.data()
        except OSError as cause:
            raise GdbError(cause.strerror) from None
        self.output = self.output[result.end():]
        if result[1].startswith(b"error"):
            raise Refusal(_fields(result[1]).get("msg"))
        return result[1]

    def frames(self, dump: Dump) -> Iterator[tuple[Frame, list[slice]]]:
        """Each comes with the parts of the dump that show it to be there."""
        self.board.dump, self.board.asked = dump, []
        self._run("flushregs")
        with contextlib.suppress(Refusal):  # there are no more
            for level in range(MOST_FRAMES):
                asked = list(self.board.asked)
                frame = _frame(self._run(f"-stack-list-frames {level} {level}"))
                # By now gdb has also looked at the frame after this one.
                yield frame, (asked if frame.function == HANDLER
                              else list(self.board.asked))


def _quoted(path: Path) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", str(path)) + '"'
