#ifndef ginterp_test_Printing_h
#define ginterp_test_Printing_h

#include "itkImage.h"

#include <algorithm>
#include <iostream>

template <typename TReal, unsigned int VDimension>
using FieldOf = itk::Image<itk::Vector<TReal, VDimension>, VDimension>;

template <typename TImage>
auto *
ScalarsOf(TImage & image)
{
  return reinterpret_cast<typename itk::NumericTraits<typename TImage::PixelType>::ValueType *>(
    image.GetBufferPointer());
}

template <typename TImage>
std::size_t
ScalarCountOf(const TImage & image)
{
  return image.GetBufferedRegion().GetNumberOfPixels() * image.GetNumberOfComponentsPerPixel();
}

template <typename TIterator>
void
Print(TIterator first, std::size_t count)
{
  std::for_each_n(first, count, [](double value) { std::cout << value << '\n'; });
}

template <typename TFilter>
void
PrintOutput(const TFilter & filter)
{
  filter->Update();
  Print(ScalarsOf(*filter->GetOutput()), ScalarCountOf(*filter->GetOutput()));
}

#endif
