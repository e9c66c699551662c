// The order of the frames that share a position.

#include "io/Damage.h"
#include "io/dicom/Frame.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ginterp::io::dicom
{
namespace
{
using Key = std::function<std::optional<double>(const Frame &)>;

/** By slice, and then by volume. */
using Columns = std::vector<std::vector<Frame *>>;

Key
KeyOf(const Attribute & attribute, double scale = 1)
{
  return [=](const Frame & frame) {
    const auto number = frame.attributes.Number(attribute);
    return number ? std::optional(scale * *number) : std::nullopt;
  };
}

/** In seconds. Dates order the frames around midnight, and count rightly within a month. */
std::optional<double>
ClockOf(const Frame & frame)
{
  std::string stamp = frame.attributes.Text(tag::FrameAcquisitionDateTime);
  if (stamp.empty())
  {
    const std::string date = frame.attributes.Text(tag::AcquisitionDate);
    stamp = (date.size() == 8 ? date : "00000000") + frame.attributes.Text(tag::AcquisitionTime);
  }
  stamp = stamp.substr(0, stamp.find_first_of("+-"));
  if (stamp.size() < 14 || stamp.find_first_not_of("0123456789.") != std::string::npos)
  {
    return std::nullopt;
  }
  const auto part = [&](std::size_t at, std::size_t length) {
    return ParseNumber(stamp.substr(at, length)).value_or(0);
  };
  return ((((part(0, 4) * 12 + part(4, 2)) * 31 + part(6, 2)) * 24 + part(8, 2)) * 60 + part(10, 2)) * 60 + part(12, 9);
}

std::vector<Key>
TimeKeys()
{
  return { [](const Frame & frame) { return frame.seconds; },
           KeyOf(tag::TemporalPositionTimeOffset),
           KeyOf(tag::TriggerTime, 1e-3),
           KeyOf(tag::CardiacTriggerDelay, 1e-3),
           KeyOf(tag::FrameReferenceTime, 1e-3),
           ClockOf };
}

bool
Rises(const std::vector<Frame *> & column, const Key & key)
{
  return key(*column.front()) && std::adjacent_find(column.begin(), column.end(), [&](auto a, auto b) {
                                   return !(key(*a) < key(*b));
                                 }) == column.end();
}

/** Returns whether the key tells all the frames of each slice apart. */
bool
SortBy(const Key & key, Columns & columns)
{
  return std::all_of(columns.begin(), columns.end(), [&](std::vector<Frame *> & column) {
    std::stable_sort(column.begin(), column.end(), [&](auto a, auto b) { return key(*a) < key(*b); });
    return Rises(column, key);
  });
}

double
NumberOf(const Frame & frame)
{
  constexpr double mostFramesInFile = 0x1p20;
  return static_cast<double>(frame.attributes.Integer(tag::InstanceNumber)) * mostFramesInFile +
         static_cast<double>(frame.index);
}

/** Whether each span ends before the next begins, once they are sorted. */
bool
AreApart(std::vector<std::pair<double, double>> spans)
{
  std::sort(spans.begin(), spans.end());
  return std::adjacent_find(spans.begin(), spans.end(), [](const auto & a, const auto & b) {
           return a.second >= b.first;
         }) == spans.end();
}

/** Whether the numbers complete each volume before the next or, as Philips' do, each slice before the next. */
bool
AreNumberedInRuns(const Columns & columns)
{
  std::vector<std::pair<double, double>> slices;
  std::vector<std::pair<double, double>> volumes(columns.front().size(), { HUGE_VAL, -HUGE_VAL });
  for (const auto & column : columns)
  {
    slices.emplace_back(NumberOf(*column.front()), NumberOf(*column.back()));
    for (std::size_t n = 0; n < column.size(); ++n)
    {
      volumes[n] = { std::min(volumes[n].first, NumberOf(*column[n])),
                     std::max(volumes[n].second, NumberOf(*column[n])) };
    }
  }
  return AreApart(volumes) || AreApart(slices);
}

/** The b-value and the gradient, rounded. Empty if the frame has neither. */
std::vector<double>
WeightingOf(const Frame & frame)
{
  std::vector<double> numbers = frame.attributes.Numbers(tag::DiffusionBValue);
  for (const double component : frame.attributes.Numbers(tag::DiffusionGradient))
  {
    numbers.push_back(100 * component);
  }
  std::transform(numbers.begin(), numbers.end(), numbers.begin(), [](double x) { return std::round(x); });
  return numbers;
}

/** Gives every slice the first one's order of weightings. False if they do not all have the same ones. */
bool
MatchWeightings(Columns & columns)
{
  for (auto & column : columns)
  {
    for (auto place = column.begin(); place != column.end(); ++place)
    {
      const auto wanted = WeightingOf(*columns.front()[place - column.begin()]);
      const auto found = std::find_if(place, column.end(), [&](auto frame) { return WeightingOf(*frame) == wanted; });
      if (found == column.end())
      {
        return false;
      }
      std::rotate(place, found, found + 1);
    }
  }
  return true;
}

template <typename TProperty>
bool
Varies(const std::vector<Frame *> & column, const TProperty & property)
{
  return std::any_of(
    column.begin(), column.end(), [&](auto frame) { return property(*frame) != property(*column.front()); });
}

/** The order of the files and of their frames counts only if it is systematic, or if the weightings confirm it. */
bool
SortByNumbers(Columns & columns)
{
  if (!SortBy(NumberOf, columns))
  {
    return false;
  }
  const Frame & first = *columns.front().front();
  if (first.isInSequence)
  {
    return true;
  }
  if (Columns matched = columns; first.isPlaced && Varies(columns.front(), WeightingOf) && MatchWeightings(matched))
  {
    columns = matched;
    return true;
  }
  return first.isPlaced && AreNumberedInRuns(columns);
}

double
TimeStepOf(const std::string & path, const std::vector<Frame *> & column, const Feedback & feedback)
{
  for (const Key & key : TimeKeys())
  {
    if (Rises(column, key))
    {
      const auto   secondsOf = [&](std::size_t n) { return key(*column[n]).value_or(0) - key(*column[0]).value_or(0); };
      const double step = secondsOf(column.size() - 1) / static_cast<double>(column.size() - 1);
      constexpr double jitter = 0.1; // in steps
      for (std::size_t n = 1; n < column.size(); ++n)
      {
        if (std::abs(secondsOf(n) - step * static_cast<double>(n)) > jitter * step)
        {
          feedback.warning(
            "The frames of " + Quote(path) +
            " are unevenly spaced in time. The output keeps only their mean step; dcm2niix lists each time.");
          break;
        }
      }
      return step;
    }
  }
  const Attributes & attributes = column.front()->attributes;
  const double       step =
    attributes.Number(tag::TemporalResolution).value_or(attributes.Number(tag::RepetitionTime).value_or(0));
  return step > 0 ? step / 1e3 : 1;
}
} // namespace

void
OrderVolumes(const std::string & path, std::vector<Frame> & frames, Grid & grid, const Feedback & feedback)
{
  Columns columns(grid.box.size[2]);
  for (Frame & frame : frames)
  {
    columns[frame.slice].push_back(&frame);
  }
  if (frames.size() == columns.size())
  {
    return;
  }
  const auto refuse = [&](const char * reason) {
    RefuseFile(path,
               frames.front().isPlaced ? "several slices share a position" : "its images have no ImagePositionPatient",
               ", and ",
               reason,
               "; separate them, or convert the series with dcm2niix");
  };
  const std::vector<Frame *> & first = columns.front();
  if (std::any_of(columns.begin(), columns.end(), [&](const auto & column) { return column.size() != first.size(); }))
  {
    refuse("the volumes that they would form are incomplete");
  }
  if (Varies(first, [](const Frame & f) {
        return f.attributes.Text(tag::ImageType) + f.attributes.Text(tag::FrameType) +
               f.attributes.Text(tag::ComplexImageComponent);
      }))
  {
    refuse("they differ in ImageType, as magnitude and phase do");
  }
  const Key echo = [](const Frame & f) {
    return f.attributes.Number(tag::EffectiveEchoTime).value_or(f.attributes.Number(tag::EchoTime).value_or(0));
  };
  const bool       hasEchoes = Varies(first, echo);
  std::vector<Key> keys{ KeyOf(tag::TemporalPositionIndex), KeyOf(tag::TemporalPositionIdentifier) };
  if (frames.front().isPlaced || frames.front().isInSequence)
  {
    const std::vector<Key> times = TimeKeys();
    keys.insert(keys.end(), times.begin(), times.end());
    keys.push_back(KeyOf(tag::AcquisitionNumber));
  }
  const auto sorts = [&](const Key & key) { return SortBy(key, columns); };
  if (hasEchoes ? !sorts(echo) : std::none_of(keys.begin(), keys.end(), sorts) && !SortByNumbers(columns))
  {
    refuse("no one attribute orders them as time points or echoes");
  }
  for (const auto & column : columns)
  {
    for (std::size_t volume = 0; volume < column.size(); ++volume)
    {
      column[volume]->volume = static_cast<std::int64_t>(volume);
    }
  }
  grid.box.size[3] = static_cast<std::int64_t>(first.size());
  grid.spacing[3] = hasEchoes ? 1 : TimeStepOf(path, first, feedback);
  if (Varies(first, KeyOf(tag::DiffusionBValue)) ||
      Contains(first.front()->attributes.Text(tag::ImageType), "DIFFUSION"))
  {
    feedback.warning("The diffusion gradients and b-values of " + Quote(path) +
                     " are not read; convert it with dcm2niix to keep them.");
  }
}
} // namespace ginterp::io::dicom
