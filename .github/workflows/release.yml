# Builds the command and the wheel for three systems, tries each there, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      PROGRAM: antihebb${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Build the command
        run: |
          rustup update stable --no-self-update
          CARGO_TARGET_DIR=$PWD/command scripts/build_command.sh "$TARGET" dist
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --locked --out dist
          manylinux: "2_28"
      - name: Try both
        run: |
          "command/$TARGET/release/$PROGRAM" reproduce --scale smoke --offline --quiet --out "$RUNNER_TEMP/smoke"
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP"
          antihebb suite bars foldiak --alone --out bars
          python -c "import antihebb; antihebb.HNN(8, n_samples=500).fit(antihebb.datasets.load('bars', 500).data)"
      - name: Try the command on an old system
        if: runner.os == 'Linux'
        run: |
          docker run --rm --volume "$PWD/command/$TARGET/release:/command" rockylinux:8 \
            /command/antihebb reproduce --scale smoke --offline --quiet --out /tmp/smoke
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v6
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --notes-file CHANGELOG.md
        env:
          GH_TOKEN: ${{ github.token }}
