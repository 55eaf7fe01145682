name: Bundle

on:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        include:
          # A Linux bundle needs a glibc at least as new as the one that it was built with.
          - system: ubuntu-latest
            container: ubuntu:22.04
    runs-on: ${{ matrix.system }}
    container: ${{ matrix.container }}
    timeout-minutes: 40
    steps:
      - name: Install what Python and PyInstaller need in the bare container
        if: matrix.container
        env:
          DEBIAN_FRONTEND: noninteractive
        run: |
          apt-get update
          apt-get install -y binutils ca-certificates git libexpat1 libreadline8 libsqlite3-0
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - run: python packaging/run.py bundle
      - run: python packaging/run.py smoke
      - uses: actions/upload-artifact@v7
        with:
          name: app-${{ matrix.system }}
          path: dist/Spellwright-*
          if-no-files-found: error
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: screenshots-${{ matrix.system }}
          path: build/*/smoke
          if-no-files-found: ignore

  tests:
    if: github.ref_type == 'tag'
    uses: ./.github/workflows/tests.yml

  release:
    if: github.ref_type == 'tag'
    needs: [bundle, tests]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
      TAG: ${{ github.ref_name }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: app-*
          merge-multiple: true
          path: dist
      - name: Check that the tag names this version
        run: test -f "dist/Spellwright-${TAG#v}-setup.exe"
      - name: Attach the apps to the release
        run: |
          gh release view "$TAG" || gh release create "$TAG" --verify-tag --generate-notes
          gh release upload "$TAG" dist/* --clobber
