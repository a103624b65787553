# Builds the program and the Python wheel for Linux, macOS and Windows, and attaches them to a draft release.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: macos-latest, target: x86_64-apple-darwin, is_foreign: true }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build the program
        run: |
          rustup toolchain install 1.95 --profile minimal --target "$TARGET"
          cargo +1.95 install --locked --path crates/hdmed-cli --target "$TARGET" --root installed
          cp LICENSE-APACHE LICENSE-MIT README.md installed/bin
          mkdir dist
          tar -czf "dist/hdmed-$TARGET.tar.gz" -C installed/bin .
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: "1.95"
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --locked --manifest-path crates/hdmed-py/Cargo.toml --out dist
      - name: Fit a study with each
        if: ${{ !matrix.is_foreign }}
        run: |
          installed/bin/hdmed demo
          python -m pip install dist/*.whl
          python -c "import doctest, hdmed; raise SystemExit(doctest.testmod(hdmed).failed)"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  r-package:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-r@v2
      - name: Build the package, and fit a study
        run: |
          rustup toolchain install 1.95 --profile minimal --target x86_64-pc-windows-gnu
          Rscript -e 'install.packages("generics")'
          R CMD INSTALL --build crates/hdmed-r
          Rscript -e 'example("hdmed", "hdmedr")'
      - uses: actions/upload-artifact@v4
        with:
          name: r-${{ matrix.runner }}
          path: hdmedr_*

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [build, r-package]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
