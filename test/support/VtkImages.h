#ifndef ginterp_test_VtkImages_h
#define ginterp_test_VtkImages_h

#include "support/Volume.h"
#include "vtkGeneralizedImageInterpolator.h"

#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkImageReslice.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkSmartPointer.h>
#include <vtkTypeTraits.h>

namespace ginterp::test
{
using VtkImage = vtkSmartPointer<vtkImageData>;

/** A copy with the box as its extent, origin 0 and spacing 1. */
inline VtkImage
ToVtk(const Volume<double> & volume, int type = VTK_DOUBLE)
{
  int extent[6];
  for (int axis = 0; axis < 3; ++axis)
  {
    extent[2 * axis] = static_cast<int>(volume.box.start[axis]);
    extent[2 * axis + 1] = static_cast<int>(volume.box.start[axis] + volume.box.size[axis] - 1);
  }
  auto image = VtkImage::New();
  image->SetExtent(extent);
  image->AllocateScalars(type, static_cast<int>(volume.channels));
  for (vtkIdType i = 0; i < static_cast<vtkIdType>(volume.values.size()); ++i)
  {
    image->GetPointData()->GetScalars()->SetComponent(i / volume.channels, i % volume.channels, volume.values[i]);
  }
  return image;
}

inline std::vector<double>
ValuesOf(vtkDataSet * data)
{
  vtkDataArray *      scalars = data->GetPointData()->GetScalars();
  const int           channels = scalars->GetNumberOfComponents();
  std::vector<double> values(scalars->GetNumberOfValues());
  for (vtkIdType i = 0; i < scalars->GetNumberOfValues(); ++i)
  {
    values[i] = scalars->GetComponent(i / channels, i % channels);
  }
  return values;
}

inline std::vector<double>
OutputOf(vtkAlgorithm * filter)
{
  filter->Update();
  return ValuesOf(vtkDataSet::SafeDownCast(filter->GetOutputDataObject(0)));
}

inline vtkSmartPointer<vtkGeneralizedImageInterpolator>
InterpolatorOf(const std::string & kernel = "omoms3", Boundary boundary = Boundary::Mirror)
{
  auto interpolator = vtkSmartPointer<vtkGeneralizedImageInterpolator>::New();
  interpolator->SetKernel(Kernel::FromName(kernel));
  interpolator->SetBoundary(boundary);
  return interpolator;
}

/** Samples `image` at map(i), for each index i of its own extent. */
inline vtkSmartPointer<vtkImageReslice>
ResliceOf(vtkImageData * image, const Affine & map, vtkAbstractImageInterpolator * interpolator = InterpolatorOf())
{
  const vtkNew<vtkMatrix4x4> axes;
  for (int row = 0; row < 3; ++row)
  {
    for (int column = 0; column < 4; ++column)
    {
      axes->SetElement(row, column, column < 3 ? map.matrix[row][column] : map.offset[row]);
    }
  }
  auto reslice = vtkSmartPointer<vtkImageReslice>::New();
  reslice->SetInputData(image);
  reslice->SetInterpolator(interpolator);
  reslice->SetResliceAxes(axes);
  reslice->SetOutputOrigin(0, 0, 0);
  reslice->SetOutputSpacing(1, 1, 1);
  reslice->SetOutputExtent(image->GetExtent());
  return reslice;
}

/** One map that vtkImageReslice takes point by point, and one that it takes by rows. Both leave the box in places. */
inline std::array<Affine, 2>
ObliqueAndAligned(const Box & box)
{
  Affine     aligned{ { { { 0, 0.9, 0, 0 }, { -0.8, 0, 0, 0 }, { 0, 0, 1.15, 0 }, { 0, 0, 0, 1 } } }, {} };
  const auto centre = Grid{ box }.Centre();
  const auto moved = aligned(centre);
  for (int axis = 0; axis < 3; ++axis)
  {
    aligned.offset[axis] = centre[axis] - moved[axis] + 0.137;
  }
  return { ObliqueJob(box).transform.GetFirst(), aligned };
}
} // namespace ginterp::test

#endif
