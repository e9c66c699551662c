// Debian's ITK 5.2 was configured for GCC alone, and this header of it refuses clang-tidy. These lines stand in for it.
#define ITK_COMPILER_DETECTION_H
#define ITK_COMPILER_CXX_STATIC_ASSERT 1
#define ITK_CONSTEXPR constexpr
#define ITK_DEPRECATED_MSG(message) [[deprecated(message)]]
#define ITK_NOEXCEPT noexcept
