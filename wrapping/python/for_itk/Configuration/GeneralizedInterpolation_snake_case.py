snake_case_functions = ("generalized_resample_image_filter", "generalized_resize_image_filter")
