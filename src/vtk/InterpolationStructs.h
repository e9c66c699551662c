#ifndef ginterp_vtk_InterpolationStructs_h
#define ginterp_vtk_InterpolationStructs_h

#include <vtkAbstractImageInterpolator.h>
#include <vtkVersionMacros.h>

// Every interpolator must read and fill these two structs, but before 9.6 VTK does not install the header that defines
// them. Their layout is the same from 9.1 to 9.5; StructLayoutTest.cxx holds it against the linked library.
#if VTK_MAJOR_VERSION * 100 + VTK_MINOR_VERSION < 901
#  error "The VTK classes need VTK 9.1 or later."
#elif VTK_MAJOR_VERSION * 100 + VTK_MINOR_VERSION < 906

#  ifdef VTK_ABI_NAMESPACE_BEGIN
VTK_ABI_NAMESPACE_BEGIN
#  endif

struct vtkInterpolationInfo
{
  const void *   Pointer;
  int            Extent[6];
  vtkIdType      Increments[3];
  int            ScalarType;
  int            NumberOfComponents;
#  if VTK_MINOR_VERSION < 2
  int            BorderMode;
#  else
  vtkImageBorderMode BorderMode;
#  endif
  int            InterpolationMode;
  void *         ExtraInfo;
  vtkDataArray * Array;
  vtkIdType      Index;
};

struct vtkInterpolationWeights : public vtkInterpolationInfo
{
  explicit vtkInterpolationWeights(const vtkInterpolationInfo & info)
    : vtkInterpolationInfo(info)
  {}

  vtkIdType * Positions[3]{};
  void *      Weights[3]{};
  int         WeightExtent[6]{};
  int         KernelSize[3]{};
  int         WeightType{};
  void *      Workspace{};
  int         LastY{};
  int         LastZ{};
};

#  ifdef VTK_ABI_NAMESPACE_END
VTK_ABI_NAMESPACE_END
#  endif
#endif

#endif
