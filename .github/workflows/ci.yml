name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_CLI_TELEMETRY_OPTOUT: 1
  POWERSHELL_TELEMETRY_OPTOUT: 1

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, os: ubuntu-24.04 }
          - { platform: win-x64, os: windows-2025 }
          - { platform: osx-arm64, os: macos-15 }
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Install the OpenMP runtime that libtorch needs
        if: runner.os == 'macOS'
        run: brew install libomp
      - name: Lint and test
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Test
        if: runner.os != 'Linux'
        run: dotnet tool exec powershell -- ./build.ps1 Test
      - name: Package
        run: dotnet tool exec powershell -- ./build.ps1 Package
      - name: Install the package and use it
        run: dotnet tool exec powershell -- ./tools/Test-Package.ps1
      - uses: actions/upload-artifact@v4
        with:
          name: QdfPowerShell-${{ matrix.platform }}
          path: output/package/*.nupkg
          if-no-files-found: error
