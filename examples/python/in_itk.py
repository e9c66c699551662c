"""One changed name in ITK's own Python package."""

import itk
import numpy as np

image = itk.image_from_array(np.random.default_rng(0).random((20, 30, 40), np.float32))
turn = itk.Euler3DTransform[itk.D].New()
turn.SetRotation(0.1, 0.15, 0.2)
turned = itk.generalized_resample_image_filter(image, transform=turn, output_parameters_from_image=image)
print(itk.size(turned))
