# This workflow has never been run; only actionlint has checked it.
name: Platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  readme:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq redis-server
      - if: runner.os == 'macOS'
        run: brew install redis
      - name: python run.py
        run: |
          python run.py --no-browser &
          server=$!
          curl --fail --silent --show-error --retry 200 --retry-delay 3 --retry-all-errors \
            http://127.0.0.1:8050/healthz
          curl --fail --silent --show-error --output page.html http://127.0.0.1:8050/
          grep -q Panelmap page.html
          if [ "$RUNNER_OS" = Windows ]; then # where the server is a child of run.py
            taskkill //F //T //PID "$(cat "/proc/$server/winpid")"
          else
            kill "$server"
          fi
          wait "$server" || true
      # With CI set, tests fail that lack the reference data, which are not in the repository, or
      # Redis, which Windows lacks. Without it they are skipped, and the log lists them.
      - name: python run.py test
        run: env -u CI python run.py test

  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install uv
      - run: python .ci/wheels.py

  docker:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: docker build --tag panelmap .
      - run: |
          docker run --detach --name panelmap --publish 127.0.0.1:8050:8050 panelmap
          curl --fail --silent --show-error --retry 30 --retry-delay 2 --retry-all-errors \
            http://127.0.0.1:8050/healthz
          docker exec panelmap panelmap methods
      - if: always()
        run: docker logs panelmap && docker rm --force panelmap
