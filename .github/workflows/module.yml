name: ITK module

on: [push, pull_request]

permissions:
  contents: read

jobs:
  build-and-test:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.5
