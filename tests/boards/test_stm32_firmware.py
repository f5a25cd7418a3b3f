# SPDX-License-Identifier: GPL-2.0-or-later
"""What -kernel, -device loader and flash= put in the MCU's own flash."""

import gzip
import subprocess

import pytest
from boards import stm32_flash as f
from boards.stm32_flash import BASE, F1, F4, KIB, L4, PRINT, SCRATCH, Step, play

from support.chip import TIMEOUT
from support.command_line import QEMU
from support.files import run

DATA = bytes.fromhex("0123456789abcdef")
BEHIND = BASE + 24 * KIB
VTOR = [Step(PRINT, 0xE000ED08)]
BOARDS = ["stm32vldiscovery", "netduino2", "netduinoplus2", "olimex-stm32-h405",
          "b-l475e-iot01a"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """stm32-steps.c as first.* and as behind.*, in each format."""
    folder = tmp_path_factory.mktemp("firmware")
    # With so large a page, the ELF headers come to lie before .text.
    for name, address in ("first", BASE), ("behind", BEHIND):
        elf = f.compile_steps(folder / f"{name}.elf",
                              f"-Wl,-Ttext={address:#x}",
                              "-Wl,-z,max-page-size=0x10000")
        for suffix, form in (".bin", "binary"), (".hex", "ihex"):
            subprocess.run(["arm-none-eabi-objcopy", "-O", form, elf,
                            elf.with_suffix(suffix)], check=True)
    return folder


@pytest.fixture
def file(tmp_path):
    (tmp_path / "mcu.img").touch()
    return tmp_path / "mcu.img"


def refusal(arguments):
    result = run(QEMU, "-display", "none", *arguments.split())
    assert result.returncode == 1
    return result.stderr


@pytest.mark.parametrize("suffix", ["elf", "bin", "hex"])
@pytest.mark.parametrize(("name", "address"), [("first", BASE),
                                               ("behind", BEHIND)])
def test_kernel_starts_and_so_does_its_file(built, file, tmp_path, name,
                                            address, suffix):
    machine = F1.machine + f.drive(file)
    vtor = 0 if address == BASE else address
    *said, found = f.run_steps(f"{machine} -kernel {built}/{name}.{suffix}",
                               tmp_path, VTOR)
    assert found == vtor
    assert ["linked for 0x08006000" in line for line in said] == [True] * (
        (name, suffix) == ("behind", "bin"))
    image = b"\xff" * (address - BASE) + (built / f"{name}.bin").read_bytes()
    assert file.read_bytes()[:F1.size] == image.ljust(F1.size, b"\xff")
    assert f.run_steps(machine, tmp_path, VTOR) == [vtor]


def test_a_boot_loader_starts_before_its_application(built, tmp_path):
    assert f.run_steps(f"{F4.machine} -kernel {built}/behind.elf -device "
                       f"loader,file={built}/first.hex", tmp_path, VTOR) == [0]


def test_an_erased_boot_loader_leaves_the_board_dead(built, tmp_path):
    result = run(*f.steps_command(
        f"{F4.machine} -kernel {built}/first.elf "
        f"-device loader,file={built}/behind.elf", tmp_path,
        VTOR, F4.unlock(), F4.erase(0)))
    assert result.returncode == 5
    assert result.stderr.startswith("00000000\n")


def test_images_are_programmed_once_and_alone(built, file, start_board):
    file.write_bytes(bytes(F4.size))
    board = start_board(
        f"{F4.machine}{f.drive(file)} -kernel {built}/first.bin "
        f"-device loader,addr={SCRATCH},data=0x1234,data-len=2")
    image = (built / "first.bin").read_bytes().ljust(SCRATCH - BASE, b"\0")
    assert file.read_bytes() == (image + b"\x34\x12").ljust(F4.size, b"\0")
    play(board, F4.unlock(), F4.erase(0), F4.erase(1))
    board.reset()
    assert board.read_memory(BASE, 32 * KIB) == b"\xff" * 32 * KIB
    assert board.readl(F4.sr) == 0


@pytest.mark.parametrize(("machine", "uid"), list(zip(BOARDS, [
    0x1FFFF7E8, 0x1FFF7A10, 0x1FFF7A10, 0x1FFF7A10, 0x1FFF7590], strict=True)))
def test_loader_takes_raw_files_on_every_board(start_board, file, machine, uid):
    file.write_bytes(b"a unique ID!")
    board = start_board(f"-M {machine} " + " ".join(
        f"-device loader,file={file},addr={at},force-raw=on"
        for at in (uid, SCRATCH)))
    board.reset()
    assert board.read_memory(uid, 12) == b"a unique ID!"
    assert board.read_memory(SCRATCH, 13) == b"a unique ID!\xff"


@pytest.mark.parametrize("change", [
    bytes.rstrip, bytes.lower, lambda text: b"\xef\xbb\xbf" + text,
    lambda text: text.replace(b"\r", b""),
    lambda text: text.replace(b"\n", b""),
    lambda text: text + b"\r\n\x1a", lambda text: b":00000001FF\n" + text,
], ids=["no-newline", "lower", "bom", "lf", "cr", "ctrl-z", "joined"])
def test_hex_as_editors_leave_it(built, file, start_board, change):
    file.write_bytes(change((built / "first.hex").read_bytes()))
    image = (built / "first.bin").read_bytes()
    board = start_board(f"{F4.machine} -kernel {file}")
    assert board.read_memory(BASE, len(image) + 1) == image + b"\xff"


@pytest.mark.parametrize(("source", "change", "message"), [
    ("first.hex", lambda text: text[:text.rindex(b":")], "was cut short"),
    ("first.hex", lambda text: text.replace(b":10001000", b":10001100"),
     "line 3 of '{}' is not Intel HEX: its checksum is wrong"),
    ("first.bin", lambda data: data.ljust(F1.size + 1),
     "'{}' does not fit the flash: it ends at 0x08010000, and the 64 KiB of an "
     "STM32F103C8 end at 0x0800ffff"),
    ("first.bin", lambda data: b"", "'{}' is empty"),
    ("first.elf", lambda data: data[:18] + b"\x03" + data[19:],
     "not one for Arm"),
    ("first.elf", gzip.compress, "an ELF, Intel HEX or raw binary file"),
], ids=["cut", "checksum", "too-long", "empty", "x86", "gzip"])
def test_a_bad_kernel_programs_nothing(built, file, tmp_path, source, change,
                                       message):
    kernel = tmp_path / "kernel"
    kernel.write_bytes(change((built / source).read_bytes()))
    assert message.format(kernel) in refusal(
        f"{F1.machine}{f.drive(file)} -kernel {kernel}")
    assert file.read_bytes() == b""


def test_only_a_power_on_clears_noinit(start_board, tmp_path):
    source, elf = tmp_path / "noinit.c", tmp_path / "noinit.elf"
    source.write_text('__attribute__((section(".noinit"))) int kept;')
    f.compile_steps(elf, str(source), "-Wl,--section-start=.noinit=0x20000800")
    board = start_board(f"{F4.machine} -kernel {elf}")
    board.write_all([(0x20000800, 7), (f.AIRCR, f.SYSRESETREQ)])
    board.event_wait("RESET", TIMEOUT)
    assert board.readl(0x20000800) == 7
    board.reset()
    assert board.readl(0x20000800) == 0


def test_overlapping_images_are_refused(built, file):
    assert "overlap in the flash, at 0x08000000" in refusal(
        f"{F1.machine}{f.drive(file)} -kernel {built}/first.elf "
        f"-device loader,file={built}/first.hex")
    assert file.read_bytes() == b""


@pytest.mark.parametrize("flash", f.FAMILIES, ids=str)
def test_a_short_file_grows_and_a_write_survives_sigkill(start_board, file,
                                                         flash):
    file.write_bytes(b"short")
    board = start_board(flash.machine + f.drive(file))
    assert board.read_memory(BASE, 600) == b"short".ljust(600, b"\xff")
    assert file.read_bytes() == b"short"
    play(board, flash.unlock(), flash.program(SCRATCH, DATA))
    board.kill()
    image = b"short".ljust(SCRATCH - BASE, b"\xff") + DATA
    assert file.read_bytes() == image.ljust(flash.size, b"\xff")


@pytest.mark.parametrize("option", [",readonly=on", ",snapshot=on"])
def test_a_file_can_be_left_as_it_is(start_board, file, option):
    file.write_bytes(b"short")
    board = start_board(F1.machine + f.drive(file, option))
    play(board, F1.unlock(), F1.program(SCRATCH, DATA))
    assert board.read_memory(SCRATCH, 8) == DATA
    assert board.read_memory(BASE, 6) == b"short\xff"
    assert ("changes stay in RAM" in board.stderr) == ("readonly" in option)
    assert file.read_bytes() == b"short"


def test_a_write_that_the_host_fails_is_an_error(start_board, file, tmp_path):
    file.write_bytes(b"\xff" * F1.size)
    rules = tmp_path / "rules"
    rules.write_text('[inject-error]\nevent = "write_aio"\nerrno = "28"\n'
                     'once = "on"\n')
    board = start_board(F1.machine + f.drive(f"blkdebug:{rules}:{file}"))
    play(board, F1.unlock(), F1.program(BASE, DATA[:2]))
    assert board.readl(F1.sr) == 1 << 2
    assert "No space left on device" in board.stderr
    play(board, F1.program(BASE + 2, DATA[2:]))
    assert file.read_bytes().startswith(DATA)


@pytest.mark.parametrize(("source", "size", "message"), [
    ("first.elf", 0, "is an ELF file, not a raw image of the MCU's flash"),
    ("first.hex", 0, "is Intel HEX text"),
    ("first.bin", F4.size + 1, "has 1048577 bytes, but the flash of an "
                               "STM32F407VG holds 1048576"),
], ids=["elf", "hex", "long"])
def test_a_wrong_file_is_refused_untouched(built, file, source, size, message):
    content = (built / source).read_bytes().ljust(size, b"\xff")
    file.write_bytes(content)
    assert message in refusal(
        f"{F4.machine}{f.drive(file)} -kernel {built}/behind.elf")
    assert file.read_bytes() == content


def test_otp_follows_the_flash_in_a_file_of_one_mcu(start_board, file):
    small = f.f4("stm32f411re", 512)
    board = start_board(small.machine + f.drive(file))
    play(board, small.unlock(), small.program(0x1FFF7800, DATA))
    board.kill()
    content = file.read_bytes()
    assert content.startswith(b"\xff" * small.size + b"STM32NV1")
    for other in F4, L4, f.l4("stm32l476re", 512):
        assert "of another MCU" in refusal(other.machine + f.drive(file))
    board = start_board(small.machine + f.drive(file))
    assert board.read_memory(0x1FFF7800, 8) == DATA
    assert file.read_bytes() == content


def test_an_unknown_drive_is_refused():
    assert "flash=mcu.img: there is no drive with that ID" in refusal(
        f"{F4.machine},flash=mcu.img")
