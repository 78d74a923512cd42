#!/bin/sh
# packages.sh install|check SET...
# Installs the Debian packages that the sets lack, or with "check" only names them.
# The sets are build, test, lint, fuzz, bench and deb.
set -eu

# Each need is PACKAGE:HOW-TO-FIND-IT, by a header, a program or a file.
needs() {
    case $1 in
    build) echo "gcc:${CC:-cc} libc6-dev:stdio.h pkg-config:${PKG_CONFIG:-pkg-config}
        libncurses-dev:curses.h libreadline-dev:readline/readline.h
        libserialport-dev:libserialport.h" ;;
    test) echo "libcmocka-dev:cmocka.h libvterm-dev:vterm.h libhamlib-utils:rigctl
        openssh-client:ssh-keygen openssh-server:sshd ser2net:ser2net tmux:tmux" ;;
    lint) echo "clang:clang clang-format:clang-format clang-tidy:clang-tidy mandoc:mandoc" ;;
    fuzz) echo "clang:clang libclang-rt-dev:fuzzer" ;;
    bench) echo "hamradio-files:/usr/share/hamradio-files/cty.dat" ;;
    deb) echo "dpkg-dev:dpkg-shlibdeps" ;;
    esac
}

present() {
    case $1 in
    *.h)
        # shellcheck disable=SC2086
        printf '#include <%s>\n' "$1" | ${CC:-cc} ${CPPFLAGS-} -E - >/dev/null 2>&1 ;;
    /*) [ -e "$1" ] ;;
    fuzzer) ls "$(clang -print-resource-dir 2>/dev/null)"/lib/*/libclang_rt.fuzzer* >/dev/null 2>&1 ;;
    *) PATH=$PATH:/usr/sbin:/sbin command -v "$1" >/dev/null ;;
    esac
}

action=$1
shift
CC=${CC:-cc}
missing=
for set; do
    for need in $(CC=${CC%% *} needs "$set"); do
        present "${need#*:}" || missing="$missing ${need%%:*}"
    done
done
[ -n "$missing" ] || exit 0

if [ "$action" = check ] || ! command -v apt-get >/dev/null; then
    echo "Missing, by their Debian names:$missing" >&2
    echo "Install them and try again. On Debian, 'make demo' and 'make test' do that for you." >&2
    exit 1
fi

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
echo "Installing with ${as_root:+sudo }apt-get:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing

# The tests start their own copies of these servers. Debian starts the system's too, unasked.
for server in openssh-server:ssh ser2net:ser2net; do
    case "$missing " in
    *" ${server%:*} "*)
        if [ -d /run/systemd/system ]; then
            echo "Switching off the ${server#*:} service that came with ${server%:*}."
            $as_root systemctl disable --now "${server#*:}"
        fi ;;
    esac
done
