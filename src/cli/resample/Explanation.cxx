#include "cli/resample/Explanation.h"

#include "base/Text.h"

namespace ginterp::cli
{
namespace
{
std::string
ListOfNumbers(const detail::Vector & numbers, unsigned int count)
{
  std::vector<std::string> words(count);
  std::transform(
    numbers.begin(), numbers.begin() + count, words.begin(), [](double x) { return Concatenate(x + 0.0); });
  return Join(words, ", ");
}

std::string
LinesOfImage(const char * title, const ImageHeader & image)
{
  const detail::Grid &     grid = image.grid;
  const unsigned int       space = std::min(image.dimension, 3U);
  std::vector<std::string> axes(space);
  for (unsigned int axis = 0; axis < space; ++axis)
  {
    axes[axis] = "(" + ListOfNumbers(detail::Column(grid.direction, axis), space) + ")";
  }
  return Concatenate(title,
                     image.Describe(),
                     "\n  spacing: ",
                     ListOfNumbers(grid.spacing, image.dimension),
                     "\n  origin:  ",
                     ListOfNumbers(grid.origin, image.dimension),
                     "\n  axes:    ",
                     Join(axes, ", "),
                     "\n");
}
} // namespace

std::string
ExplanationOf(const FileJob & files, const detail::Pieces & pieces)
{
  const detail::Request & request = files.plan.GetRequest();
  return Concatenate(LinesOfImage("Input:     ", files.input->GetHeader()),
                     LinesOfImage("Output:    ", files.output),
                     "Kernel:    ",
                     files.plan.DescribeKernels(),
                     request.bounded ? ", bounded" : "",
                     "\nRoute:     ",
                     files.plan.DescribeRoute(),
                     "\nPieces:    ",
                     pieces.boxes.size(),
                     "\n");
}
} // namespace ginterp::cli
