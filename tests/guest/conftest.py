# SPDX-License-Identifier: GPL-2.0-or-later
"""The mark that every-part selects by."""


def pytest_configure(config):
    config.addinivalue_line("markers", "sister: the chip depends on the turn")
