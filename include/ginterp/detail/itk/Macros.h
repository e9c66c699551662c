#ifndef ginterp_detail_itk_Macros_h
#define ginterp_detail_itk_Macros_h

#include "ginterp/detail/prefilter/Model.h"

#include "itkIndent.h"
#include "itkLightObject.h"
#include "itkMacro.h"

#include <algorithm>
#include <string>
#include <typeinfo>
#include <utility>

/** Run-time type information. ITK 5.2 has only the old macro, and later versions deprecate it. */
#ifdef itkOverrideGetNameOfClassMacro
#  define itkGeneralizedTypeMacro(thisClass, superclass) itkOverrideGetNameOfClassMacro(thisClass)
#else
#  define itkGeneralizedTypeMacro(thisClass, superclass) itkTypeMacro(thisClass, superclass)
#endif

/** The setters and getters of the kernels and the boundary rule, in terms of the class's GetModel and SetModel. */
#define itkGeneralizedModelMacro(dimension)                                       \
  /** The kernel of every axis. The default is omoms3. */                         \
  void SetKernel(const ::ginterp::Kernel & kernel)                                \
  {                                                                               \
    auto model = this->GetModel();                                                \
    model.kernels.fill(kernel);                                                   \
    model.kernelsChosen = true;                                                   \
    this->SetModel(model);                                                        \
  }                                                                               \
  /** The kernel of one axis. */                                                  \
  void SetKernel(unsigned int axis, const ::ginterp::Kernel & kernel)             \
  {                                                                               \
    auto model = this->GetModel();                                                \
    model.kernels[::itk::detail::CheckedAxis(axis, dimension)] = kernel;          \
    model.kernelsChosen = true;                                                   \
    this->SetModel(model);                                                        \
  }                                                                               \
  ::ginterp::Kernel GetKernel(unsigned int axis = 0) const                        \
  {                                                                               \
    return this->GetModel().kernels[::itk::detail::CheckedAxis(axis, dimension)]; \
  }                                                                               \
  /** How the image continues beyond its edges. The default is Mirror. */         \
  void SetBoundary(::ginterp::Boundary boundary)                                  \
  {                                                                               \
    auto model = this->GetModel();                                                \
    model.boundary = boundary;                                                    \
    this->SetModel(model);                                                        \
  }                                                                               \
  ::ginterp::Boundary GetBoundary() const                                         \
  {                                                                               \
    return this->GetModel().boundary;                                             \
  }                                                                               \
  static_assert((dimension) >= 1 && (dimension) <= ::ginterp::detail::MaximumDimension, "Images have 1 to 4 axes.")

/** GetModel and SetModel for a class that keeps the model itself. An equal kernel may still have another name. */
#define itkGeneralizedModelMemberMacro()                \
  const ::ginterp::detail::Model & GetModel() const     \
  {                                                     \
    return m_Model;                                     \
  }                                                     \
  void SetModel(const ::ginterp::detail::Model & model) \
  {                                                     \
    if (!(std::exchange(m_Model, model) == model))      \
    {                                                   \
      this->Modified();                                 \
    }                                                   \
  }                                                     \
  ::ginterp::detail::Model m_Model

/** The setter, the getter, On and Off for a bool, or an optional one, of the class's m_Options. */
#define itkGeneralizedSwitchMacro(name, option)    \
  virtual void Set##name(const bool on)            \
  {                                                \
    if (std::exchange(m_Options.option, on) != on) \
    {                                              \
      this->Modified();                            \
    }                                              \
  }                                                \
  virtual bool Get##name() const                   \
  {                                                \
    return m_Options.option == true;               \
  }                                                \
  itkBooleanMacro(name)

namespace itk::detail
{
inline unsigned int
CheckedAxis(unsigned int axis, unsigned int dimension)
{
  if (axis >= dimension)
  {
    itkGenericExceptionMacro(<< "There is no axis " << axis << "; the image has axes 0 to " << dimension - 1 << '.');
  }
  return axis;
}

inline void
PrintModel(std::ostream & os, Indent indent, const ginterp::detail::Model & model, unsigned int dimension)
{
  os << indent << "Kernels:";
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    os << ' ' << model.kernels[axis];
  }
  os << '\n' << indent << "Boundary: " << model.boundary << '\n';
}

/** A second base for a subclass of TStock that computes the same, as those of GeneralizedInterpolationFactory do. */
template <typename TStock>
struct StandsFor
{};

/** The object as a TExact, or null. Any other subclass does not count, since it may compute something else. */
template <typename TExact, typename TObject>
const TExact *
AsExactly(const TObject & object)
{
  const bool same = typeid(object) == typeid(TExact) || dynamic_cast<const StandsFor<TExact> *>(&object) != nullptr;
  return same ? static_cast<const TExact *>(&object) : nullptr;
}

/** Tells classes apart without their headers. */
inline bool
NameContains(const LightObject & object, std::initializer_list<const char *> words)
{
  // ITK's neighbourhood correlation gives "Self" as the name of its class.
  const std::string name = std::string(object.GetNameOfClass()) + typeid(object).name();
  return std::any_of(
    words.begin(), words.end(), [&](const char * word) { return name.find(word) != std::string::npos; });
}

/** Calls `function`, and turns the core's errors into the exceptions that ITK programs catch. */
template <typename TFunction>
decltype(auto)
WithItkExceptions(const char * className, TFunction && function)
{
  try
  {
    return function();
  }
  catch (const ginterp::Error & error)
  {
    throw ExceptionObject(__FILE__, __LINE__, error.what(), className);
  }
}
} // namespace itk::detail

#endif
