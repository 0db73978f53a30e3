#!/bin/sh
# language_server.sh FOLDER prints the path of lua-language-server, which Debian lacks. It installs one from
# conda-forge into the folder if it can. With none to be had it prints nothing, and fails only if CI is true.
set -eu

# Each release finds other faults, so a known one comes before any on the PATH.
version=3.17
folder=$1/lua-language-server-$version
server=$folder/bin/lua-language-server

if [ ! -x "$server" ] && command -v micromamba >/dev/null; then
    echo "Installing: lua-language-server $version" >&2
    micromamba create -q -y -p "$folder" --override-channels -c conda-forge "lua-language-server=$version" >&2 ||
        echo "micromamba could not install it." >&2
fi

if [ -x "$server" ]; then
    echo "$server"
elif ! command -v lua-language-server; then
    echo "The Lua types were not checked, since lua-language-server is missing." >&2
    echo "Put it on the PATH, or install micromamba, with which make gets version $version from conda-forge." >&2
    [ "${CI:-}" != true ]
fi
