// Methods that ITK's wrapping cannot generate: those that take a function, and those that stand for a template.

%define GINTERP_TARGET_FILTER(Class)
%extend Class {
  void SetTargetFilter(PyObject * target) {
    if (target == Py_None) $self->SetTargetFilter(nullptr);
    else $self->SetTargetFilter(PythonFunction(target));
  }
}
%enddef

%define GINTERP_PROJECTED_FUNCTION(Class)
%extend Class {
  void SetFunction(PyObject * function) {
    $self->SetFunction(PythonFunction(function));
    $self->SetNumberOfWorkUnits(1);
  }
}
%enddef

// UseMovingInterpolator and UseFixedInterpolator, for the v4 metrics that ITK wraps.
%define GINTERP_REGISTRATION_SUPPORT
%{
#include "itkGeneralizedRegistration.h"
#include "itkImageToImageMetricv4.h"

template <typename TImage>
static auto *
MetricFor(const itk::GeneralizedInterpolateImageFunction<TImage> *, itk::LightObject * object)
{
  auto * metric = dynamic_cast<itk::ImageToImageMetricv4<TImage, TImage> *>(object);
  if (metric == nullptr)
  {
    throw ginterp::Error("Pass a v4 image metric whose images have the type of the interpolator's.");
  }
  return metric;
}
%}
%enddef

%define GINTERP_REGISTRATION(Class)
%extend Class {
  void UseAsMovingInterpolator(itkLightObject * metric) {
    itk::UseMovingInterpolator(MetricFor($self, metric), $self);
  }
  void UseAsFixedInterpolator(itkLightObject * metric) {
    itk::UseFixedInterpolator(MetricFor($self, metric), $self);
  }
}
%enddef
