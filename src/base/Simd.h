#ifndef ginterp_base_Simd_h
#define ginterp_base_Simd_h

// Comes before any Highway header. The engine keeps vectors in arrays, which sizeless vectors forbid, and the
// oldest x86 targets are not worth their build time: those machines run the plain code.
#ifndef HWY_DISABLED_TARGETS
#  define HWY_DISABLED_TARGETS (~(HWY_SCALAR | HWY_EMU128 | HWY_SSE4 | HWY_AVX2 | HWY_AVX3 | HWY_NEON | HWY_WASM))
#endif

#endif
