name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  quick:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python start.py test

  everything:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian, whose browsers .ci/run installs
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/run
