# The README's two commands, as a new user would run them. This workflow has never run.
name: README

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    # Homebrew's libraries change even when the code does not.
    - cron: "17 5 * * 1"

permissions:
  contents: read

jobs:
  run-and-test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: scripts/run convert samples/Home.ofocus -o Home.onepile
      - run: scripts/test
