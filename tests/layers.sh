#!/bin/sh
# Fails if a file of src/ includes a layer above its own, or names a radio where it should not.
status=0
allowed=
for layer in base guard port radio station memory scan log contest command server ui app; do
    [ $layer = app ] && allowed="$allowed|sim"
    allowed="$allowed|$layer"
    grep -rn '#include "' "src/$layer" --include='*.[ch]' | grep -Ev "\"(${allowed#|})/" && status=1
done
grep -rn '#include "' src/sim | grep -Ev '"(base|sim)/' && status=1
grep -rn -E '#include "(guard|port)/' src/radio && status=1
grep -rniE '"(pegasus|jupiter|argonaut|trx2|tx136|tx500)|(pegasus|jupiter|argonaut|trx2|tx136|tx500)[a-z_]*_driver' \
    src --include='*.[ch]' --exclude-dir=radio --exclude-dir=sim | grep -v '/\*' && status=1
[ $status = 0 ] || echo 'The lines above break the layering that src/README.md describes.' >&2
exit $status
