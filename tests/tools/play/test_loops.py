# SPDX-License-Identifier: GPL-2.0-or-later
"""A loop plays every round without being spelt out, and can wait for a chip."""

import pytest

ONE_CHIP = ("--part", "at25pe80", "--page-size", "256")


@pytest.mark.parametrize(
    ("script", "count"),
    [
        ("repeat 1\n90\nend", 1),
        ("repeat 2\n90\nend", 2),
        ("repeat 3\n90\nend", 3),
        ("repeat 7\n90\nrepeat 5\nfor a in 90, 90\n$a\nend\nend\nend", 77),
        ("let n = 0\nrepeat 5\nlet n = $n+1\nrepeat $n\n90\nend\nend", 15),
        ("repeat 4\nchip\nend\n90", 1),
        ("repeat 4\nchip\n90\nend", 1),
    ],
)
def test_every_round_is_played(play, script, count):
    result = play(f"{script}\nmistakes {count}", *ONE_CHIP)
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_failure_names_its_round(play):
    script = "chip endurance=6\nrepeat 9\n81 @0; wait ready; status !EPE\nend"
    output = play(script, *ONE_CHIP).stdout
    assert "my.spi:3: status !EPE\n" in output
    assert "  in round 7 of the 'repeat' on line 2\n" in output


def test_a_saved_reply_is_the_last_rounds(play):
    script = """
        84 @0 00..ff
        select
        d1 @0 -> 00 as last
        repeat 5
            -> not [<last>] as last
        end
        deselect
        d1 @5 -> <last>
    """
    assert play(script, *ONE_CHIP).returncode == 0


def test_a_million_rounds_fit(play):
    script = "repeat 1000000\n82 @0 5a*page; busy tEP; 03 @0 -> 5a*page\nend"
    assert play(script, "--list", *ONE_CHIP).returncode == 0


@pytest.mark.parametrize("timing", ["instant", "typical", "max"])
def test_wait_ready_outlasts_a_chip_erase(play, timing):
    script = f"""
        parts at45db642d at25dn256
        page-size binary
        chip timing={timing}
        program @0 00
        if dataflash: c7 94 80 9a; wait ready
        if nor: 06; c7; wait until ready
        03 @0 -> ff
        mistakes 0
    """
    result = play(script)
    assert result.returncode == 0
    assert "2 played" in result.stdout
