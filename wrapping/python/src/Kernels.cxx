#include "Bindings.h"
#include "Translation.h"
#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelDesign.h"
#include "ginterp/KernelFamilies.h"
#include "ginterp/KernelFile.h"
#include "ginterp/OptimizedKernel.h"
#include "kernels/KernelData.h"
#include "kernels/file/KernelFormat.h"

#include <nanobind/stl/complex.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include <algorithm>

namespace ginterp::python
{
namespace
{
using namespace nb::literals;
using RealArray = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using ClassTuple = std::tuple<int, int, int, int>;

bool
IsAnything(PyObject *)
{
  return true;
}

// Any object passes for one of these. They only name its type in the signatures, from which the stub is generated.
class KernelLike : public nb::object
{
  NB_OBJECT_DEFAULT(KernelLike, object, "ginterp._core.Kernel | str | os.PathLike[str]", IsAnything)
};
class PathLike : public nb::object
{
  NB_OBJECT_DEFAULT(PathLike, object, "str | os.PathLike[str]", IsAnything)
};
class ArrayLike : public nb::object
{
  NB_OBJECT_DEFAULT(ArrayLike, object, "numpy.typing.ArrayLike", IsAnything)
};
class AnyArray : public nb::object
{
  NB_OBJECT_DEFAULT(AnyArray, object, "numpy.typing.NDArray[typing.Any]", IsAnything)
};
class RealResults : public nb::object
{
  NB_OBJECT_DEFAULT(RealResults, object, "numpy.typing.NDArray[numpy.float64]", IsAnything)
};
class ComplexResults : public nb::object
{
  NB_OBJECT_DEFAULT(ComplexResults, object, "numpy.typing.NDArray[numpy.complex128]", IsAnything)
};

KernelClass
ClassOf(const ClassTuple & tuple)
{
  return std::apply([](auto... numbers) { return KernelClass{ numbers... }; }, tuple);
}

Symmetry
SymmetryOf(bool symmetric)
{
  return symmetric ? Symmetry::Symmetric : Symmetry::Any;
}

TrainingData
TrainingDataOf(nb::handle source)
{
  if (nb::hasattr(source, "mask"))
  {
    SleepIfPythonExits([&] { nb::module_::import_("ginterp._arrays").attr("unmasked")(source); });
  }
  RealArray array;
  if (!nb::try_cast(source, array))
  {
    throw nb::type_error("The samples must be a NumPy array of numbers.");
  }
  TrainingData data{ { array.data(), array.data() + array.size() }, {} };
  for (std::size_t axis = array.ndim(); axis-- > 0;)
  {
    data.size.push_back(array.shape(axis));
  }
  return data;
}

std::string
PathOf(nb::handle path)
{
  PyObject * encoded = nullptr;
  if (PyUnicode_FSConverter(path.ptr(), &encoded) == 0)
  {
    throw nb::python_error();
  }
  const auto bytes = nb::steal<nb::bytes>(encoded);
  return { bytes.c_str(), bytes.size() };
}

/** A Kernel, a name or a path. An implicit conversion would swallow the Error for an unknown name. */
Kernel
KernelOf(nb::handle kernel)
{
  return nb::isinstance<Kernel>(kernel) ? nb::cast<Kernel>(kernel) : KernelFromNameOrFile(PathOf(kernel));
}

/** Applies `function`, from a list of reals to a list of results, to a number or to an array of any shape. */
template <typename TFunction>
auto
OnArray(nb::handle values, const TFunction & function)
{
  const auto       numpy = nb::module_::import_("numpy");
  const nb::object array = numpy.attr("asarray")(values, "float64");
  const auto       results = function(nb::cast<Reals>(array.attr("ravel")().attr("tolist")()));
  const nb::object shaped = numpy.attr("reshape")(results, array.attr("shape"))[nb::tuple()];
  constexpr bool   isReal = std::is_same_v<decltype(results), const Reals>;
  return nb::borrow<std::conditional_t<isReal, RealResults, ComplexResults>>(shaped);
}

template <typename TFunction>
auto
OnEach(nb::handle values, const TFunction & function)
{
  return OnArray(values, [&](const Reals & list) {
    std::vector<decltype(function(0.0))> results(list.size());
    std::transform(list.begin(), list.end(), results.begin(), function);
    return results;
  });
}

/** Equal kernels hash alike. A kernel that stands for several has no values of its own, so its members' count. */
Py_hash_t
HashOf(const Kernel & kernel)
{
  if (detail::KindOf(kernel) == detail::KernelKind::Single)
  {
    constexpr double betweenKnots = 0.25;
    return nb::hash(nb::float_(kernel.Evaluate(betweenKnots)));
  }
  nb::list hashes;
  for (const Kernel & member : detail::KernelAccess::Data(kernel).members)
  {
    hashes.append(HashOf(member));
  }
  return nb::hash(nb::tuple(hashes));
}

void
BindKernel(nb::module_ & module)
{
  using State = std::tuple<Kernel::Pieces, std::string, bool>;
  nb::class_<Kernel>(
    module, "Kernel", "An immutable piecewise-polynomial kernel, with the prefilter that follows from it.")
    .def(
      "__init__",
      [](Kernel * self, const KernelLike & name) { new (self) Kernel(KernelOf(name)); },
      "name"_a = "omoms3",
      "The kernel of the catalogue with this name, or else the one in this kernel file.")
    .def_static("from_pieces",
                &Kernel::FromPieces,
                "pieces"_a,
                "name"_a = "custom",
                "phi(j + t - W/2) = sum(pieces[j][i] * t**i), for 0 < t < 1 and W = len(pieces).")
    .def_static("names", &Kernel::GetNames, "The names in the catalogue.")
    .def_prop_ro("name", &Kernel::GetName)
    .def_prop_ro("pieces", &Kernel::GetPieces)
    .def_prop_ro("degree", &Kernel::GetDegree)
    .def_prop_ro("support", &Kernel::GetSupport, "The number of taps per axis.")
    .def_prop_ro("regularity", &Kernel::GetRegularity, "The number of continuous derivatives; -1 if it jumps.")
    .def_prop_ro("order", &Kernel::GetOrder, "Polynomials of lower degree are reproduced.")
    .def_prop_ro("symmetric", &Kernel::IsSymmetric)
    .def_prop_ro("interpolating", &Kernel::IsInterpolating, "Whether it needs no prefilter.")
    .def_prop_ro("poles", &Kernel::GetPoles, "The poles of the prefilter, largest first.")
    .def(
      "__call__",
      [](const Kernel & self, const ArrayLike & x, int derivative) {
        return OnEach(x, [&](double at) { return self.Evaluate(at, derivative); });
      },
      "x"_a,
      "derivative"_a = 0)
    .def(
      "write",
      [](const Kernel & self, const PathLike & path) { WriteKernelFile(self, PathOf(path)); },
      "path"_a,
      "Writes a kernel file, which the command line and the C++ classes read too.")
    .def("__eq__", &Kernel::operator==, nb::is_operator(), nb::sig("def __eq__(self, other: object, /) -> bool"))
    .def("__hash__", &HashOf)
    .def("__repr__", [](const Kernel & self) { return nb::str("Kernel({!r})").format(self.GetName()); })
    // A kernel that stands for several has no pieces. The text then holds its name, or its kernel file.
    .def("__getstate__",
         [](const Kernel & self) {
           const detail::KernelKind kind = detail::KindOf(self);
           return State(kind == detail::KernelKind::Single ? self.GetPieces() : Kernel::Pieces(),
                        kind == detail::KernelKind::ByAxis ? detail::FormatKernel(self) : self.GetName(),
                        detail::PicksNearestSample(self));
         })
    .def("__setstate__", [](Kernel & self, const State & state) {
      const auto & [pieces, text, nearest] = state;
      if (pieces.empty())
      {
        new (&self)
          Kernel(detail::IsKernelName(text) ? Kernel::FromName(text) : std::get<Kernel>(detail::ParseKernel(text)));
        return;
      }
      new (&self) Kernel(nearest ? detail::MakeNearestKernel(text) : Kernel::FromPieces(pieces, text));
    });
}

void
BindFamilies(nb::module_ & module)
{
  module.def("bspline", &MakeBSpline, "degree"_a, "The smoothest MOMS.");
  module.def("omoms", &MakeOMOMS, "degree"_a, "The MOMS with the smallest asymptotic error.");
  module.def("somoms", &MakeSOMOMS, "degree"_a, "The best MOMS with a continuous derivative.");
  module.def("imoms", &MakeIMOMS, "degree"_a, "The MOMS that needs no prefilter.");
  module.def("moms", &MakeMOMS, "degree"_a, "weights"_a, "The sum of weights[n] times the B-spline's n-th derivative.");
  module.def("best_moms", &MakeBestMOMS, "order"_a, "regularity"_a, "The best MOMS that is at least this regular.");
  module.def("keys", &MakeKeys, "a"_a = -0.5, "Cubic convolution, with slope a at 1.");
  module.def("www", &MakeWWW, "width"_a, "The smoothest interpolating kernel of this degree and support.");
  module.def("lanczos", &MakeLanczos, "radius"_a, "Lanczos's kernel, normalised so that a constant stays constant.");
  module.def(
    "count_parameters",
    [](const ClassTuple & kernelClass) { return CountParameters(ClassOf(kernelClass)); },
    "kernel_class"_a,
    "The dimension of the class (degree, support, regularity, order).");
  module.def(
    "basis",
    [](const ClassTuple & kernelClass, bool symmetric) {
      return KernelBasis(ClassOf(kernelClass), SymmetryOf(symmetric)).GetFunctions();
    },
    "kernel_class"_a,
    "symmetric"_a = false,
    "Functions whose combinations are exactly the kernels of the class.");
  module.def(
    "combine",
    [](const ClassTuple & kernelClass, const Reals & weights, bool symmetric) {
      return KernelBasis(ClassOf(kernelClass), SymmetryOf(symmetric)).Combine(weights);
    },
    "kernel_class"_a,
    "weights"_a,
    "symmetric"_a = false,
    "The kernel with these weights in the basis of the class.");
}

void
BindAnalysis(nb::module_ & module)
{
  const auto curve = [&](const char * name, auto function, const char * argument, const char * doc) {
    const auto onEach = [function](const KernelLike & named, const ArrayLike & values) {
      return OnEach(values, [&, kernel = KernelOf(named)](double x) { return function(kernel, x); });
    };
    module.def(name, onEach, "kernel"_a, nb::arg(argument), doc);
  };
  curve("frequency_response", &FrequencyResponse, "omega", "The kernel's Fourier transform; Nyquist is at pi.");
  curve("cardinal_response", &CardinalResponse, "omega", "The response of prefilter and kernel together.");
  curve("interpolation_error", &InterpolationError, "omega", "The mean squared error on a sinusoid of unit power.");
  curve("least_squares_error", &LeastSquaresError, "omega", "The same for the least-squares fit.");
  curve("noise_gain",
        static_cast<double (*)(const Kernel &, double)>(&NoiseGain),
        "offset",
        "The deviation of interpolated unit white noise, this far past a sample.");

  const auto shape = [&](const char * name, Reals (*function)(const Kernel &, const Reals &), const char * doc) {
    const auto onArray = [function](const KernelLike & named, const ArrayLike & values) {
      return OnArray(values, [&](const Reals & x) { return function(KernelOf(named), x); });
    };
    module.def(name, onArray, "kernel"_a, "x"_a, doc);
  };
  shape("cardinal_function", &CardinalFunction, "The interpolant of a unit impulse.");
  shape("dual_function", &DualFunction, "The function to sample with for the least-squares fit.");

  const auto figure = [&](const char * name, double (*function)(const Kernel &), const char * doc) {
    module.def(
      name, [function](const KernelLike & kernel) { return function(KernelOf(kernel)); }, "kernel"_a, doc);
  };
  figure("peak_gain", &PeakGain, "The largest cardinal response. What exceeds 1 compounds.");
  figure("interpolation_constant", &InterpolationConstant, "The error tends to it times omega**order.");
  figure("least_squares_constant", &LeastSquaresConstant, "The same for the least-squares fit.");
  figure("sampling_gain", &SamplingGain, "How much coarser than the B-spline of its order it may sample.");
  module.def(
    "predicted_error",
    [](const KernelLike & kernel, const Spectrum & spectrum) { return PredictedError(KernelOf(kernel), spectrum); },
    "kernel"_a,
    "spectrum"_a,
    "The mean squared error, as a share of the signal's power.");
}

void
BindSpectrum(nb::module_ & module)
{
  using Lines = std::vector<std::pair<double, double>>;
  nb::class_<Spectrum>(module, "Spectrum", "How a signal's power is spread over the frequencies from 0 to pi.")
    .def(
      "__init__",
      [](Spectrum * self, const Lines & pairs) {
        std::vector<Spectrum::Line> lines(pairs.size());
        std::transform(pairs.begin(), pairs.end(), lines.begin(), [](const auto & pair) {
          return Spectrum::Line{ pair.first, pair.second };
        });
        new (self) Spectrum(std::move(lines));
      },
      "lines"_a,
      "From pairs of a frequency and a power.")
    .def_static("from_band", &Spectrum::FromBand, "band"_a, "Flat from 0 to band * pi.")
    .def_static("from_power_law", &Spectrum::FromPowerLaw, "exponent"_a, "band"_a = 1.0, "Photographs have 2.")
    .def_static(
      "from_samples",
      [](const AnyArray & samples) {
        const TrainingData data = TrainingDataOf(samples);
        const WithoutGil   released;
        return Spectrum::FromSamples(data);
      },
      "samples"_a,
      "The mean spectrum along the axes of a NumPy array.");
}

void
BindDesign(nb::module_ & module)
{
  module.def(
    "design",
    [](const ClassTuple &    kernelClass,
       const Spectrum &      spectrum,
       std::optional<double> maximumGain,
       double                maximumPrefilterGain,
       bool                  interpolating,
       const std::string &   name) {
      return DesignKernel(ClassOf(kernelClass), spectrum, { maximumGain, maximumPrefilterGain, interpolating, name });
    },
    "kernel_class"_a,
    "spectrum"_a,
    nb::kw_only(),
    "maximum_gain"_a = nb::none(),
    "maximum_prefilter_gain"_a = DesignOptions{}.maximumPrefilterGain,
    "interpolating"_a = false,
    "name"_a = DesignOptions{}.name,
    nb::call_guard<WithoutGil>(),
    "The symmetric kernel of the class (degree, support, regularity, order) with the least predicted error.");

  const auto withOptions = [&](const char * name, auto function, const char * doc, auto... arguments) {
    const OptimizedKernelOptions defaults;
    module.def(name,
               function,
               arguments...,
               nb::kw_only(),
               "support"_a = defaults.support,
               "samples"_a = defaults.samples,
               "order"_a = defaults.order,
               doc);
  };
  withOptions(
    "optimize_for_sinc",
    [](int support, const Reals & samples, int order) {
      const WithoutGil released;
      return OptimizeForSinc({ support, samples, order });
    },
    "The kernel whose cardinal function is nearest to sinc.");
  withOptions(
    "optimize_for_filter",
    [](const std::function<double(double)> & target, int support, const Reals & samples, int order) {
      const auto guarded = [&target](double x) {
        double value{};
        SleepIfPythonExits([&] { value = target(x); });
        return value;
      };
      return OptimizeForFilter(guarded, { support, samples, order });
    },
    "The kernel whose cardinal function is nearest to the target, which is 1 at 0 and 0 at the other integers.",
    "target"_a);
  withOptions(
    "optimize_for_signal",
    [](const AnyArray & data, double factor, int support, const Reals & samples, int order) {
      const TrainingData training = TrainingDataOf(data);
      const WithoutGil   released;
      return OptimizeForSignal(training, factor, { support, samples, order });
    },
    "The kernel that best restores an array like this from every factor-th sample.",
    "data"_a,
    "factor"_a);
}
} // namespace

void
BindKernels(nb::module_ & module)
{
  BindKernel(module);
  BindSpectrum(module);
  BindFamilies(module);
  BindAnalysis(module);
  BindDesign(module);
}
} // namespace ginterp::python
