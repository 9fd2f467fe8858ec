name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { image: "debian:12", command: .ci/run }
          - { image: "debian:13", command: ./run pytest } # mypy's verdict varies with numpy
    container:
      image: ${{ matrix.image }}
      options: --init # reaps the processes that tests orphan
    env:
      LANG: C.UTF-8
    steps:
      - name: Install git, for the checkout
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: ${{ matrix.command }}
