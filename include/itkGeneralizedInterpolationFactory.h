#ifndef itkGeneralizedInterpolationFactory_h
#define itkGeneralizedInterpolationFactory_h

#include "ginterp/detail/itk/Macros.h"

#include "itkObjectFactoryBase.h"

namespace itk
{
/** \class GeneralizedInterpolationFactory
 * \brief Makes New() of ITK's resampling and registration classes return subclasses that compute the same, faster.
 *
 * It covers ResampleImageFilter, BSplineInterpolateImageFunction, four v4 metrics, and the filters that compose, invert
 * and smooth displacement fields. Whatever the engine does not know runs ITK's own code. The variable
 * GINTERP_PLUGIN_LOG=1 reports which is which. The class is compiled only with GINTERP_BUILD_PLUGIN.
 *
 * \ingroup GeneralizedInterpolation
 */
class GeneralizedInterpolationFactory : public ObjectFactoryBase
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(GeneralizedInterpolationFactory);

  using Self = GeneralizedInterpolationFactory;
  using Superclass = ObjectFactoryBase;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkFactorylessNewMacro(Self);
  itkGeneralizedTypeMacro(GeneralizedInterpolationFactory, ObjectFactoryBase);

  /** Affects the objects that are made from now on. It does nothing if such a factory is registered already. */
  static void
  RegisterOneFactory();

  const char *
  GetITKSourceVersion() const override;

  const char *
  GetDescription() const override;

protected:
  GeneralizedInterpolationFactory();
  ~GeneralizedInterpolationFactory() override = default;

  LightObject::Pointer
  CreateObject(const char * className) override;
};
} // namespace itk

#endif
