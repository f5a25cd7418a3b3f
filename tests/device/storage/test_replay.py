# SPDX-License-Identifier: GPL-2.0-or-later
"""Record and replay, set up as QEMU's manual prescribes."""

import pytest

from flashing import SMALL_BOARD, as_qcow2, file_with
from support import BUILD
from support.command_line import FIRMWARE_BOARD, QEMU, chip_arguments
from support.guest import run_guest
from support.parts import AT25CY042

PART = AT25CY042


def through_blkreplay(name, path, options):
    return ["-drive", f"if=none,id={name}-direct,file={path},{options}",
            "-drive", f"if=none,id={name},driver=blkreplay,image={name}-direct"]


def boot(folder, mode, options="format=raw,snapshot=on", **properties):
    image = file_with(folder / "flash.img",
                      (BUILD / "examples/demo.bin").read_bytes())
    nvram = file_with(folder / "flash.nv")
    if "qcow2" in options:
        image, nvram = as_qcow2(image), as_qcow2(nvram)
    guest = run_guest([
        QEMU, *FIRMWARE_BOARD, "-trace", "adesto_cut_point",
        "-icount", f"shift=10,sleep=off,rr={mode},rrfile={folder}/replay.bin",
        *through_blkreplay("d", image, options),
        *through_blkreplay("n", nvram, options),
        *chip_arguments(PART, drive="d", nvram="n", **properties)])
    writes = [line for line in guest.stderr.splitlines() if "cut point" in line]
    return guest.status, guest.console, writes, image.read_bytes()


@pytest.mark.parametrize("options", ["format=raw,snapshot=on", "format=raw",
                                     "format=qcow2"])
def test_a_replay_repeats_the_recording(tmp_path, options):
    recorded = status, console, writes, _ = boot(tmp_path, "record", options)
    assert (status, len(writes)) == (0, 2) and "Boot count: 1" in console
    assert boot(tmp_path, "replay", options) == recorded


@pytest.mark.parametrize("cut", [
    {"power_cut": 1}, {"power_cut": 2},
    {"power_cut": 2, "power_cut_at": "end"}])
def test_a_power_cut_replays_with_its_status(tmp_path, cut):
    recorded = boot(tmp_path, "record", "format=raw", **cut)
    assert recorded[0] == 3
    for _ in range(3):
        assert boot(tmp_path, "replay", "format=raw", **cut) == recorded


def test_a_replay_from_a_snapshot_of_a_short_image(tmp_path):
    image = as_qcow2(file_with(tmp_path / "flash.img",
                               (BUILD / "examples/demo.bin").read_bytes()))
    for mode in ("record", "replay", "replay"):
        guest = run_guest([
            QEMU, *FIRMWARE_BOARD, *SMALL_BOARD, "-icount",
            f"shift=10,rr={mode},rrfile={tmp_path}/replay.bin,rrsnapshot=start",
            *through_blkreplay("d", image, "format=qcow2"),
            *chip_arguments(PART, drive="d")])
        assert guest.status == 0 and "Boot count: 1" in guest.console
