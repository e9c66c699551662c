#include "cli/transform/PointsCommand.h"

#include "cli/Host.h"
#include "cli/transform/ChainJob.h"
#include "io/points/PointFile.h"

namespace ginterp::cli
{
namespace
{
void
SwapRasAndLps(std::vector<NamedPoint> & points)
{
  for (NamedPoint & point : points)
  {
    point.position[0] = -point.position[0];
    point.position[1] = -point.position[1];
  }
}

/** The points are in LPS. Coordinates beyond those of the transform stay. */
void
Move(std::vector<NamedPoint> & points, const detail::Plan & plan, bool backward, const Feedback & feedback)
{
  const unsigned int  dimension = plan.GetOutput().dimension;
  std::vector<double> coordinates;
  for (const NamedPoint & point : points)
  {
    coordinates.insert(coordinates.end(), point.position.begin(), point.position.begin() + dimension);
  }
  const Box  row{ {}, { static_cast<std::int64_t>(points.size()), 1, 1, 1 } };
  const auto nameOf = [&points](std::int64_t n) {
    return points[n].place + (points[n].label.empty() ? "" : " (" + Quote(points[n].label) + ")");
  };
  Show(plan.MovePoints(detail::OutputBuffer::Dense(coordinates.data(), ScalarType::Float64, row, dimension),
                       backward,
                       nameOf,
                       MakeExecutor(feedback)),
       feedback);
  for (std::size_t n = 0; n < points.size(); ++n)
  {
    std::copy_n(&coordinates[n * dimension], dimension, points[n].position.begin());
  }
}
} // namespace

void
MovePointFile(const PointsOptions & options, const Feedback & feedback)
{
  UseThreads(options.threads);
  const auto        list = ReadPointFile(options.points);
  const PointFormat format = PointFormatOf(options.output);
  const bool        converts = format != PointFormatOf(options.points);
  const bool        writesPlainTable = converts && format == PointFormat::Table;
  if (options.isRas && list->isRas == false && !writesPlainTable)
  {
    Refuse(Quote(options.points), " says that it is in LPS; leave --ras out.");
  }
  ChainJob job(options, options.transforms.empty() ? std::optional(list->dimension) : std::nullopt, feedback);
  if (job.plan.GetOutput().dimension > list->dimension)
  {
    Refuse("The transform is ",
           job.plan.GetOutput().dimension,
           "-D, but the points have ",
           list->dimension,
           " coordinates.");
  }
  job.sources.push_back(options.points);
  StagedFile file(options.output, job.sources);

  const bool readsRas = list->isRas.value_or(options.isRas);
  const bool writesRas = writesPlainTable ? options.isRas : readsRas;
  if (readsRas)
  {
    SwapRasAndLps(list->points);
  }
  Move(list->points, job.plan, options.backward, feedback);
  if (writesRas)
  {
    SwapRasAndLps(list->points);
  }
  if (converts && !list->extras.empty())
  {
    feedback.warning(
      "Only positions and labels pass into another format, which leaves out: " + Join(list->extras, ", ") + ".");
  }
  file.CommitText(converts ? FormatPoints(list->points, list->dimension, format, writesRas) : list->Format());
}
} // namespace ginterp::cli
