name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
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
      - uses: actions/checkout@v6
      # The Node that Electron embeds.
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm run setup

      - name: Install the browser, Electron and ffprobe
        run: |
          npx playwright install --with-deps chromium
          node scripts/fetch-electron.js
          case "$RUNNER_OS" in
            Linux) sudo apt-get install -y ffmpeg xvfb ;;
            macOS) brew install ffmpeg ;;
            Windows) choco install -y ffmpeg ;;
          esac

      - run: npm run lint && npm run typecheck
      - name: Run the Electron spec
        run: $DISPLAYED npx playwright test e2e/electron.spec.ts
        env:
          DISPLAYED: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }}
      - run: npm test
        if: ${{ !cancelled() }}
      - run: npm test -- release
        if: ${{ !cancelled() && runner.os == 'Linux' }}

      - name: Build the installers
        if: ${{ !cancelled() }}
        run: npm run installers
        env:
          CSC_FOR_PULL_REQUEST: true
      - name: Start each installer's app, and take its picture
        if: ${{ !cancelled() }}
        run: .github/start-installed.sh
        timeout-minutes: 15
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: first-starts-${{ runner.os }}
          path: release/first-start-*.png
          if-no-files-found: error
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: installers-${{ runner.os }}
          path: release/neural-sph-*
          if-no-files-found: error
