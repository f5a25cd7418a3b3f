# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
#
# Linux on a SABRE Lite with one chip. Source it, do not run it.

# shellcheck source=../../scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib.sh"

build=${ADESTO_BUILD_DIR:-$root/build}
example=$root/examples/linux
emulator=$build/bin/qemu-system-aarch64

# The first argument names the chip, unless it is an option.
chip=at45db641e
[[ ${1-} != --help ]] || usage
if [[ ${1:--} != -* ]]; then
    chip=$1
    shift
fi
part=${chip%%,*}
properties=${chip#"$part"}
part=${part,,}
part=${part#adesto-}

[ -x "$emulator" ] || die "nothing is built" "Run: ./run build"

# adesto-img knows the parts, and which of them is nearest to a wrong name.
if ! facts=$("$build/bin/adesto-img" info --json --part "$part" /dev/null 2>&1); then
    mapfile -t refusal < <(sed 's/^adesto-img: //; /^  /s/,//g' <<<"$facts")
    die "${refusal[@]}"
fi

# The device tree's "compatible" string picks the driver.
spidev=rohm,dh2228fv
case $part,$facts in
# No MTD driver knows these parts. The string is one of spidev's.
at25dn256,* | at25sf*) compatible=$spidev ;;
# Only a DataFlash has a page size to set.
*'"page-size-final": null'*) compatible=jedec,spi-nor ;;
*) compatible=atmel,at45 ;;
esac

# make_board FILES [PROGRAM]: set the array "qemu" to a command that runs
# PROGRAM, or a shell. The chip is kept in FILES.img and FILES.nv.
make_board() {
    local guest wiring=id=flash,bus=/machine/soc/spi1,drive=img,nvram=nv

    guest=$("$example/build-guest")
    mkdir -p "$(dirname "$1")"
    touch "$1".{img,nv}
    cp "$guest/board.dtb" "$1.dtb"
    fdtput --type s "$1.dtb" spi0/flash@0 compatible "$compatible"
    qemu=("$emulator" -M sabrelite -m 256M -no-reboot
        -display none -serial null -serial mon:stdio
        -kernel "$guest/uImage" -initrd "$guest/initrd" -dtb "$1.dtb"
        -append "$(<"$guest/bootargs") -- ${2-}"
        -drive "if=none,id=img,format=raw,file=${1//,/,,}.img"
        -drive "if=none,id=nv,format=raw,file=${1//,/,,}.nv"
        -device "adesto-$part$properties,$wiring")
}
