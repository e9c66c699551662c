#ifndef ginterp_io_transform_TransformRecords_h
#define ginterp_io_transform_TransformRecords_h

// ITK's transform files are parsed here, because its own readers take a missing or mistyped number for the end of a
// list and then read beyond it, and because they refuse the classes that ANTs and 3D Slicer add.

#include "base/StagedFile.h"

#include <optional>
#include <string>
#include <vector>

namespace ginterp::io
{
/** One transform, as a file lists it. */
struct TransformRecord
{
  std::string                        className; // such as AffineTransform_double_3_3
  std::optional<std::vector<double>> parameters{};
  std::optional<std::vector<double>> fixedParameters{};
};

std::vector<TransformRecord>
ParseItkText(const std::string & path, const std::string & text);

bool
IsMatlab(const std::string & bytes);

/** Of level 4. */
std::vector<TransformRecord>
ParseMatlab(const std::string & path, const std::string & bytes);

/** Fails with HDF5's own exceptions, so call it within CallReader. */
std::vector<TransformRecord>
ReadHdf5TransformRecords(const std::string & path);

/** Fails as reading does. */
void
WriteHdf5TransformRecords(const std::string & path, const std::vector<TransformRecord> & records);

/** Writes ITK's text, MATLAB or HDF5 form, by the extension, and commits. */
void
WriteTransformRecords(StagedFile & file, const std::vector<TransformRecord> & records);
} // namespace ginterp::io

#endif
