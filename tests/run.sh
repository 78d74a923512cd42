#!/bin/sh
# Runs the test programs named, several at once, and adds up their cmocka totals.
# Most of their time is spent waiting for a simulated serial line, so JOBS may exceed the cores.

if [ "${1-}" = --one ]; then
    if timeout -k 5 600 "$2" >"$2.log" 2>&1 </dev/null; then
        echo "ok    ${2##*/tests/}"
    else
        echo "FAIL  ${2##*/tests/}"
        grep -v -e '^\[ RUN  ' -e '^\[       OK' "$2.log"
        echo 'PROGRAM FAILED' >>"$2.log"
    fi
    exit 0
fi

printf '%s\n' "$@" | xargs -n 1 -P "${JOBS:-4}" sh "$0" --one
for program; do cat "$program.log"; done | awk '
    /^\[       OK \]/ { passed++ }
    /^\[  FAILED  \] [0-9]+ test/ { failed += $4; counted = 1 }
    /^PROGRAM FAILED$/ { if (!counted) failed++; counted = 0 }
    END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 || passed == 0 }'
