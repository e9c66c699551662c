#include "Translation.h"
#include "engine/job/Chunks.h"
#include "engine/sample/PointList.h"
#include "ginterp/detail/job/Plan.h"

#include <nanobind/stl/pair.h>

namespace ginterp::python
{
using namespace detail;

namespace
{
/** The code and the text of each. */
std::vector<std::pair<std::string, std::string>>
TextsOf(const Warnings & warnings)
{
  std::vector<std::pair<std::string, std::string>> texts;
  for (const Warning & warning : warnings)
  {
    texts.emplace_back(warning.code, warning.GetText());
  }
  return texts;
}

std::pair<Integers, Integers>
ListsOf(const Box & box)
{
  return { ListOf(box.start), ListOf(box.size) };
}

std::optional<InputBuffer>
MaskOf(const std::optional<InputArray> & mask, const Integers & start)
{
  return mask ? std::optional(BufferOf(*mask, Padded(start))) : std::nullopt;
}

/** A reader, and where its image lies. */
struct PlacedReader
{
  std::shared_ptr<const Reader> reader;
  Grid                          grid;
};

void
BindReader(nb::module_ & module)
{
  using Results = nb::ndarray<double, nb::c_contig, nb::device::cpu>;
  using Points = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
  nb::class_<PlacedReader>(module, "Reader")
    .def("__init__",
         [](PlacedReader * self, const Plan & plan, const InputArray & samples, int threads) {
           const Grid &      grid = plan.GetRequest().input.grid;
           const InputBuffer buffer = BufferOf(samples, grid.box.start);
           const WithoutGil  released;
           new (self) PlacedReader{ plan.MakeReader(buffer, std::nullopt, MakeExecutor(threads)), grid };
         })
    .def("read",
         [](const PlacedReader & image,
            const Points &       points,
            const Results &      values,
            const Results &      gradients,
            int                  threads) {
           const WithoutGil released;
           double *         slopes = gradients.size() > 0 ? gradients.data() : nullptr;
           ReadPoints(
             *image.reader, image.grid, points.data(), points.shape(0), values.data(), slopes, MakeExecutor(threads));
         });
}
} // namespace

void
BindPlan(nb::module_ & module)
{
  module.def("scipy_modes", &SciPyModeNames);
  module.def("output_grid", [](nb::handle request) { return TupleOf(OutputOf(RequestOf(request, {}))); });

  nb::class_<Plan>(module, "Plan")
    .def(
      "__init__",
      [](Plan * self, nb::handle request, const std::vector<TransformInfo> & links) {
        new (self) Plan(Resolve(RequestOf(request, links)));
      },
      nb::keep_alive<1, 2>())
    .def("output_grid", [](const Plan & plan) { return TupleOf(plan.GetOutput()); })
    .def("find_warnings",
         [](const Plan & plan) {
           const WithoutGil released;
           return TextsOf(plan.FindWarnings());
         })
    .def("find_gradient_warnings", [](const Plan & plan) { return TextsOf(plan.FindGradientWarnings()); })
    .def("move_points",
         [](const Plan &                                                            plan,
            const nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu> & points,
            bool                                                                    backward,
            int                                                                     threads) {
           const Box  row{ {}, { static_cast<std::int64_t>(points.shape(0)), 1, 1, 1 } };
           const auto buffer =
             OutputBuffer::Dense(points.data(), ScalarType::Float64, row, static_cast<std::int64_t>(points.shape(1)));
           const WithoutGil released;
           return TextsOf(plan.MovePoints(
             buffer, backward, [](std::int64_t n) { return Concatenate("point ", n); }, MakeExecutor(threads)));
         })
    .def("needs_ranges", &Plan::NeedsRanges)
    .def(
      "include_in_ranges",
      [](Plan &                            plan,
         const InputArray &                input,
         const Integers &                  start,
         const std::optional<InputArray> & mask,
         const Integers &                  maskStart) {
        const InputBuffer samples = BufferOf(input, Padded(start));
        const auto        known = MaskOf(mask, maskStart);
        const WithoutGil  released;
        plan.IncludeInRanges(samples, known);
        Rows ranges;
        for (const ValueRange & range : plan.GetRanges())
        {
          ranges.push_back({ range.lowest, range.highest });
        }
        return ranges;
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg())
    .def("needs_survey", &Plan::NeedsSurvey)
    .def(
      "include_in_survey",
      [](Plan &                            plan,
         const InputArray &                input,
         const Integers &                  start,
         const std::optional<InputArray> & mask,
         const Integers &                  maskStart) {
        const InputBuffer samples = BufferOf(input, Padded(start));
        const auto        known = MaskOf(mask, maskStart);
        const WithoutGil  released;
        plan.IncludeInSurvey(samples, known);
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg())
    .def("chosen_kernel",
         [](Plan & plan) {
           plan.FinishSurvey();
           return plan.GetKernel();
         })
    .def("find_stretches",
         [](const Plan & plan) {
           std::vector<std::pair<double, unsigned int>> stretches;
           for (const Stretch & stretch : plan.FindStretches())
           {
             stretches.emplace_back(stretch.length, stretch.inputAxis);
           }
           return stretches;
         })
    .def("chunk_size",
         [](const Plan & plan, const Integers & stored, double budget, double bytesPerPixel) {
           return ListOf(PlanChunks(plan, Padded(stored, Box{}.size), budget, bytesPerPixel));
         })
    .def("footprint",
         [](const Plan & plan, const Integers & start, const Integers & size) {
           const WithoutGil released;
           return ListsOf(plan.Footprint(BoxOf(start, size)));
         })
    .def("mask_footprint",
         [](const Plan & plan, const Integers & start, const Integers & size) {
           return ListsOf(plan.MaskFootprint(BoxOf(start, size)));
         })
    .def(
      "run",
      [](const Plan &                      plan,
         const InputArray &                input,
         const Integers &                  inputStart,
         const std::optional<InputArray> & mask,
         const Integers &                  maskStart,
         const OutputArray &               output,
         const Integers &                  outputStart,
         int                               threads) {
        const InputBuffer  from = BufferOf(input, Padded(inputStart));
        const auto         known = MaskOf(mask, maskStart);
        const OutputBuffer to = BufferOf(output, Padded(outputStart));
        const WithoutGil   released;
        return TextsOf(plan.Run(from, known, to, MakeExecutor(threads)));
      },
      nb::arg(),
      nb::arg(),
      nb::arg().none(),
      nb::arg(),
      nb::arg().noconvert(),
      nb::arg(),
      nb::arg());

  BindReader(module);
}
} // namespace ginterp::python
