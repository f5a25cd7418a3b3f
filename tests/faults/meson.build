# SPDX-License-Identifier: GPL-2.0-or-later

pytest_runs += {'suite': 'faults', 'paths': 'faults',
                'depends': [firmware['settings-naive'],
                            firmware['settings-journal'], firmware['stores']]}
