# SPDX-License-Identifier: GPL-2.0-or-later
"""Tests that run other people's drivers against the chips."""
