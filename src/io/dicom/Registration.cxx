#include "io/Damage.h"
#include "io/dicom/Instance.h"
#include "io/transform/RegisteredFrames.h"

namespace ginterp::io
{
RegisteredFrames
ReadRegisteredFrames(const std::string & path)
{
  namespace tag = dicom::tag;
  const auto instance = dicom::ReadInstance(path);
  if (!instance)
  {
    throw DamagedFile(path, "it has no DICOM header");
  }
  RegisteredFrames frames{ { instance->attributes.Text(tag::FrameOfReferenceUid), {} } };
  for (const dicom::Attributes & item : instance->attributes.Items(tag::Registrations))
  {
    frames.push_back({ item.Text(tag::FrameOfReferenceUid), {} });
    for (const dicom::Attributes & registration : item.Items(tag::MatrixRegistrations))
    {
      for (const dicom::Attributes & matrix : registration.Items(tag::Matrices))
      {
        frames.back().matrices.push_back(matrix.Numbers(tag::TransformationMatrix));
      }
    }
  }
  return frames;
}
} // namespace ginterp::io
