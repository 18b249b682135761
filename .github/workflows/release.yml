# Builds and tries the command and the wheel of each platform, and keeps them with the run.
# Each is built on its own platform, since .cargo/highs.cmake is no toolchain for another.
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
  command:
    strategy:
      fail-fast: false
      matrix:
        # An older Linux, so that the command runs with an older C library.
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - if: runner.os == 'Linux'
        run: make setup
      - run: cargo install --locked --path crates/gridharden-cli --root built
      - name: Solve a bundled study
        run: |
          built/bin/gridharden example ieee33 demo
          built/bin/gridharden solve demo/paper.toml | grep "optimal, proved"
      # An archive keeps the command executable, which an artifact alone does not.
      - run: |
          cp README.md CHANGELOG.md LICENSE-APACHE LICENSE-MIT built/bin
          tar -czf "gridharden-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C built/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: command-${{ runner.os }}-${{ runner.arch }}
          path: gridharden-*.tar.gz
          if-no-files-found: error

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          rust-toolchain: stable
          manylinux: "2_28"
          container: ${{ runner.os == 'Linux' && format('quay.io/pypa/manylinux_2_28_{0}', runner.arch == 'ARM64' && 'aarch64' || 'x86_64') || '' }}
          before-script-linux: dnf install -y clang-devel cmake
      - name: Solve a bundled study
        run: |
          python -m pip install --no-index --find-links dist gridharden
          python -c "import gridharden as g; assert g.solve(g.Study.example('ieee33')).status == 'optimal'"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ runner.os }}-${{ runner.arch }}
          path: dist
          if-no-files-found: error

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
          if-no-files-found: error
