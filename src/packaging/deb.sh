#!/bin/sh
# deb.sh ROOT VERSION OUTPUT-FOLDER
# Makes a Debian package of the tree that "make install" has put under ROOT.
set -eu
umask 022

root=$(cd "$1" && pwd)
version=$2
maintainer="${DEBFULLNAME:-The rigcon developers} <${DEBEMAIL:-rigcon@example.invalid}>"
docs=$root/usr/share/doc/rigcon

strip --remove-section=.comment --remove-section=.note "$root"/usr/bin/*
gzip -9n "$root"/usr/share/man/man*/*
# Debian's zsh looks here for the completions of packages.
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
cat >"$docs/copyright" <<END
rigcon is copyright its developers.

The rigcon program is linked with GNU Readline, so it may be passed on only
under the terms of the GNU General Public License, version 3 or later. That
licence is in /usr/share/common-licenses/GPL-3.
END

# dpkg-shlibdeps wants to run in a source package.
mkdir -p "$root/DEBIAN" "$root.source/debian"
: >"$root.source/debian/control"
depends=$(cd "$root.source" && dpkg-shlibdeps -O "$root"/usr/bin/* 2>/dev/null)
rm -r "$root.source"

cat >"$root/DEBIAN/control" <<END
Package: rigcon
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Recommends: hamradio-files
Suggests: libhamlib-utils, openssh-client
Section: hamradio
Priority: optional
Description: terminal console for Ten-Tec and JUMA radios
 Operates the Ten-Tec Pegasus, Jupiter and Argonaut V, the JUMA TRX-2, TX136
 and TX500, and any radio behind rigctld, from a terminal or a script. It has
 a CW keyer, a contest log, a band scope, and simulators of its radios.
END
(cd "$root" && find usr -type f | sort | xargs md5sum >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build "$root" "$3"
