#ifndef ginterp_Export_h
#define ginterp_Export_h

// GINTERP_EXPORT marks each function that is called from outside the core library. The library exports no data, and
// Windows imports functions unasked, so its users need not know whether it is static or shared.
#if !defined(_WIN32)
#  define GINTERP_EXPORT __attribute__((visibility("default")))
#elif defined(GeneralizedInterpolation_EXPORTS)
#  define GINTERP_EXPORT __declspec(dllexport)
#else
#  define GINTERP_EXPORT
#endif

// GINTERP_EXCEPTION marks a class that is thrown in one library and caught in another.
#if !defined(_WIN32)
#  define GINTERP_EXCEPTION GINTERP_EXPORT
#else
#  define GINTERP_EXCEPTION
#endif

#endif
