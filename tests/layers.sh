#!/bin/sh
# Fails if a file of src/ includes a layer above its own, names a radio where it should not or
# reaches into the station, or if a module of the station calls one above it.
status=0
allowed=
for layer in base guard port radio station memory scan log contest spots command server ui app; do
    [ $layer = app ] && allowed="$allowed|sim"
    allowed="$allowed|$layer"
    grep -rn '#include "' "src/$layer" --include='*.[ch]' | grep -Ev "\"(${allowed#|})/" && status=1
done
grep -rn '#include "' src/sim | grep -Ev '"(base|sim)/' && status=1
grep -rn -E '#include "(guard|port)/' src/radio && status=1
grep -rniE '"(pegasus|jupiter|argonaut|trx2|tx136|tx500)|(pegasus|jupiter|argonaut|trx2|tx136|tx500)[a-z_]*_driver' \
    src --include='*.[ch]' --exclude-dir=radio --exclude-dir=sim | grep -v '/\*' && status=1

# Outside the station there is its one public header, and for the shell the one that hosts it.
grep -rn '#include "station/' src --include='*.[ch]' --exclude-dir=station |
    grep -v -e '"station/station.h"' -e '^src/command/shell.h:[0-9]*:#include "station/host.h"' && status=1

# The station's modules, lowest first. Each calls only those before it, and io/ stands above them
# all. What must go upward is an event: station/report.h lists the three, each with its reason.
questions='state/status state/value_text state/vfo state/radio_facts state/sharing cw/morse
    cw/winkeyer_protocol cw/keyer_backend state/controls transmit/emission transmit/tx_rules state/sweep_layout'
machinery='trace report options values link/job link/readback link/wire cw/keyer_queue cw/winkeyer_link
    transmit/unkey transmit/transmit transmit/tx_values transmit/tx_permit cw/keyer cw/winkeyer_feed transmit/keydown
    transmit/tx_monitor transmit/tx_gate link/withdrawal link/link link/link_check link/priority
    link/jitter link/stall link/scheduler tuning keypad sweep/dial_stepper sweep/scanner sweep/readings
    sweep/scope sweep/swr sweep/sweeper consoles serve station requests
    remote/codec remote/protocol remote/heartbeat remote/snapshot_radio remote/snapshot
    remote/series remote/sent_request remote/state_push remote/attachment remote/prediction
    remote/mirror_state remote/mirror remote/mirror_link'
files_of() {
    for module in "$@"; do echo "src/station/$module.c"; done
}
ordered=$(files_of $questions $machinery)
find src/station -name '*.c' ! -path '*/io/*' | grep -vxF "$ordered" |
    sed 's/$/: has no place in the order of modules/' | grep . && status=1

# The questions are answered from the state alone.
grep -n -e 'station->' -e '"station/internal.h"' $(files_of $questions) && status=1

# A function is taken to be defined where a line begins with its type and is not static.
awk '
    FNR == 1 { rank++ }
    /^ *(\/\*|\* )/ { next }
    /^[a-z]/ && match($0, /[a-z_0-9]+\(/) {
        name = substr($0, RSTART, RLENGTH - 1)
        if (/^static/) { own[rank, name] = 1 } else { home[name] = rank; home_file[name] = FILENAME }
        next
    }
    {
        for (rest = $0; match(rest, /[a-z_0-9]+\(/); rest = substr(rest, RSTART + RLENGTH)) {
            called[++calls] = substr(rest, RSTART, RLENGTH - 1)
            caller[calls] = rank
            place[calls] = FILENAME ":" FNR
        }
    }
    END {
        for (i = 1; i <= calls; i++) {
            name = called[i]
            upward = home[name] > caller[i] && !own[caller[i], name]
            if (upward && place[i] !~ /\/io\//) {
                print place[i] ": calls " name ", which is above it in " home_file[name]
                failed = 1
            }
        }
        exit failed
    }' $ordered src/station/io/*.c || status=1

[ $status = 0 ] || echo 'The lines above break the layering that src/README.md describes.' >&2
exit $status
