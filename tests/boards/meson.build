# SPDX-License-Identifier: GPL-2.0-or-later
#
# The suites "controllers" and "qemu". The suite "boards" is a pytest run.

env = find_program('env')

# Some boards fill 200 MiB of flashes of their own at each start.
huge_pages = 'GLIBC_TUNABLES=glibc.malloc.hugetlb=1'

controller_runs = {
  'share-of-scenarios': ['--rotate', '--share', '3'],
  'both-families': ['--part', 'at45db641e', '--part', 'at25df321a',
                    'dataflash/array-read', 'nor/read'],
}
foreach name, arguments : controller_runs
  test(name, env,
       args: [huge_pages, bin_dir / 'adesto-play', '--tap',
              '--controller', 'all', arguments],
       suite: 'controllers',
       depends: qemu_for_tests,
       timeout: 1800,
       protocol: 'tap')
endforeach

# qom-test starts a machine and reads every property of every object in it.
renamed_boards = []
foreach machine : ['collie', 'lm3s6965evb', 'mps2-an385', 'netduino2',
                   'netduinoplus2', 'stm32vldiscovery', 'xilinx-zynq-a9']
  renamed_boards += '/aarch64/qom/' + machine
endforeach
if qemu_version.version_compare('<11')
  renamed_boards += '/aarch64/qom/highbank'
endif

# All but the two sweeps of m25p80's block protection, which take minutes.
aspeed_smc_cases = ['/aarch64/ast1030/smc', '/aarch64/ast2500/smc',
                    '/aarch64/ast2600/smc']
foreach case : ['read_jedec', 'erase_sector', 'erase_all', 'write_page',
                'read_page_mem', 'write_page_mem', 'read_status_reg',
                'status_reg_write_protection']
  aspeed_smc_cases += '/aarch64/ast2400/smc/' + case
endforeach

# The architecture, the program, and its cases if not all.
foreach row : [
  ['aarch64', 'aspeed_gpio-test'],
  ['aarch64', 'aspeed_smc-test', aspeed_smc_cases],
  ['aarch64', 'ast2700-gpio-test'],
  ['aarch64', 'ast2700-smc-test'],
  ['aarch64', 'bcm2835-dma-test'],
  ['aarch64', 'bcm2835-i2c-test'],
  ['aarch64', 'npcm7xx_gpio-test'],
  ['aarch64', 'xlnx-can-test'],
  ['aarch64', 'qom-test', renamed_boards],
  ['microblazeel', 'qom-test', '/microblazeel/qom/petalogix-ml605'],
  ['riscv32', 'qom-test', '/riscv32/qom/opentitan'],
  ['ppc64', 'pnv-spi-seeprom-test'],
]
  test(row[1] + '-' + row[0], find_program('qtest-cases'),
       args: [bin_dir / row[1], row.get(2, [])],
       env: [huge_pages,
             'QTEST_QEMU_BINARY=' + bin_dir / 'qemu-system-' + row[0]],
       suite: 'qemu',
       depends: qemu_for_tests,
       timeout: 600,
       protocol: 'tap')
endforeach
