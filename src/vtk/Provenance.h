#ifndef ginterp_vtk_Provenance_h
#define ginterp_vtk_Provenance_h


#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <mutex>

#include "ginterp/detail/sample/Reader.h"

namespace ginterp::vtk
{
/** What an array of coefficients was made from. It travels in the array's vtkInformation, also into copies. */
class Provenance : public vtkObject
{
public:
  static Provenance *
  New();
  vtkTypeMacro(Provenance, vtkObject);

  static void
  Attach(vtkDataArray & coefficients, vtkDataArray & samples, const detail::Box & box, const detail::Model & model);

  /** Null for samples. Throws an Error for coefficients that were altered since Attach. */
  static Provenance *
  Of(vtkDataArray & scalars, const detail::Box & box);

  vtkDataArray &
  GetSamples() const
  {
    return *m_Samples;
  }

  const detail::Model &
  GetModel() const
  {
    return m_Model;
  }

  /** The engine's form of the coefficients, made for the first who asks. */
  std::shared_ptr<const detail::Reader>
  Share(bool bounded);

private:
  vtkSmartPointer<vtkDataArray>         m_Samples;
  detail::Box                           m_Box;
  detail::Model                         m_Model;
  std::size_t                           m_Digest{};
  std::mutex                            m_Mutex;
  std::shared_ptr<const detail::Reader> m_Plain;
  std::shared_ptr<const detail::Reader> m_Bounded;
};
} // namespace ginterp::vtk

#endif
