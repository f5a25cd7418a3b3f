# SPDX-License-Identifier: GPL-2.0-or-later

pytest_runs += {'suite': 'mapping', 'paths': 'mapping',
                'depends': [qemu_for_tests, firmware['reflash'], bench_image]}
