#!/usr/bin/env bash
# A rehearsal on five hosts in one Linux machine: a secured broker, a referee and three players, each
# in a network namespace of its own. It plays a cake, a knife and a negotiation over TLS, and cuts
# one player's host off in the middle of the knife's run. Needs root, ip, mosquitto and fairwire.
set -euo pipefail
hosts=(broker referee ann bob cleo)
prefix="fairwire$$"
scratch=$(mktemp -d)
started=()
export FAIRWIRE_KEEPALIVE=2 # so that the cut is noticed in seconds

clean_up() {
    [ ${#started[@]} = 0 ] || kill "${started[@]}" 2>/dev/null || true
    wait
    for host in "${hosts[@]}"; do ip netns delete "$prefix-$host" 2>/dev/null || true; done
    rm -rf "$scratch"
}
trap clean_up EXIT
cd "$scratch"

on() { ip netns exec "$prefix-$1" "${@:2}"; }

start() { # host, log, command
    ip netns exec "$prefix-$1" timeout 300 "${@:3}" >"$2.out" 2>"$2.log" &
    started+=($!)
}

await() { # log, text
    for _ in $(seq 600); do grep -qs "$2" "$1.log" && return || sleep 0.1; done
    echo "$1 never said '$2':" >&2 && cat "$1.log" >&2 && return 1
}

# The broker's host has the bridge, so nothing is added to this machine's own network.
for host in "${hosts[@]}"; do ip netns add "$prefix-$host"; done
on broker ip link add bridge type bridge
on broker ip address add 10.77.0.1/24 dev bridge
on broker ip link set bridge up
for number in 1 2 3 4; do
    host=${hosts[number]}
    on broker ip link add "to-$host" type veth peer name eth0 netns "$prefix-$host"
    on broker ip link set "to-$host" master bridge up
    on "$host" ip address add "10.77.0.$((number + 1))/24" dev eth0
    on "$host" ip link set eth0 up
done

fairwire provision site -p ann -p bob -p cleo --host 10.77.0.1 >/dev/null
start broker broker env -C site/broker mosquitto -c mosquitto.conf

players() { # a valuation each
    agents=()
    for player in ann bob cleo; do
        echo "$1" >"$player.json" && shift
        rm -f "$player.log"
        start "$player" "$player" fairwire agent --broker "site/parties/$player.toml" --valuation "$player.json"
        agents+=($!)
    done
    for player in ann bob cleo; do await "$player" "is online"; done
}

referee() { # protocol, flags
    start referee "$1" fairwire referee --broker site/parties/referee.toml -p ann -p bob -p cleo \
        --transcript "$1.jsonl" -o timeout=60 --protocol "$@"
    running=$!
}

check() { # protocol, the promise that must have held
    wait "$running" || { cat "$1.out" "$1.log" >&2 && return 1; }
    on referee fairwire verify "$1.jsonl" 2>/dev/null | grep "✓ $2" >/dev/null
    echo "$1: complete, verified and $2"
}

cake() { echo "{\"type\": \"piecewise-constant\", \"weights\": [$1]}"; }
players "$(cake 2,2,1,4)" "$(cake 1,1,4,1)" "$(cake 1,0,1,5)"
referee selfridge-conway
check selfridge-conway envy-free

referee stromquist -o tick=0.1
await bob "begins: stromquist"
on broker ip link set to-bob down
await stromquist "bob went offline"
on broker ip link set to-bob up
check stromquist envy-free

kill "${agents[@]}" && wait "${agents[@]}"
goods() { echo "{\"type\": \"additive\", \"values\": {\"piano\": $1, \"desk\": $2, \"lamp\": $3}}"; }
players "$(goods 9 1 2)" "$(goods 5 4 1)" "$(goods 7 3 6)"
referee negotiation -g piano -g desk -g lamp
check negotiation optimal
