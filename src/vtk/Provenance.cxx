#include "vtk/Provenance.h"

#include "vtk/Views.h"

#include <vtkInformation.h>
#include <vtkInformationObjectBaseKey.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>

#include <string_view>

namespace ginterp::vtk
{
namespace
{
vtkInformationObjectBaseKey *
Key()
{
  static auto * key = vtkInformationObjectBaseKey::MakeKey("PROVENANCE", "vtkGeneralizedImageCoefficients");
  return key; // VTK deletes its keys at exit
}

std::size_t
DigestOf(vtkDataArray & array)
{
  const auto bytes = static_cast<std::size_t>(array.GetNumberOfValues() * array.GetDataTypeSize());
  return std::hash<std::string_view>{}({ static_cast<const char *>(array.GetVoidPointer(0)), bytes });
}
} // namespace

vtkStandardNewMacro(Provenance);

void
Provenance::Attach(vtkDataArray &        coefficients,
                   vtkDataArray &        samples,
                   const detail::Box &   box,
                   const detail::Model & model)
{
  const vtkNew<Provenance> provenance;
  provenance->m_Samples = &samples;
  provenance->m_Box = box;
  provenance->m_Model = model;
  provenance->m_Digest = DigestOf(coefficients);
  coefficients.GetInformation()->Set(Key(), provenance);
}

Provenance *
Provenance::Of(vtkDataArray & scalars, const detail::Box & box)
{
  auto * provenance = scalars.HasInformation() ? SafeDownCast(scalars.GetInformation()->Get(Key())) : nullptr;
  if (provenance != nullptr && !(provenance->m_Box == box && provenance->m_Digest == DigestOf(scalars)))
  {
    throw Error("The output of vtkGeneralizedImageCoefficients was altered; change the image before that filter.");
  }
  return provenance;
}

std::shared_ptr<const detail::Reader>
Provenance::Share(bool bounded)
{
  const std::lock_guard lock(m_Mutex);
  auto &                wanted = bounded ? m_Bounded : m_Plain;
  const auto &          other = bounded ? m_Plain : m_Bounded;
  if (!wanted)
  {
    wanted = MakeReader(BufferOf(*m_Samples, m_Box).ReadOnly(), m_Model, bounded, other);
  }
  return wanted;
}
} // namespace ginterp::vtk
