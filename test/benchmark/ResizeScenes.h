#ifndef ginterp_benchmark_ResizeScenes_h
#define ginterp_benchmark_ResizeScenes_h

#include "itkSize.h"

namespace ginterp::bench
{
/** Sizes for the brain: 1.5 times its own, and 0.37 times. resize_peers.py has the same. */
constexpr itk::Size<3> LargerBrain{ { 272, 326, 272 } };
constexpr itk::Size<3> SmallerBrain{ { 67, 80, 67 } };
} // namespace ginterp::bench

#endif
