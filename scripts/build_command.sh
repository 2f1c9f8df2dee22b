#!/usr/bin/env bash
# Builds the command for a release, and packs it with its licences: `build_command.sh TARGET FOLDER`.
#
# For Linux, Zig links it against glibc 2.17, the oldest that Rust supports, so that it starts on old clusters.
set -euo pipefail
target=$1
mkdir -p "$2"
out=$(cd "$2" && pwd)
cd "$(dirname "$0")/.."
glibc=2.17
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
program=$CARGO_TARGET_DIR/$target/release/antihebb
build=(--release --locked --package antihebb-cli)

case $target in
*-linux-gnu)
    tools=$CARGO_TARGET_DIR/zig-tools
    python3 -m venv "$tools"
    "$tools/bin/pip" install --quiet cargo-zigbuild==0.24.1 ziglang==0.17.1
    PATH=$tools/bin:$PATH cargo zigbuild "${build[@]}" --target "$target.$glibc"
    needed=$(objdump --private-headers "$program" | sed -n 's/.* GLIBC_\([0-9.]*\)$/\1/p' | sort --version-sort | tail -n 1)
    echo "The command needs glibc $needed"
    printf '%s\n' "${needed:?}" "$glibc" | sort --version-sort --check
    ;;
*-windows-*)
    cargo build "${build[@]}" --target "$target"
    program=$program.exe
    ;;
*)
    cargo build "${build[@]}" --target "$target"
    ;;
esac

files=$(mktemp -d)
trap 'rm -rf "$files"' EXIT
cp "$program" LICENSE-* data/LICENSE-CC* "$files"
cp data/README.md "$files/DATA-CREDITS.md"
cd "$files"
tar -czf "$out/antihebb-$target.tar.gz" -- *
