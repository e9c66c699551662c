// Slicer's .mrk.json.

#include "io/Damage.h"
#include "io/PlainText.h"
#include "io/points/PointFile.h"

#include <nlohmann/json.hpp>

#include <cmath>

namespace ginterp::io
{
namespace
{
using Json = nlohmann::ordered_json;

/** A point without a position keeps the numbers that it had, and Slicer shows it as not placed. */
void
SetPosition(Json & controlPoint, const detail::Vector & position)
{
  if (std::isfinite(position[0] + position[1] + position[2]))
  {
    controlPoint["position"] = { position[0], position[1], position[2] };
  }
  else if (controlPoint.value("positionStatus", "defined") == "defined")
  {
    controlPoint["positionStatus"] = "undefined";
  }
}

std::string
TextOf(const Json & document)
{
  return document.dump(4, ' ', false, Json::error_handler_t::replace) + "\n";
}

class Markups final : public PointFile
{
public:
  Markups(const std::string & path, const std::string & bytes)
    : m_Document(Json::parse(ToPlainText(bytes), RefuseDeepNesting))
  {
    for (const Json & markup : m_Document.at("markups"))
    {
      Check(path, markup);
      for (const Json & point : markup.value("controlPoints", Json::array()))
      {
        NamedPoint & named = points.emplace_back();
        named.label = point.value("label", "");
        named.place = Concatenate("point ", points.size());
        const bool isPlaced = point.value("positionStatus", "defined") == "defined";
        for (unsigned int axis = 0; axis < 3; ++axis)
        {
          named.position[axis] = isPlaced ? point.at("position").at(axis).get<double>() : NAN;
        }
      }
    }
    extras = { "Slicer's settings" };
  }

  std::string
  Format() const override
  {
    Json document = m_Document;
    auto next = points.begin();
    for (Json & markup : document.at("markups"))
    {
      if (markup.contains("controlPoints"))
      {
        for (Json & point : markup.at("controlPoints"))
        {
          SetPosition(point, (next++)->position);
        }
      }
    }
    return TextOf(document);
  }

private:
  /** Copying and writing a document recurse. */
  static bool
  RefuseDeepNesting(int depth, Json::parse_event_t /*event*/, Json & /*parsed*/)
  {
    RequireRange("The depth of a markups file", depth, 0, 100);
    return true;
  }

  void
  Check(const std::string & path, const Json & markup)
  {
    if (const std::string type = markup.value("type", ""); type == "Plane" || type == "ROI")
    {
      RefuseFile(path,
                 "a markup of the type ",
                 type,
                 " has a shape besides its points, which a warp does not keep; save the points as a list");
    }
    if (markup.contains("coordinateUnits") && markup.at("coordinateUnits") != "mm" &&
        markup.at("coordinateUnits").is_string())
    {
      RefuseFile(path, "its coordinateUnits are not mm, as those of transforms are; convert them");
    }
    const std::string system = markup.value("coordinateSystem", "LPS");
    if ((system != "LPS" && system != "RAS") || isRas == (system != "RAS"))
    {
      RefuseFile(path, "the coordinateSystem of its markups is not all LPS or all RAS; save it again");
    }
    isRas = system == "RAS";
  }

  Json m_Document;
};
} // namespace

std::unique_ptr<PointFile>
ParseMarkups(const std::string & path, const std::string & bytes)
{
  try
  {
    return std::make_unique<Markups>(path, bytes);
  }
  catch (const Json::exception & error)
  {
    const std::string reason = error.what();
    RefuseFile(path,
               "it holds no markups of Slicer (",
               Printable(reason.substr(reason.find("] ") + 2, 120)),
               "); save it again as .mrk.json");
  }
}

std::string
FormatMarkups(const std::vector<NamedPoint> & points, bool isRas)
{
  Json list = Json::array();
  for (const NamedPoint & point : points)
  {
    Json & added = list.emplace_back(Json{ { "id", std::to_string(list.size() + 1) }, { "label", point.label } });
    SetPosition(added, point.position);
  }
  const Json markup{ { "type", "Fiducial" }, { "coordinateSystem", isRas ? "RAS" : "LPS" }, { "controlPoints", list } };
  // Slicer knows the format by this name, and fetches nothing.
  return TextOf({ { "@schema",
                    "https://raw.githubusercontent.com/slicer/slicer/master/Modules/Loadable/Markups/Resources/Schema/"
                    "markups-schema-v1.0.0.json#" },
                  { "markups", Json::array({ markup }) } });
}
} // namespace ginterp::io
