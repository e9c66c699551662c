#include "Overrides.h"
#include "itkGeneralizedInterpolationFactory.h"

#include "itkVersion.h"

#include <cstring>

namespace itk
{
GeneralizedInterpolationFactory::GeneralizedInterpolationFactory()
{
  detail::plugin::Overrides overrides;
  AddResamplers(overrides);
  AddFieldFilters(overrides);
  AddMetrics(overrides);
  AddSplineFilters(overrides);
  AddGaussians(overrides);
  AddHistograms(overrides);
  for (const auto & [stock, ours, create] : overrides)
  {
    this->RegisterOverride(stock.name(), ours.name(), "The same function, in batches", true, create);
  }
  detail::plugin::Log(typeid(Self).name(), "loaded for ITK " ITK_VERSION);
}

void
GeneralizedInterpolationFactory::RegisterOneFactory()
{
  const auto factories = GetRegisteredFactories();
  if (std::none_of(factories.begin(), factories.end(), [](const ObjectFactoryBase * factory) {
        return std::strcmp(factory->GetNameOfClass(), "GeneralizedInterpolationFactory") == 0;
      }))
  {
    RegisterFactory(New());
  }
}

const char *
GeneralizedInterpolationFactory::GetITKSourceVersion() const
{
  return ITK_SOURCE_VERSION;
}

const char *
GeneralizedInterpolationFactory::GetDescription() const
{
  return "Faster resampling and registration, from GeneralizedInterpolation";
}

LightObject::Pointer
GeneralizedInterpolationFactory::CreateObject(const char * className)
{
  LightObject::Pointer object = Superclass::CreateObject(className);
  if (!object && detail::plugin::Logs())
  {
    // A type's name starts with that of its class template, after a few letters that depend on the compiler.
    const std::string start(className, std::strcspn(className, "<"));
    for (const char * kind : { "ResampleImageFilter", "BSplineInterpolateImageFunction", "ImageToImageMetricv4" })
    {
      const auto place = start.find(kind);
      if (place < 48 && start.find("Threader") == std::string::npos && start.find("Generalized") > place)
      {
        detail::plugin::Log(className, "left to ITK: the plug-in lacks this class, or these types");
      }
    }
  }
  return object;
}
} // namespace itk
