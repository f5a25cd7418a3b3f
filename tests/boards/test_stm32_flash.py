# SPDX-License-Identifier: GPL-2.0-or-later
"""The registers of the MCU's own flash."""

import pytest
from boards import stm32_flash as f
from boards.stm32_flash import (
    BASE,
    ERASED,
    F1,
    F2,
    F4,
    KIB,
    L4,
    SCRATCH,
    play,
    writes,
)
from boards.stm32f import raised_irqs
from boards.test_stm32_snapshots import save, wait_for_migration

from support.chip import TIMEOUT

DATA = bytes.fromhex("0123456789abcdef")
BLANK = b"\xff" * 8
FLASH_IRQ = 4
F429, F429_1M = f.f4("stm32f429zi", 2048), f.f4("stm32f429zg", 1024)
F1_OBR, F1_WRPR, F1_OPTIONS = 0x4002201C, 0x40022020, 0x1FFFF800
OPTCR, OPTCR1 = 0x40023C14, 0x40023C18
L4_OPTR, L4_WRP1AR = 0x40022020, 0x4002202C
OPTSTRT, OBL_LAUNCH = 1 << 17, 1 << 27

each_family = pytest.mark.parametrize("flash", f.FAMILIES, ids=str)


@pytest.fixture
def unlocked(start_board):
    def start(flash):
        board = start_board(f"{flash.machine} -d guest_errors")
        play(board, flash.unlock())
        return board

    return start


def software_reset(board):
    board.writel(f.AIRCR, f.SYSRESETREQ)
    board.event_wait("RESET", TIMEOUT)


@each_family
def test_a_program_shows_at_0_too_and_outlasts_a_reset(unlocked, flash):
    board = unlocked(flash)
    assert board.read_memory(BASE, flash.size) == b"\xff" * flash.size
    play(board, flash.program(SCRATCH, DATA))
    board.reset()
    assert board.readl(flash.cr) & flash.lock
    for address in SCRATCH, SCRATCH - BASE:
        assert board.read_memory(address - 8, 24) == BLANK + DATA + BLANK
    assert "flash:" not in board.stderr


@pytest.mark.parametrize(("flash", "unit", "start_kib", "kib"), [
    (f.f1("stm32f100rb", 128), BASE + 0x1FFFE, 127, 1),
    (F1, BASE + 0x402, 1, 1),
    (f.f1("stm32f103re", 512), BASE + 0xC00, 2, 2),
    (f.f1("stm32f103zg", 1024, bank=1), BASE + 0x80800, 514, 2),
    (F2, 3, 48, 16),
    (F4, 4, 64, 64),
    (F4, 10, 768, 128),
    (F429, 0x11, 1040, 16),
    (F429, 0x1A, 1792, 128),
    (L4, 254, 508, 2),
    (L4, 0x101, 514, 2),
    (f.l4("stm32l476re", 512), 0x101, 258, 2),
], ids=str)
def test_an_erase_clears_its_unit_and_no_more(unlocked, flash, unit, start_kib,
                                              kib):
    board = unlocked(flash)
    start = BASE + start_kib * KIB
    end = start + kib * KIB
    outside = [at for at in (start - 8, end) if at < BASE + flash.size]
    for address in start, end - 8, *outside:
        play(board, flash.program(address, DATA))
        assert board.read_memory(address, 8) == DATA
    play(board, flash.erase(unit))
    assert board.read_memory(start, kib * KIB) == b"\xff" * kib * KIB
    assert {board.read_memory(at, 8) for at in outside} == {DATA}
    assert not board.readl(flash.cr) & flash.start


@pytest.mark.parametrize(("flash", "bits", "erased"), [
    (F1, f.MER, [True, True]), (F4, f.MER, [True, True]),
    (F429, f.MER, [True, False]), (F429, 1 << 15, [False, True]),
    (L4, 1 << 15, [False, True]), (L4, f.MER | 1 << 15, [True, True]),
], ids=str)
def test_mass_erase(unlocked, flash, bits, erased):
    board = unlocked(flash)
    ends = BASE, BASE + flash.size - 8
    play(board, *(flash.program(at, DATA) for at in ends),
         writes(flash.cr, bits, bits | flash.start))
    assert [board.read_memory(at, 8) == BLANK for at in ends] == erased


@pytest.mark.parametrize(("flash", "sr"), [(F1, 0), (F4, 0xC0), (L4, 0x80)],
                         ids=str)
def test_a_write_needs_the_keys_and_pg(start_board, flash, sr):
    board = start_board(f"{flash.machine} -d guest_errors")
    steps = flash.program(SCRATCH, DATA)
    play(board, steps)
    assert "CR is locked" in board.stderr
    assert "0x08004000 is ignored, because the flash is locked" in board.stderr
    play(board, flash.unlock(), steps[1:2])
    assert "because PG is not set" in board.stderr
    assert board.readl(flash.sr) == sr
    assert board.read_memory(SCRATCH, 8) == BLANK


@each_family
def test_a_wrong_key_locks_until_a_reset(start_board, flash):
    board = start_board(f"{flash.machine} -d guest_errors")
    play(board, writes(flash.keyr, f.KEYS[1]), flash.unlock())
    assert board.readl(flash.cr) & flash.lock
    assert "0xcdef89ab is the wrong key" in board.stderr
    board.reset()
    play(board, flash.unlock())
    assert not board.readl(flash.cr) & flash.lock


@pytest.mark.parametrize(("flash", "left", "error"), [
    (F1, DATA, 1 << 2), (L4, DATA, 1 << 3),
    (F4, bytes.fromhex("01030507090b0d0f"), 0),
], ids=str)
def test_a_program_of_unerased_cells(unlocked, flash, left, error):
    board = unlocked(flash)
    play(board, flash.program(SCRATCH, DATA), writes(flash.sr, 0xFF),
         flash.program(SCRATCH, b"\x0f" * 8))
    assert board.read_memory(SCRATCH, 8) == left
    assert board.readl(flash.sr) == error
    assert "0x08004000 is not erased" in board.stderr
    play(board, writes(flash.sr, error), flash.program(SCRATCH, bytes(8)))
    assert board.read_memory(SCRATCH, 8) == bytes(8)


@pytest.mark.parametrize("flash", [F1, L4], ids=str)
def test_a_program_needs_the_erase_bit_clear(unlocked, flash):
    board = unlocked(flash)
    play(board, writes(flash.cr, f.PG | f.ERASE),
         flash.program(SCRATCH, DATA)[1:])
    assert board.read_memory(SCRATCH, 8) == BLANK
    assert "PER or MER is still set" in board.stderr


def test_f4_takes_only_the_width_of_psize(unlocked):
    board = unlocked(F4)
    for psize, letter in enumerate("bwlq"):
        board.writel(F4.cr, f.PG | psize << 8)
        board.request(f"write{letter} {SCRATCH + 8 * psize:#x} 0")
        assert board.read_memory(SCRATCH + 8 * psize, 8) == bytes(
            1 << psize).ljust(8, b"\xff")
    assert board.readl(F4.sr) == 0
    play(board, writes(F4.cr, f.PG), writes(BASE, 0))
    assert (board.readl(F4.sr), board.readl(BASE)) == (1 << 6, ERASED)
    assert "0x08000000 is ignored, because PSIZE says 8" in board.stderr


def test_l4_takes_only_double_words_and_no_old_errors(unlocked):
    board = unlocked(L4)
    play(board, L4.program(SCRATCH + 4, DATA[:4]))
    assert board.readl(L4.sr) == 1 << 5
    play(board, L4.program(SCRATCH, DATA))
    assert board.readl(L4.sr) == 1 << 5 | 1 << 7
    board.writel(L4.sr, 0xFF)
    board.request(f"writeb {SCRATCH:#x} 0")
    assert board.readl(L4.sr) & 1 << 6
    play(board, writes(L4.sr, 0xFF), L4.program(SCRATCH, DATA[:4]),
         writes(L4.cr, 0))
    assert "the word for 0x08004000 is lost" in board.stderr
    assert board.read_memory(SCRATCH, 16) == 2 * BLANK


def test_l4_programs_fast_only_after_a_mass_erase(unlocked):
    board = unlocked(L4)
    fast = writes(L4.cr, 1 << 18) + L4.program(SCRATCH, DATA * 32)[1:]
    play(board, fast)
    assert (board.readl(L4.sr), board.readl(SCRATCH)) == (1 << 7, ERASED)
    play(board, writes(L4.sr, 0xFF), writes(L4.cr, f.MER | L4.start), fast)
    assert board.read_memory(SCRATCH, 256) == DATA * 32


@pytest.mark.parametrize(("flash", "eopie", "errie", "eop", "errors"), [
    (F1, 1 << 12, 1 << 10, 1 << 5, 1 << 2),
    (F4, 1 << 24, 1 << 25, 1, 1 << 6 | 2),
    (L4, 1 << 24, 1 << 25, 1, 1 << 3 | 2),
], ids=str)
def test_interrupts(unlocked, flash, eopie, errie, eop, errors):
    board = unlocked(flash)
    control, *data = flash.program(SCRATCH, DATA)
    # On the F4 a wrong PSIZE is the error, and on the others unerased cells.
    for cr, sr in (control.value | eopie, eop), (f.PG | errie, errors):
        play(board, writes(flash.cr, cr), data)
        assert (board.readl(flash.sr), raised_irqs(board)) == (sr, [FLASH_IRQ])
        board.writel(flash.sr, sr)
        assert (board.readl(flash.sr), raised_irqs(board)) == (0, [])


def assert_only_scratch_is_protected(board, flash):
    for steps in (flash.program(SCRATCH, DATA),
                  flash.erase(f.SCRATCH_UNIT[flash]),
                  writes(flash.cr, f.MER, f.MER | flash.start)):
        play(board, steps)
        assert board.readl(flash.sr) & 0x1F == 1 << 4
        board.writel(flash.sr, 0xFF)
    play(board, flash.program(SCRATCH - 8, DATA))
    assert board.read_memory(SCRATCH - 8, 16) == DATA + BLANK


def f1_set_options(*values):
    return [*writes(F1.optkeyr, *f.KEYS), *writes(F1.cr, 0x220, 0x260, 0x210),
            *(f.Step(f.WRITE_16, F1_OPTIONS + 2 * n, value)
              for n, value in enumerate(values))]


def test_f1_option_bytes(unlocked):
    board = unlocked(F1)
    assert [board.readl(at) for at in (F1_OBR, F1_WRPR, F1_OPTIONS)] == [
        0x03FFFFFC, ERASED, 0x00FF5AA5]
    play(board, f1_set_options(0xA5, 0xFF, 0x12, 0x34, 0xEF))
    assert board.readl(F1_OPTIONS + 4) == 0xCB34ED12
    assert board.readl(F1_WRPR) == ERASED
    software_reset(board)
    assert board.readl(F1_OBR) == 0x3412 << 10 | 0xFF << 2
    play(board, F1.unlock())
    assert_only_scratch_is_protected(board, F1)


def test_f1_lifting_read_protection_erases_all(unlocked):
    board = unlocked(F1)
    play(board, F1.program(SCRATCH, DATA), f1_set_options())
    software_reset(board)
    assert board.readl(F1_OBR) & 3 == 2
    assert board.read_memory(SCRATCH, 8) == DATA
    play(board, F1.unlock(), f1_set_options(0xA5))
    assert board.read_memory(SCRATCH, 8) == BLANK


def f4_set_options(optcr):
    return writes(F4.optkeyr, *f.OPTION_KEYS) + writes(OPTCR, optcr, optcr | 2)


def test_f4_option_bytes(unlocked):
    board = unlocked(F4)
    board.writel(OPTCR, 0)
    assert board.readl(OPTCR) == 0x0FFFAAED
    play(board, f4_set_options(0x0FFDAAE8))
    board.reset()
    assert board.readl(OPTCR) == 0x0FFDAAE9
    assert board.readl(0x1FFFC008) & 0xFFF == 0xFFD
    play(board, F4.unlock())
    assert_only_scratch_is_protected(board, F4)
    play(board, f4_set_options(0x0FFFCCEC), f4_set_options(0x0FFFAAEC))
    board.reset()
    assert board.readl(OPTCR) == 0x0FFFCCED


def test_f429_of_1_mib_has_a_second_bank_by_db1m(unlocked):
    board = unlocked(F429_1M)
    play(board, F429_1M.program(BASE + 512 * KIB, DATA), F429_1M.erase(0x10))
    assert board.readl(F4.sr) == 1 << 4
    assert "no such sector" in board.stderr
    play(board, f4_set_options(0x4FFFAAEC))
    board.reset()
    play(board, F429_1M.unlock(), F429_1M.erase(0x10))
    assert board.read_memory(BASE + 512 * KIB, 8) == BLANK


def l4_set_option(register, value):
    return [*writes(L4.optkeyr, *f.OPTION_KEYS), *writes(register, value),
            *writes(L4.cr, OPTSTRT)]


def test_l4_option_bytes_wait_for_their_launch(unlocked):
    board = unlocked(L4)
    assert board.read_memory(0x1FFF7800, 8).hex() == "aaf8efff55071000"
    play(board, l4_set_option(L4_WRP1AR, 0x00090008))
    software_reset(board)
    assert board.readl(L4_WRP1AR) == 0xFF00FFFF
    play(board, L4.unlock(), writes(L4.optkeyr, *f.OPTION_KEYS),
         writes(L4.cr, OBL_LAUNCH))
    board.event_wait("RESET", TIMEOUT)
    assert board.readl(L4_WRP1AR) == 0xFF09FF08
    play(board, L4.unlock())
    assert_only_scratch_is_protected(board, L4)


@pytest.mark.parametrize(("flash", "bfb2", "memrmp", "bank_2_unit"), [
    (F429, f4_set_options(0x0FFFAAFC), 0x40013800, 0x10),
    (L4, l4_set_option(L4_OPTR, 0xFFFFF8AA), 0x40010000, 0x100),
], ids=["f429", "l476"])
def test_bfb2_boots_a_second_bank_that_has_firmware(unlocked, flash, bfb2,
                                                    memrmp, bank_2_unit):
    board = unlocked(flash)
    vectors = bytes.fromhex("00100020 09000008")
    second = BASE + flash.size // 2
    play(board, flash.program(BASE, DATA), flash.program(second, vectors), bfb2)
    board.reset()
    assert [board.read_memory(at, 8) for at in (0, BASE, second)] == [
        vectors, vectors, DATA]
    assert board.readl(memrmp) == 1 << 8
    play(board, flash.unlock(), flash.erase(bank_2_unit))
    board.reset()
    assert [board.read_memory(at, 8) for at in (BASE, second)] == [DATA, BLANK]


@pytest.mark.parametrize(("flash", "otp"), [(F2, 0x1FFF7800), (L4, 0x1FFF7000)],
                         ids=str)
def test_otp_outlasts_a_mass_erase(unlocked, flash, otp):
    board = unlocked(flash)
    play(board, flash.program(otp + 8, DATA),
         writes(flash.cr, f.MER, f.MER | flash.start))
    assert board.read_memory(otp, 24) == BLANK + DATA + BLANK


def test_f4_otp_block_can_be_locked(unlocked):
    board = unlocked(F4)
    play(board, F4.program(0x1FFF7A00, b"\xff\0\xff\xff"),
         F4.program(0x1FFF7818, DATA * 2))
    assert board.read_memory(0x1FFF7818, 16) == DATA + BLANK
    assert board.readl(F4.sr) == 1 << 4


def test_a_snapshot_keeps_cells_options_and_half_a_write(unlocked, start_board,
                                                         tmp_path):
    source = unlocked(L4)
    *first_half, last = L4.program(SCRATCH + 8, DATA)
    play(source, l4_set_option(L4_WRP1AR, 0x00010001),
         L4.program(0x1FFF7000, DATA), L4.program(SCRATCH, DATA), first_half)
    state = save(source, tmp_path / "state")
    file = tmp_path / "mcu.img"
    file.touch()
    board = start_board(f"{L4.machine}{f.drive(file)} -incoming defer")
    board.cmd("migrate-incoming", uri=f"file:{state}")
    wait_for_migration(board)
    board.cmd("cont")
    play(board, [last])
    board.kill()

    board = start_board(L4.machine + f.drive(file))
    assert board.read_memory(SCRATCH, 16) == DATA * 2
    assert board.read_memory(0x1FFF7000, 8) == DATA
    assert board.readl(L4_WRP1AR) == 0xFF01FF01
