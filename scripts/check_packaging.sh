#!/usr/bin/env bash
# Uses the last commit as its users would, from outside the checkout: `check_packaging.sh [PART...]`.
# Each part is a release build, so this is run before a release and not in CI.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}
url=file://$root
git clone --quiet "$url" "$work/clone"

# The first block of language $1 in the file $2.
block() { awk -v fence="\`\`\`$1" '$0 == fence { on = 1; next } on && /^```/ { exit } on' "$2"; }

# Runs the command installed under $1 in an empty folder.
smoke() (
    cd "$(mktemp -d -p "$work")"
    env -u ANTIHEBB_DATA "$1/bin/antihebb" reproduce --scale smoke --offline --quiet >/dev/null
    test -s results/report.html
)

# Installs $1 into a clean environment, and runs the example there.
example() (
    cd "$(mktemp -d -p "$work")"
    python3 -m venv venv
    venv/bin/pip install --quiet "$1" matplotlib
    venv/bin/python "$work/clone/crates/python/examples/scenes.py"
    test -s fields.png
    smoke "$PWD/venv"
)

check_crates() {
    for name in antihebb core data metrics; do
        cargo new --quiet --vcs none "$work/uses-$name"
        cd "$work/uses-$name"
        block toml "$root/crates/$name/README.md" | tail -n +2 | sed "s|REPOSITORY|$url|" >>Cargo.toml
        block rust "$root/crates/$name/README.md" >src/main.rs
        cargo run --quiet
    done
}

check_git() {
    cargo install --quiet --locked --git "$url" --root "$work/from-git" antihebb-cli
    smoke "$work/from-git"
}

check_package() {
    cd "$work/clone"
    cargo package --quiet --no-verify --workspace --exclude xtask --exclude antihebb-python
    mkdir "$work/packages" && cd "$work/packages"
    for crate in "$CARGO_TARGET_DIR"/package/antihebb-*.crate; do tar -xzf "$crate"; done
    # The other packages stand in for their published selves.
    patches=()
    for folder in antihebb-*; do
        [ "${folder%-*}" = antihebb-cli ] || patches+=(--config "patch.crates-io.${folder%-*}.path='$PWD/$folder'")
    done
    cargo install --quiet --locked --path antihebb-cli-* --root "$work/from-package" "${patches[@]}"
    smoke "$work/from-package"
}

check_wheel() {
    python3 -m pip wheel --quiet --no-deps --wheel-dir "$work/wheels" "$work/clone"
    example "$work"/wheels/*-abi3-*.whl
}

check_pip() { example "git+$url"; }

[ $# -gt 0 ] || set -- crates git package wheel pip
for part in "$@"; do
    "check_$part"
    echo "$part: passed ($SECONDS s)"
done
