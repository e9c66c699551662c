"""The module's entry and its panel. All else is in SharpViewsLib, which needs no Qt."""

from typing import Any

import qt
import slicer
from SharpViewsLib import SharpViewsLogic
from slicer.ScriptedLoadableModule import ScriptedLoadableModule, ScriptedLoadableModuleWidget


class SharpViews(ScriptedLoadableModule):  # type: ignore[misc]
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        parent.title = "Sharp Views"
        parent.categories = ["Filtering"]
        parent.contributors = ["The GeneralizedInterpolation developers"]
        parent.helpText = "Shows volumes in the slice views with less blur. The volumes themselves do not change."
        self.views = SharpViewsLogic(slicer.app.applicationLogic(), qt.QSettings(), qt.QTimer.singleShot)
        slicer.app.connect("startupCompleted()", self.views.restore)
        slicer.app.connect("aboutToQuit()", self.views.close)


class SharpViewsWidget(ScriptedLoadableModuleWidget):  # type: ignore[misc]
    def setup(self) -> None:
        super().setup()
        views = slicer.modules.SharpViewsInstance.views
        self.tick = qt.QCheckBox("Sharp slice views")
        self.tick.checked = views.is_on
        self.tick.connect("toggled(bool)", views.switch)
        self.layout.addWidget(self.tick)
        self.layout.addStretch(1)
