#!/bin/sh
# run.sh BUILD-FOLDER SECONDS [TARGET...]
# Fuzzes each target from its inputs. Copy a finding into its inputs folder to make it a test.
set -u
build=$1
seconds=$2
shift 2
status=0
[ $# -gt 0 ] || set -- $(ls tests/fuzz/inputs)
for target; do
    mkdir -p "$build/corpus/$target"
    if FUZZ_TARGET=$target "$build/fuzzer" -max_total_time="$seconds" -max_len=5000 -timeout=20 \
        -artifact_prefix="$build/$target-" "$build/corpus/$target" "tests/fuzz/inputs/$target" \
        >"$build/$target.log" 2>&1; then
        echo "$target: nothing found. $(tail -n 1 "$build/$target.log")"
    else
        tail -n 40 "$build/$target.log"
        status=1
    fi
done
exit $status
