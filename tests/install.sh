#!/bin/sh
# Installs from a clone and from the Debian package, removes the clone, and runs what is left.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone -q "file://$(pwd)" "$work/clone"
make -s -C "$work/clone" -j "$(nproc)" deb install PREFIX=/opt/rigcon DESTDIR="$work/staged" >/dev/null
cp -a "$work/staged" "$work/undone"
make -s -C "$work/clone" uninstall PREFIX=/opt/rigcon DESTDIR="$work/undone"
[ -z "$(find "$work/undone" ! -type d)" ]
dpkg-deb -x "$work"/clone/build/rigcon_*.deb "$work/unpacked"
dpkg-deb -f "$work"/clone/build/rigcon_*.deb Depends | grep -q libserialport
rm -rf "$work/clone"

cd "$work"
unset XDG_CONFIG_HOME XDG_DATA_HOME XDG_STATE_HOME
for prefix in staged/opt/rigcon unpacked/usr; do
    [ "$(HOME=$work "$prefix/bin/rigcon" --demo --keymap tlf -c 'contest cq-ww-cw; 7030; freq')" = 7030000 ]
    "$prefix/bin/rigcon-sim" --version >/dev/null
    ls "$prefix"/share/man/man1/rigcon.1* "$prefix/share/rigcon/keymaps/vi" \
        "$prefix/share/rigcon/contests/iaru-hf" "$prefix"/share/zsh/*/_rigcon >/dev/null
    # shellcheck disable=SC2016
    bash -c '. "$0/share/bash-completion/completions/rigcon"; _rigcon "$0/bin/rigcon" ju -r
        [ "${COMPREPLY[*]}" = jupiter ]' "$prefix"
    readelf -d "$prefix/bin/rigcon" | grep -q 'NOW.*PIE'
    readelf --dyn-syms -W "$prefix/bin/rigcon" | grep -q __stack_chk_fail
done
echo 'The installed program and the Debian package work without the checkout.'
