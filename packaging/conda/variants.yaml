# The oldest C library that the package runs on, which the recipe's stdlib("c") stands for.
c_stdlib:
  - if: linux
    then: sysroot
  - if: osx
    then: macosx_deployment_target
  - if: win
    then: vs
c_stdlib_version:
  - if: linux
    then: "2.28"
  - if: osx
    then: "11.0"

# The latest Python for which conda-forge has ANTsPy.
python:
  - "3.12"
