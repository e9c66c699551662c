#include "benchmark/Resamplers.h"

#include "itkEuler2DTransform.h"

namespace ginterp::bench
{
namespace
{
void
AddBrain()
{
  for (const std::string method : { "nearest",
                                    "linear",
                                    "keys",
                                    "bspline3",
                                    "omoms3",
                                    "wideband4",
                                    "omoms5",
                                    "wideband6",
                                    "stock-omoms3",
                                    "itk-nearest",
                                    "itk-linear",
                                    "itk-bspline3",
                                    "itk-bspline5" })
  {
    const auto prepare = [method] { return Resampling(method, Brain(), Rotation(*Brain())); };
    AddTiming("rigid/" + method, prepare);
    if (method == "omoms3" || method == "itk-bspline3")
    {
      AddTiming("rigid-2-threads/" + method, prepare, 2);
    }
  }
  AddRatio("rigid/omoms3", "rigid/itk-bspline3", 60);
  AddRatio("rigid-2-threads/omoms3", "rigid-2-threads/itk-bspline3", 12);
  AddRatio("rigid-2-threads/omoms3", "rigid/omoms3", 1.8);
  AddRatio("rigid/wideband4", "rigid/itk-linear", 2);
  AddRatio("rigid/omoms5", "rigid/itk-bspline5", 25);
  AddRatio("rigid/stock-omoms3", "rigid/itk-bspline3", 6);
  AddRatio("rigid/nearest", "rigid/itk-nearest");
  for (const std::string peer : { "simpleitk-linear", "simpleitk-bspline3", "scipy-bspline3" })
  {
    AddPythonTiming("rigid/" + peer, "GINTERP_PYPI_PYTHON", "peers.py");
    AddRatio(peer == "simpleitk-linear" ? "rigid/wideband4" : "rigid/omoms3", "rigid/" + peer);
  }
}

void
AddLargeVolume()
{
  constexpr double                                    quarter = itk::Math::pi_over_2;
  const std::pair<std::string, std::array<double, 3>> turns[]{ { "int16/", { 0.1, 0.15, 0.2 } },
                                                               { "int16-45deg/", { 0.1, 0.15, quarter / 2 } },
                                                               { "int16-90deg/", { 0.1, 0.15, quarter } } };
  for (const auto & [name, angles] : turns)
  {
    const auto prepare = [turn = angles](const std::string & method) {
      static const ShortVolume::Pointer volume = EnlargedBrain(300);
      return Resampling<ShortVolume>(method, volume, Rotation(*volume, turn[0], turn[1], turn[2]));
    };
    AddTiming(name + "omoms3", [prepare] { return prepare("omoms3"); });
    AddSlowTiming(name + "itk-bspline3", [prepare] { return prepare("itk-bspline3"); });
    AddRatio(name + "omoms3", name + "itk-bspline3", 25);
  }
}

void
AddPicture()
{
  for (const std::string method : { "linear", "omoms3", "wideband4", "wideband6", "itk-linear", "itk-bspline3" })
  {
    AddTiming("rotate2d/" + method, [method] {
      const auto rotation = itk::Euler2DTransform<double>::New();
      rotation->SetCenter(itk::Point<double, 2>(1023.5));
      rotation->SetAngle(0.2);
      return Resampling(method, EnlargedSlice(), rotation.GetPointer());
    });
  }
  AddPythonTiming("rotate2d/opencv-debian", "GINTERP_DEBIAN_PYTHON", "peers.py");
  AddPythonTiming("rotate2d/opencv-pypi", "GINTERP_PYPI_PYTHON", "peers.py");
  AddRatio("rotate2d/omoms3", "rotate2d/opencv-debian", 2);
  AddRatio("rotate2d/omoms3", "rotate2d/opencv-pypi");
  AddRatio("rotate2d/omoms3", "rotate2d/itk-bspline3");
  AddRatio("rotate2d/omoms3", "rotate2d/itk-linear");
}

[[maybe_unused]] const bool RigidRegistered = (AddBrain(), AddLargeVolume(), AddPicture(), true);
} // namespace
} // namespace ginterp::bench
