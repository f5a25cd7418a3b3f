# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
#
# Linux on a SABRE Lite with one chip. Source it, do not run it.

# shellcheck source=../../scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib.sh"

build=${ADESTO_BUILD_DIR:-$root/build}
example=$root/examples/linux

# The first argument names the chip, unless it is an option.
chip=at45db641e
[[ ${1-} != --help ]] || usage
if [[ ${1:--} != -* ]]; then
    chip=${1#adesto-}
    shift
fi
part=${chip%%,*}

# The device tree's "compatible" string picks the driver.
case $part in
at45db641e | at25pe80 | at25cy042) compatible=atmel,at45 ;;
at25df321a) compatible=jedec,spi-nor ;;
# No MTD driver knows this part. The string is one of spidev's.
at25dn256) compatible=rohm,dh2228fv ;;
*)
    die "there is no part named $part" \
        "Choose from: at45db641e at25pe80 at25cy042 at25df321a at25dn256"
    ;;
esac

# make_board FILES [PROGRAM]: set the array "qemu" to a command that runs
# PROGRAM, or a shell. The chip is kept in FILES.img and FILES.nv.
make_board() {
    local guest

    guest=$("$example/build-guest")
    mkdir -p "$(dirname "$1")"
    touch "$1".{img,nv}
    cp "$guest/board.dtb" "$1.dtb"
    fdtput --type s "$1.dtb" spi0/flash@0 compatible "$compatible"
    qemu=("$build/bin/qemu-system-aarch64" -M sabrelite -m 256M -no-reboot
        -display none -serial null -serial mon:stdio
        -kernel "$guest/uImage" -initrd "$guest/initrd" -dtb "$1.dtb"
        -append "$(<"$guest/bootargs") -- ${2-}"
        -drive "if=none,id=img,format=raw,file=${1//,/,,}.img"
        -drive "if=none,id=nv,format=raw,file=${1//,/,,}.nv"
        -device "adesto-$chip,id=flash,bus=/machine/soc/spi1,drive=img,nvram=nv")
}
