"""Gives Slicer's slice views our kernel."""

from .logic import SharpViewsLogic

__all__ = ["SharpViewsLogic"]
