# SPDX-License-Identifier: GPL-2.0-or-later
"""Traffic with the answers that the datasheets give, and some that they don't.

In a script, [RIGHT/WRONG] is the one place where a chip may go wrong.
"""

import re

# The 161E's status is AC 88 when it is ready, and a page is 400h addresses.
E = "9f > 1f26000100; d7 > ac88;"
E_DONE = "d7 > 2c08; wait 5000; d7 > ac88;"
D = "9f > 1f260000; d7 > ac;"
DF = "9f > 1f470100;"
DF_OPEN = f"{DF} 05 > 1000;"
DN = "9f > 1f400000;"
SF = "9f > 1f8601; 05 > 00;"
SF_DONE = "05 > 01; wait 500; 05 > 00;"
CY = "9f > 1f24000100; d7 > 9d88; 3f > 88;"

# Each has the reading that the wrong answer touches.
CASES = {
    "second read": ("D6", f"{E} 03 000400 > 1234; 0b 000401 00 > [34/35]"),
    "read runs into the next page": (
        "D6", f"{E} 03 00060f > 1234; 03 000800 > [34/12]"),
    "binary pages": (
        "D6", "9f > 1f26000100; d7 > ad; 03 0001ff > 1234;"
              "03 000200 > [34/12]"),
    "program": ("D12", f"{E} 82 000400 cafe; {E_DONE} 03 000400 > ca[fe/ff]77"),
    "program over unknown data": (
        "D11", f"{E} 02 000400 0f; wait 5000; 03 000400 > [05/15]"),
    "program over known data": (
        "D11", f"{E} 03 000400 > 3c; 02 000400 0f; wait 5000;"
               "03 000400 > [0c/0f]"),
    "erase": ("D8", f"{E} 50 000000; {E_DONE} 03 001c00 > [ff/00];"
                    "03 002000 > 00"),
    "buffer wraps": ("D12", f"{E} 84 00020f 1122; d1 000000 > [22/11]"),
    "page is learnt through a buffer": (
        "D6", f"{E} 53 000400; wait 200; d4 000005 00 > 42;"
              "03 000405 > [42/43]"),
    "buffer is learnt through its page": (
        "D12", f"{E} 55 000400; wait 200; 03 000405 > 42; d3 000005 > [42/43]"),
    "read-modify-write": (
        "D13", f"{E} 03 000400 > 1122; 58 000401 33; {E_DONE}"
               "03 000400 > [11/ff]33"),
    "byte address": ("D7", f"{E} 03 000400 > 11; 03 000610 > [11/ff]"),
    "compare with a copy": (
        "D16", f"{E} 53 000400; wait 200; 60 000400; wait 250; d7 > [ac/ec]"),
    "compare with unknown data": (
        "D16", f"{E} 60 000400; wait 250; d7 > ec; 61 000400; wait 250;"
               "d7 > ac; d7 > [ac/ec]"),
    "longest time": ("D15", f"{E} 81 000400; wait [34900/35100]; d7 > 2c"),
    "busy with nothing to do": ("D16", f"{E} d7 > [ac/2c]"),
    "busy from before": ("D16", "d7 > 2c; 9f > 1f26000100; d7 > 2c; d7 > ac;"
                                "d7 > [ac/2c]"),
    "density while busy from before": (
        "D10", "9f > 1f26000100; d7 > [2c/0c]"),
    "density": ("D10", f"{E} d7 > [ac/bc]"),
    "page size is switched": (
        "D14", f"9f > 1f26000100; 3d2a80a6; {E_DONE[:-5]}[ad/ac]"),
    "D series switches at power-up": (
        "D14", f"{D} 3d2a80a6; d7 > 2c; wait 3000; d7 > [ac/ad]"),
    "failure": ("D11", f"{E} 81 000400; d7 > 2c08; wait 9000; d7 > ac[88/a8]"),
    "fixed delay, then a read": (
        "D12", f"{E} 82 000400 11; wait 9000; 03 000400 > [11/22]"),
    "write while busy": (
        "D17", f"{E} 03 000800 > 55; 81 000400; 82 000800 11; {E_DONE}"
               "03 000800 > [55/11]"),
    "protection is read after the write": (
        "D18", "9f > 1f26000100; 03 040000 > 55; 81 040000; d7 > ae;"
               "32 000000 > 00ff; 03 040000 > [55/ff]"),
    "lockdown": (
        "D27", f"{E} 3d2a7f30 040000; wait 9000; 35 000000 > c0[ff/00]"),
    "security register": (
        "D26", f"{E} 77 000000 > ffff; 9b000000 12; wait 9000;"
               "77 000000 > [12/ff]ff"),
    "suspend": ("D19", f"{E} 7c 040000; b0; wait 50; d7 > ac89; 03 040000 > 12;"
                       "03 040000 > 34; d0; wait 50; d7 > 2c08; wait 9000;"
                       "d7 > ac[88/89]"),
    "suspend comes too late": (
        "D8", f"{E} 81 000400; wait 9000; b0; d7 > ac88; 03 000400 > [ff/00]"),
    "reset tears a page": (
        "D6", f"{E} 03 000400 > 11; 03 000800 > 11; 81 000400; f0000000;"
              "wait 50; 03 000400 > 93; 03 000800 > [11/93]"),
    "starts asleep": (
        "D2", "9f 000000; ab; wait 50; 9f > 1f26000100; 9f > 1f[26/27]"),
    "buffers are lost in ultra-deep power-down": (
        "D12", f"{E} 84 000000 11; 79; wait 50; pulse; wait 300;"
               "d1 000000 > 99; d1 000000 > [99/11]"),
    "write enable": ("N8", f"{DF_OPEN} 06; 05 > [12/10]"),
    "write enable while busy": (
        "N8", f"{DF_OPEN} 06; 20 000000; 05 > [11/13]"),
    "no write enable": (
        "N3", f"{DF_OPEN} 03 000000 > ff; 02 000000 00; 03 000000 > [ff/00]"),
    "powers up protected": (
        "N3", f"{DF} 06; 02 000000 00; 05 > 1c; 06; 20 000000; 05 > [1c/1d]"),
    "global unprotect": ("N21", f"{DF} 05 > 1c; 06; 01 00; 05 > [10/1c]"),
    "some sectors are protected": (
        "N21", f"{DF} 05 > 14; 3c 010000 > ff; 3c 020000 > 00; 06; 39 010000;"
               "3c 010000 > [00/ff]"),
    "settings from before": (
        "N24", f"{DF} 05 > 9218; 31 10; 05 > 90[10/18]"),
    "page wraps": ("N14", f"{DF_OPEN} 06; 20 000000; wait 200000; 06;"
                          "02 0000ff 1122; wait 3000; 03 000000 > [22/ff]"),
    "one byte may take as long as a page": (
        "N11", f"{DF_OPEN} 06; 02 000000 11; wait [2900/3100]; 05 > 11"),
    "BP0 and WP#": ("N19", f"wp 0; {DN} 05 > 84; 06; 01 00; 05 > [84/04]"),
    "protected range": (
        "N3", "9f > 1f8601; 05 > 04; 35 > 00; 03 1f0000 > 55; 06; 20 1f0000;"
              "05 > 04; 06; 20 1e0000; 05 > 05; 05 > 04; 03 1f0000 > [55/ff]"),
    "one status byte keeps the other": (
        "S6", f"{SF} 06; 01 00; {SF_DONE} 35 > 02; 35 > [02/00]"),
    "security pages": (
        "S11", f"{SF} 48 000100 00 > 12; 06; 44 000200; {SF_DONE}"
               "48 0001ff 00 > 34ff; 48 000100 00 > [12/ff]"),
    "legacy ID": ("S12", f"{SF} 90 000000 > 1f[14/15]; ab 000000 > 14"),
    "dual read": ("N7", f"{SF} 03 000010 > 12345678;"
                        "3b 000010 00 | 2:1234[56/57]78"),
    "continuous dual read": (
        "N7", f"{SF} bb | 2:000010 20 1234; 2:000011 00 [34/35]56; 05 > 00"),
}

# These need the levels of the lines.
CASES_OF_LEVELS = {
    "continuous quad read": (
        "N7", f"{SF} eb | 4:000010 20 0000 1234; 4:000011 00 0000 [34/b4];"
              "05 > 00"),
    "quad write": ("D12", f"{CY} 44 000000 | 4:9a5c; d1 000000 > 9a[5c/1c]"),
    "chip select rises inside a byte": (
        "N3", f"{DF_OPEN} 03 000000 > ff; 06; 02 000000 00 | +3; 05 > 10;"
              "03 000000 > [ff/00]"),
    "WP# changes": ("N19", f"{DN} 05 > 10; wp 0; 05 > 00; wp 1; 05 > [10/00]"),
}

CHOICE = re.compile(r"\[(\w+)/(\w+)\]")


def right(script: str) -> str:
    return CHOICE.sub(r"\1", script)


def wrong(script: str) -> str:
    return CHOICE.sub(r"\2", script)
