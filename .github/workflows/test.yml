name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test-and-bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep the line ends of the sample files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 \
            libxkbcommon0 fonts-dejavu-core libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 \
            libxcb-shape0 libxkbcommon-x11-0
      - name: Give Qt's offscreen platform the system's fonts
        if: runner.os == 'Windows'
        run: echo "QT_QPA_FONTDIR=C:/Windows/Fonts" >> "$GITHUB_ENV"

      - name: Check
        if: runner.os == 'Linux'
        run: python tasks.py check

      # The reference data (../shared/data) is not in the repository. Under CI=true the tests that
      # need it fail; here they are skipped, and -rs lists each one. `.ci/run` runs them all.
      - name: Test, without the comparisons with other tools
        env:
          PYTHONUTF8: "1" # Tests write their sample files in the default encoding.
        run: |
          echo "Tests that need ../shared/data are skipped in this workflow." >> "$GITHUB_STEP_SUMMARY"
          CI=false python tasks.py test -q -rs -n auto --dist worksteal

      - name: Build the bundle
        run: python tasks.py bundle
      - name: Run the bundle
        run: |
          dist/spanwise/spanwise modes example:nrel-5mw --json
          dist/spanwise/spanwise report example:lz40-rig --out dist/plan.pdf
          dist/spanwise/spanwise report example:lz40-rig --out dist/plan.xlsx
      # An artifact keeps neither links nor the permission to execute, but an archive does.
      - name: Pack the bundle
        run: tar -czf "spanwise-$RUNNER_OS.tar.gz" -C dist spanwise
      - uses: actions/upload-artifact@v5
        with:
          name: spanwise-${{ runner.os }}
          path: spanwise-${{ runner.os }}.tar.gz
          if-no-files-found: error
