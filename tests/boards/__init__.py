# SPDX-License-Identifier: GPL-2.0-or-later
"""The tests of wiring, and the boards that other suites borrow from them."""
