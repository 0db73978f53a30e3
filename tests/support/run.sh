#!/bin/sh
# Runs one test file for prove: a busted spec, or a cmocka program.
case $1 in
*.lua)
    export LUA_CPATH="$HUNCH_BUILD/?.so;;" LUA_PATH="tests/?.lua;;"
    LD_PRELOAD=$HUNCH_PRELOAD exec lua5.4 "$(command -v busted)" -o TAP "$1"
    ;;
*) CMOCKA_MESSAGE_OUTPUT=TAP exec "$1" ;;
esac
