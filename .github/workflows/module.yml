name: ITK module

on: [push, pull_request]

permissions:
  contents: read

jobs:
  build-and-test:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.5

  # The wheels with every class, on ITK's own build trees. Without a password, they are not published.
  python-packages:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-package-python.yml@v5.4.5
    with:
      python3-minor-versions: '["10","11"]'
