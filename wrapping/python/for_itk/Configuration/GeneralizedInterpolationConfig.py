"""Tells the package `itk` of a module that has no classes. It is loaded when one of its functions is first used."""

depends = ("ITKPyBase", "ITKCommon")
templates = ()
factories = ()
