#!/bin/sh
# with_slurm.sh COMMAND... runs a command beside a one-node Slurm. Both are in private namespaces: the only network is
# their own loopback, and every daemon and job ends with the command.
set -eu

if [ "$(id -u)" != 0 ]; then
    echo "Slurm's daemons need root; run this with sudo." >&2
    exit 1
elif [ $$ != 1 ]; then
    exec unshare --net --uts --pid --mount-proc --kill-child sh "$0" "$@"
fi

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo finds no address

folder=$(mktemp -d -p /tmp) # munged refuses a path that others can change, and a long one
trap 'rm -rf "$folder"' EXIT
chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
export SLURM_CONF="$folder/slurm.conf"
sed "s|@FOLDER@|$folder|" "$(dirname "$0")/slurm.conf" >"$SLURM_CONF"

mungekey --create --keyfile "$folder/munge.key"
munged --socket "$folder/munge.socket" --key-file "$folder/munge.key" --pid-file "$folder/munged.pid" \
    --log-file "$folder/munged.log" --seed-file "$folder/munged.seed"
slurmctld
slurmd

tries=0
until [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; do
    tries=$((tries + 1))
    if [ "$tries" -gt 30 ]; then
        echo "Slurm did not start:" >&2
        tail "$folder"/*.log >&2
        exit 1
    fi
    sleep 1
done
"$@"
