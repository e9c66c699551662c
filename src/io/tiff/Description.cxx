// The descriptions in which ImageJ and OME say what a TIFF's pages are.

#include "io/Damage.h"
#include "io/PlainText.h"
#include "io/tiff/Tiff.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace ginterp::io
{
namespace
{
/** The keys of ImageJ's description, or the attributes of an XML element. */
struct Settings
{
  const std::string &                path;
  std::map<std::string, std::string> values;

  std::string
  Text(const std::string & key, const std::string & otherwise = "") const
  {
    return values.count(key) != 0 ? values.at(key) : otherwise;
  }

  double
  Number(const std::string & key, double otherwise) const
  {
    const double number = values.count(key) != 0 ? ParseNumber(values.at(key)).value_or(NAN) : otherwise;
    if (!std::isfinite(number))
    {
      RefuseFile(path, "its description's ", key, " is no finite number; correct it");
    }
    return number;
  }

  std::int64_t
  Count(const std::string & key, std::int64_t otherwise = 1) const
  {
    return std::llround(std::clamp(Number(key, static_cast<double>(otherwise)), 0.0, 1e9));
  }

  /** In millimetres. Nothing if the unit says that there is no calibration. */
  std::optional<double>
  Length(const std::string & key, const std::string & otherwise) const
  {
    const std::string unit = Text(key, otherwise);
    if (!MillimetresIn(unit) && !unit.empty() && unit.rfind("pixel", 0) != 0 && unit != "reference frame")
    {
      RefuseFile(
        path, "its description's ", key, " is ", Quote(unit), ", which is no known length; use nm, micron or mm");
    }
    return MillimetresIn(unit);
  }

  /** In seconds. */
  double
  Duration(const std::string & key) const
  {
    static const std::map<std::string, double> units{
      { "us", 1e-6 },  { "\xc2\xb5s", 1e-6 }, { "ms", 1e-3 }, { "msec", 1e-3 }, { "s", 1 },      { "sec", 1 },
      { "second", 1 }, { "seconds", 1 },      { "min", 60 },  { "h", 3600 },    { "hour", 3600 }
    };
    const std::string unit = Text(key, "s");
    if (units.count(unit) == 0)
    {
      RefuseFile(path, "its description's ", key, " is ", Quote(unit), ", which is no known time; use ms, s, min or h");
    }
    return units.at(unit);
  }
};

/** `order` has the letters Z, T and C, the fastest first. */
void
SetPageOrder(const std::string & path, const std::string & order, TiffLayout & layout)
{
  const std::string letters = "ZTC";
  const auto [z, t, c] = layout.counts;
  if (!std::is_permutation(order.begin(), order.end(), letters.begin(), letters.end()) ||
      static_cast<double>(z) * static_cast<double>(t) * static_cast<double>(c) != static_cast<double>(layout.pages))
  {
    RefuseFile(path,
               "its description lists ",
               z,
               " slices, ",
               t,
               " frames and ",
               c,
               " channels, but it has ",
               layout.pages,
               " pages; it may be one of several files. Export the whole image as one OME-TIFF, or as NRRD");
  }
  // An axis's stride is the product of the counts of the faster axes.
  for (std::size_t axis = 0; axis < layout.strides.size(); ++axis)
  {
    layout.strides[axis] = 1;
    for (std::size_t other = 0; other < layout.counts.size(); ++other)
    {
      if (order.find(letters[other]) < order.find(letters[axis]))
      {
        layout.strides[axis] *= layout.counts[other];
      }
    }
  }
}

bool
IsOfImageJ(const std::string & text)
{
  return text.rfind("ImageJ=", 0) == 0 || text.rfind("SCIFIO=", 0) == 0;
}

bool
IsOfOme(const std::string & text)
{
  return Contains(text, "<OME") || Contains(text, ":OME ");
}

/** The array's shape, if Python's tifffile has written the description. */
std::vector<double>
ShapeIn(const std::string & text)
{
  const std::string   start = "{\"shape\": [";
  std::vector<double> shape;
  if (text.rfind(start, 0) == 0)
  {
    for (const std::string & size : WordsOf(text.substr(start.size(), text.find(']') - start.size()), ","))
    {
      shape.push_back(ParseNumber(size).value_or(1));
    }
  }
  return shape;
}

std::map<std::string, std::string>
KeysOfImageJ(const std::string & text)
{
  std::map<std::string, std::string> keys;
  for (const auto & line : Split(text, '\n'))
  {
    keys[line.substr(0, line.find('='))] = Trim(line.substr(line.find('=') + 1));
  }
  return keys;
}

void
ReadImageJ(const std::string &           path,
           const std::string &           text,
           const std::array<double, 2> & resolution,
           TiffLayout &                  layout)
{
  const Settings keys{ path, KeysOfImageJ(text) };
  layout.counts = { keys.Count("slices"), keys.Count("frames"), keys.Count("channels") };
  if (layout.counts == decltype(layout.counts){ 1, 1, 1 })
  {
    layout.counts[0] = keys.Count("images", layout.pages);
  }
  else if (layout.samples > 1 && layout.counts[2] == layout.samples &&
           layout.counts[0] * layout.counts[1] == layout.pages)
  {
    layout.counts[2] = 1;
  }
  SetPageOrder(path, "CZT", layout);

  const std::string unit = keys.Text("unit");
  const std::array  units{ keys.Length("unit", ""), keys.Length("yunit", unit), keys.Length("zunit", unit) };
  const std::array  steps{ 1 / resolution[0], 1 / resolution[1], keys.Number("spacing", 1) };
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (units[axis] || axis == 2)
    {
      layout.spacing[axis] = steps[axis] * units[axis].value_or(1);
    }
    layout.origin[axis] -= keys.Number("xyz"[axis] + std::string("origin"), 0) * layout.spacing[axis]; // in pixels
  }
  const double step = keys.Number("finterval", 0) * keys.Duration("tunit");
  layout.spacing[3] = step > 0 ? step : 1;
  layout.isCalibrated = units[0] || layout.spacing[2] != 1;
  if (keys.values.count("cf") != 0)
  {
    if (keys.Count("cf") != 0)
    {
      RefuseFile(path, "its ImageJ calibration function (cf) is not a straight line; convert it to 32-bit in ImageJ");
    }
    layout.intercept = keys.Number("c0", 0);
    layout.slope = keys.Number("c1", 1);
  }
}

/** The attributes of each element that has this name, in any namespace. */
std::vector<Settings>
ElementsOf(const std::string & path, const std::string & xml, const std::string & name)
{
  std::vector<Settings> elements;
  for (const auto & element : Split(xml, '<'))
  {
    const std::string tag = element.substr(0, element.find_first_of(" \t\r\n/>"));
    if (tag != name && !EndsWith(tag, ":" + name))
    {
      continue;
    }
    elements.push_back({ path, {} });
    std::size_t at = tag.size();
    while (true)
    {
      const std::size_t open = element.find_first_of("\"'>", at);
      if (open == std::string::npos || element[open] == '>')
      {
        break;
      }
      const auto close = std::min(element.find(element[open], open + 1), element.size());
      elements.back().values[Join(WordsOf(element.substr(at, open - at), "="), "")] =
        element.substr(open + 1, close - open - 1);
      at = close + 1;
    }
  }
  return elements;
}

void
ReadOme(const std::string & path, const std::string & xml, TiffLayout & layout)
{
  const auto images = ElementsOf(path, xml, "Pixels");
  if (images.size() != 1)
  {
    RefuseFile(
      path, "its OME description has ", images.size(), " Pixels elements; export one image, with its metadata");
  }
  const Settings & pixels = images.front();
  layout.counts = { pixels.Count("SizeZ"),
                    pixels.Count("SizeT"),
                    std::max<std::int64_t>(pixels.Count("SizeC") / std::max<std::int64_t>(layout.samples, 1), 1) };
  SetPageOrder(path, Join(WordsOf(pixels.Text("DimensionOrder", "ZTC"), "XY"), ""), layout);
  for (const Settings & part : ElementsOf(path, xml, "TiffData"))
  {
    const auto & [z, t, c] = layout.strides;
    if (part.Count("IFD", 0) != part.Count("FirstZ", 0) * z + part.Count("FirstT", 0) * t + part.Count("FirstC", 0) * c)
    {
      RefuseFile(
        path, "its OME TiffData puts the pages in another order than its DimensionOrder; save it again with bfconvert");
    }
  }
  const auto planes = ElementsOf(path, xml, "Plane");
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const std::string letter(1, "XYZ"[axis]);
    if (const double size = pixels.Number("PhysicalSize" + letter, 0); size != 0)
    {
      layout.spacing[axis] = size * pixels.Length("PhysicalSize" + letter + "Unit", "um").value_or(1);
      layout.isCalibrated = true;
    }
    if (!planes.empty() && planes.front().Count("TheZ", 0) == 0)
    {
      layout.origin[axis] = planes.front().Number("Position" + letter, 0) *
                            planes.front().Length("Position" + letter + "Unit", "").value_or(0);
    }
  }
  const double step = pixels.Number("TimeIncrement", 0) * pixels.Duration("TimeIncrementUnit");
  layout.spacing[3] = step > 0 ? step : 1;
}
} // namespace

bool
DescribesData(const std::string & text)
{
  return IsOfImageJ(text) || IsOfOme(text) || !ShapeIn(text).empty();
}

double
PagesClaimedBy(const std::string & text, double scalarsPerPage)
{
  if (IsOfImageJ(text))
  {
    return ParseNumber(KeysOfImageJ(text)["images"]).value_or(1);
  }
  const std::vector<double> shape = ShapeIn(text);
  return Contains(text, "\"truncated\": true")
           ? std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies<>()) / scalarsPerPage
           : 1;
}

void
ReadTiffDescription(const std::string &           path,
                    const std::string &           text,
                    const std::array<double, 2> & resolution,
                    TiffLayout &                  layout,
                    const Feedback &              feedback)
{
  const std::vector<double> shape = ShapeIn(text);
  if (IsOfImageJ(text))
  {
    ReadImageJ(path, text, resolution, layout);
  }
  else if (IsOfOme(text))
  {
    ReadOme(path, text, layout);
  }
  else if (std::count_if(shape.begin(), shape.end(), [](double size) { return size > 1; }) >
           (layout.samples > 1 ? 4 : 3))
  {
    feedback.warning("The description of " + Quote(path) +
                     " gives a shape of more than three axes, but not their meaning, so all pages count as slices; "
                     "save it as OME-TIFF.");
  }
}
} // namespace ginterp::io
