"""The resampling functions of other pipelines, with their signatures and results. None of them needs its peer."""
