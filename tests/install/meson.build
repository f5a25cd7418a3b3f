# SPDX-License-Identifier: GPL-2.0-or-later

pytest_runs += {'suite': 'install', 'paths': 'install', 'depends': staged}
