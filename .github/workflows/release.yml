# A tag builds a wheel and a program for each system, tests the wheels, and drafts a release that holds them all.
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
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2022, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - name: Build the program
        run: |
          rustup toolchain install stable --profile minimal --no-self-update
          cargo +stable build --locked --release --package treering --target-dir program
          mkdir dist "treering-$TARGET"
          cp LICENSE README.md "program/release/treering$([ "$RUNNER_OS" != Windows ] || echo .exe)" "treering-$TARGET"
          tar -czf "dist/treering-$TARGET.tar.gz" "treering-$TARGET"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          rust-toolchain: stable
          args: --release --strip --out dist
      - name: Test the wheel
        run: |
          python -m pip install dist/*.whl -r python/tests/requirements.txt
          cp -r python/tests docs/python.md "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          python -m pytest -q tests
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --verify-tag --generate-notes
