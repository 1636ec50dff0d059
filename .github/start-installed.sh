#!/usr/bin/env bash
# Installs each installer in release/ as a user would, and starts its app with the sandbox as it comes. With
# NEURAL_SPH_SCREENSHOT the app saves a picture once its engine has answered, and leaves.
set -euo pipefail
cd release
failed=0

start() {
  local name=$1
  shift
  NEURAL_SPH_WORKSPACE="$RUNNER_TEMP/workspace-$name" NEURAL_SPH_SCREENSHOT="$GITHUB_WORKSPACE/release/first-start-$name.png" "$@" || true
  if [ ! -s "first-start-$name.png" ]; then
    echo "::error::The app of the $name did not start."
    failed=1
  fi
}

case "$RUNNER_OS" in
  Linux)
    sudo apt-get install -y ./neural-sph-*.deb
    start deb xvfb-run -a neural-sph
    neural-sph predict flume --duration 0.2 --out "$RUNNER_TEMP/flume"
    start AppImage xvfb-run -a ./neural-sph-*.AppImage
    # Nothing installs a profile for an archive, so its sandbox needs what the manual says.
    mkdir "$RUNNER_TEMP/archive"
    tar -xzf neural-sph-*.tar.gz -C "$RUNNER_TEMP/archive" --strip-components 1
    sudo chown root "$RUNNER_TEMP/archive/chrome-sandbox"
    sudo chmod 4755 "$RUNNER_TEMP/archive/chrome-sandbox"
    start archive xvfb-run -a "$RUNNER_TEMP/archive/neural-sph"
    ;;
  macOS)
    hdiutil attach neural-sph-*.dmg -mountpoint "$RUNNER_TEMP/image" -nobrowse
    cp -R "$RUNNER_TEMP/image/Neural SPH.app" /Applications/
    start dmg "/Applications/Neural SPH.app/Contents/MacOS/Neural SPH"
    ;;
  Windows)
    # Bash would take the switches for paths.
    MSYS_NO_PATHCONV=1 ./neural-sph-*.exe /S "/D=$RUNNER_TEMP\\installed"
    start setup "$(cygpath "$RUNNER_TEMP")/installed/Neural SPH.exe"
    ;;
esac
exit $failed
