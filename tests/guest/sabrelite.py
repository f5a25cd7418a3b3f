# SPDX-License-Identifier: GPL-2.0-or-later
"""A SABRE Lite with up to sixteen chips, and Linux or U-Boot to run on it.

Four chips share each SPI controller. The first takes the place of the board's
own flash; GPIO4 selects the others.
"""

import functools
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from guest.flash import Flash
from guest.machine import VIRTUAL_TIME, Machine
from support import BIN, ROOT
from support.command_line import option_value
from support.parts import AT25DN256, Part

HERE = Path(__file__).parent
BUS = "/soc/bus@2000000"
CONTROLLERS = [f"spba-bus@2000000/spi@{address:x}"
               for address in (0x2008000, 0x200C000, 0x2010000, 0x2014000)]
GPIO3, GPIO4 = "gpio@20a4000", "gpio@20a8000"
BOARD_LINE = 19  # of GPIO3
FIRST_FREE_LINE = 16  # of GPIO4
CHIPS_PER_BUS = 4  # U-Boot's limit
U_BOOT_ADDRESS = 0x17800000


@functools.cache
def _built(*command: str | Path) -> Path:
    return Path(subprocess.check_output(command, text=True).rstrip("\n"))


def linux_files() -> Path:
    return _built(HERE / "build-linux")


def u_boot_files() -> Path:
    return _built(ROOT / "examples/u-boot/build-guest",
                  HERE / "mx6qsabrelite.config")


def load(file: Path, address: int) -> list[str]:
    """QEMU's arguments that put a file into the guest's memory."""
    return ["-device", f"loader,file={option_value(file)},addr={address},"
                       "force-raw=on"]


def _compatible(flash: Flash) -> str:
    if flash.part == AT25DN256:
        return "rohm,dh2228fv"  # one of spidev's
    return "atmel,at45" if flash.part.is_dataflash else "jedec,spi-nor"


class Board:
    def __init__(self, folder: Path,
                 geometries: Sequence[tuple[Part, int]]) -> None:
        self.folder = folder
        self.chips = [Flash(folder, *geometry) for geometry in geometries]

    def chip(self, part: Part, page_size: int | None = None) -> Flash:
        """The part at this page size, or else at the factory's."""
        page_size = page_size or part.page_sizes[0]
        return next(flash for flash in self.chips
                    if (flash.part, flash.page_size) == (part, page_size))

    def slot(self, flash: Flash) -> tuple[int, int]:
        """The bus and the chip select, as the guests count them."""
        return divmod(self.chips.index(flash), CHIPS_PER_BUS)

    def mtd(self, linux: Machine, flash: Flash) -> str:
        """Linux's name for the chip, such as mtd2."""
        bus, cs = self.slot(flash)
        device = f"/sys/bus/spi/devices/spi{bus}.{cs}"
        path = linux.run(f"echo {device}/mtd/mtd*[0-9]")
        return Path(path.strip()).name

    def _gpio(self, flash: Flash) -> tuple[str, int]:
        index = self.chips.index(flash)
        if index == 0:
            return GPIO3, BOARD_LINE
        return GPIO4, FIRST_FREE_LINE + index

    def _controller_node(self, bus: int) -> str:
        chips = [flash for flash in self.chips if self.slot(flash)[0] == bus]
        gpios = ", ".join(f"<&{{{BUS}/{block}}} {line} 1>"
                          for block, line in map(self._gpio, chips))
        nodes = "".join(
            f'flash@{cs} {{ compatible = "{_compatible(flash)}"; reg = <{cs}>;'
            " spi-max-frequency = <20000000>; };"
            for cs, flash in enumerate(chips))
        return (f'&{{{BUS}/{CONTROLLERS[bus]}}} {{ status = "okay";'
                f" /delete-property/ dmas; cs-gpios = {gpios}; {nodes} }};")

    def device_tree(self, original: Path) -> bytes:
        """The board's own tree, with the chips added."""
        source = subprocess.check_output(
            ["dtc", "-q", "-I", "dtb", "-O", "dts", original], text=True)
        for bus in range(self.slot(self.chips[-1])[0] + 1):
            source += self._controller_node(bus)
        return subprocess.check_output(["dtc", "-q", "-I", "dts", "-O", "dtb"],
                                       input=source.encode())

    def _qemu(self) -> list[str]:
        command = [str(BIN / "qemu-system-aarch64"), "-M", "sabrelite",
                   "-m", "1G", "-display", "none", "-no-reboot",
                   "-serial", "null", "-serial", "stdio"]
        for flash in self.chips:
            bus, cs = self.slot(flash)
            block, line = self._gpio(flash)
            wiring = f"bus=/machine/soc/spi{bus + 1},cs={cs}"
            if block == GPIO4:
                wiring += f",cs-gpio=/machine/soc/gpio4,cs-gpio-line={line}"
            command += flash.arguments(wiring)
        return command

    def _write(self, name: str, *pieces: bytes) -> Path:
        path = self.folder / name
        path.write_bytes(b"".join(pieces))
        return path

    def linux(self, files: Mapping[str, bytes]) -> list[str]:
        """The command for Linux, with further files in its root folder."""
        guest = linux_files()
        for name, data in files.items():
            self._write(name, data)
        archive = subprocess.check_output(
            ["cpio", "--create", "--format", "newc", "--quiet"],
            input="".join(f"{name}\n" for name in files).encode(),
            cwd=self.folder)
        initrd = self._write("initrd", (guest / "initrd").read_bytes(),
                             (guest / "modules.cpio").read_bytes(), archive)
        tree = self._write("board.dtb", self.device_tree(guest / "board.dtb"))
        bootargs = (guest / "bootargs").read_text().strip()
        return [*self._qemu(), *VIRTUAL_TIME, "-kernel", str(guest / "uImage"),
                "-initrd", str(initrd), "-dtb", str(tree),
                "-append", bootargs]

    def u_boot(self, clock: Sequence[str] = VIRTUAL_TIME) -> list[str]:
        guest = u_boot_files()
        program = self._write("u-boot.bin",
                              (guest / "u-boot-nodtb.bin").read_bytes(),
                              self.device_tree(guest / "dt.dtb"))
        return [*self._qemu(), *clock, *load(program, U_BOOT_ADDRESS),
                "-device", f"loader,addr={U_BOOT_ADDRESS},cpu-num=0"]
