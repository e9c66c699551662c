#include "support/VtkImages.h"
#include "vtk/InterpolationStructs.h"

#include <gtest/gtest.h>
#include <vtkImageInterpolator.h>

namespace ginterp::test
{
namespace
{
// VTK's own interpolator fills the structs, and we read them through our declaration.
TEST(VtkStructs, HaveTheLayoutOfTheLinkedLibrary)
{
  const VtkImage                     image = ToVtk(Noise<double>({ { 2, 3, 4, 0 }, { 5, 6, 7, 1 } }, 9, 3), VTK_SHORT);
  const vtkNew<vtkImageInterpolator> linear;
  linear->SetBorderModeToMirror();
  linear->SetComponentOffset(1);
  linear->SlidingWindowOn();
  linear->Initialize(image);

  const double              matrix[16]{ 1, 0, 0, 0.25, 0, 1, 0, 0.5, 0, 0, 1, 0, 0, 0, 0, 1 };
  const int                 extent[6]{ 3, 5, 4, 6, 5, 8 };
  int                       clipped[6];
  vtkInterpolationWeights * weights = nullptr;
  linear->PrecomputeWeightsForExtent(matrix, extent, clipped, weights);

  using Integers = std::vector<vtkIdType>;
  EXPECT_EQ(weights->Pointer, static_cast<short *>(image->GetScalarPointer()) + 1);
  EXPECT_EQ(Integers(weights->Extent, weights->Extent + 6), (Integers{ 2, 6, 3, 8, 4, 10 }));
  EXPECT_EQ(Integers(weights->Increments, weights->Increments + 3), (Integers{ 3, 15, 90 }));
  EXPECT_EQ(weights->ScalarType, VTK_SHORT);
  EXPECT_EQ(weights->NumberOfComponents, 2);
  EXPECT_EQ(weights->BorderMode, VTK_IMAGE_BORDER_MIRROR);
  EXPECT_EQ(weights->InterpolationMode, VTK_LINEAR_INTERPOLATION);
  EXPECT_EQ(weights->ExtraInfo, nullptr);
  EXPECT_EQ(weights->Array, image->GetPointData()->GetScalars());
  EXPECT_EQ(Integers(weights->WeightExtent, weights->WeightExtent + 6), Integers(extent, extent + 6));
  ASSERT_EQ(Integers(weights->KernelSize, weights->KernelSize + 3), (Integers{ 2, 2, 1 }));
  ASSERT_EQ(weights->WeightType, VTK_DOUBLE);
  EXPECT_EQ(weights->Positions[1][2 * 4], 15);
  EXPECT_NEAR(static_cast<double *>(weights->Weights[0])[2 * 3], 0.75, 1e-4); // VTK keeps 16 bits of a fraction

  double row[6];
  EXPECT_EQ(weights->Workspace, nullptr);
  linear->InterpolateRow(weights, 3, 4, 5, row, 3);
  EXPECT_NE(weights->Workspace, nullptr);
  EXPECT_EQ(weights->LastY, 4);
  EXPECT_EQ(weights->LastZ, 5);
  linear->FreePrecomputedWeights(weights);
}
} // namespace
} // namespace ginterp::test
