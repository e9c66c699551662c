#include "Fields.h"
#include "Overrides.h"
#include "PrivateMember.h"
#include "ginterp/detail/fit/SplineFit.h"
#include "ginterp/detail/itk/Executor.h"

#include "itkBSplineControlPointImageFilter.h"
#include "itkBSplineScatteredDataPointSetToImageFilter.h"
#include "itkDisplacementFieldToBSplineImageFilter.h"

namespace itk::detail::plugin
{
namespace
{
using ginterp::detail::InputBuffer;
using ginterp::detail::Spline;
using ginterp::detail::SplineSpace;

/** ITK's BSplineEpsilon, where it cannot be set. */
constexpr double DefaultRim = 1e-3;

template <unsigned int VDimension>
using Counts = FixedArray<unsigned int, VDimension>;

template <unsigned int VDimension>
SplineSpace
SpaceOf(const ImageBase<VDimension> & image,
        const Counts<VDimension> &    controlPoints,
        const Counts<VDimension> &    orders)
{
  SplineSpace space{ VDimension, {}, DefaultRim };
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    space.axes[axis] = { static_cast<std::int64_t>(image.GetLargestPossibleRegion().GetSize(axis)),
                         std::int64_t{ controlPoints[axis] } - orders[axis],
                         static_cast<int>(orders[axis]) };
  }
  return space;
}

/** The lattice as an image that lies where ITK puts it. */
template <typename TImage>
typename TImage::Pointer
LatticeImageOf(const Spline & spline, const TImage & domain)
{
  ginterp::detail::Grid   grid = GridOf(domain);
  ginterp::detail::Vector firstNode{};
  ginterp::detail::Vector spacing = grid.spacing;
  for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    const auto & own = spline.space.axes[axis];
    const double pixelsPerSpan = static_cast<double>(own.pixels - 1) / static_cast<double>(own.spans);
    firstNode[axis] = -0.5 * (own.degree - 1) * pixelsPerSpan;
    spacing[axis] *= pixelsPerSpan;
  }
  grid = { spline.space.NodeBox(), spacing, grid.IndexToPhysical()(firstNode), grid.direction };

  auto lattice = TImage::New();
  SetGrid(*lattice, grid);
  lattice->SetRegions(lattice->GetLargestPossibleRegion());
  lattice->Allocate();
  const auto & nodes = spline.lattice.GetBuffer();
  std::copy_n(static_cast<const double *>(nodes.data),
              nodes.box.Count() * nodes.channels,
              static_cast<ComponentOf<TImage> *>(BufferOf(*lattice).data));
  return lattice;
}

/** Gives the output the grid that its filter names, and memory. */
template <typename TFilter>
void
AllocateOnOwnGrid(TFilter & filter)
{
  auto & output = *filter.GetOutput();
  output.SetOrigin(filter.GetOrigin());
  output.SetSpacing(filter.GetSpacing());
  output.SetDirection(filter.GetDirection());
  output.SetRegions(filter.GetSize());
  output.Allocate();
}

/** A container of scalars or of fixed vectors, as one row. */
template <typename TContainer>
InputBuffer
RowOf(const TContainer & container)
{
  using Element = typename TContainer::Element;
  const auto & elements = container.CastToSTLConstContainer();
  const auto   dense = [&](auto zero, std::int64_t channels) {
    return InputBuffer::Dense(elements.data(),
                              ginterp::detail::ScalarTypeOf<decltype(zero)>(),
                              { {}, { static_cast<std::int64_t>(elements.size()), 1, 1, 1 } },
                              channels);
  };
  if constexpr (std::is_arithmetic_v<Element>)
  {
    return dense(Element{}, 1);
  }
  else
  {
    return dense(typename Element::ValueType{}, Element::Length);
  }
}

template <typename TImage>
using StockFitter =
  BSplineScatteredDataPointSetToImageFilter<PointSet<typename TImage::PixelType, TImage::ImageDimension>, TImage>;

template <typename TImage>
class FastFitter final : public StockFitter<TImage>
{
public:
  using Stock = StockFitter<TImage>;
  using Pointer = SmartPointer<FastFitter>;
  using ArrayType = typename Stock::ArrayType;

  itkFactorylessNewMacro(FastFitter);

  const ArrayType &
  GetCurrentNumberOfControlPoints() const override
  {
    return m_FinestControlPoints ? *m_FinestControlPoints : Stock::GetCurrentNumberOfControlPoints();
  }

private:
  using Weights = typename Stock::WeightsContainerType;

  bool
  HasWeights() const
  {
    return PrivateMemberOf<bool, Stock>(*this);
  }

  const Weights *
  GetWeights() const
  {
    return PrivateMemberOf<typename Weights::Pointer, Stock>(*this);
  }

  const char *
  FindObstacle()
  {
    const auto & points = *this->GetInput();
    const auto   count = points.GetNumberOfPoints();
    if (count == 0 || points.GetPointData() == nullptr || points.GetPointData()->Size() != count ||
        (this->HasWeights() && (this->GetWeights() == nullptr || this->GetWeights()->Size() != count)))
    {
      return "there are no points, or not one value and one weight for each";
    }
    const ArrayType & levels = this->GetNumberOfLevels();
    if (levels != ArrayType::Filled(levels[0]))
    {
      return "the axes have different numbers of levels";
    }
    // In these two cases, some versions of ITK fit another function than they describe. Their users get what they did.
    if (this->GetCloseDimension() != ArrayType::Filled(0))
    {
      return "an axis is closed";
    }
    const ArrayType & orders = this->GetSplineOrder();
    return levels[0] > 1 && orders != ArrayType::Filled(orders[0]) ? "it has several levels, and several orders" : "";
  }

  void
  Fit()
  {
    AllocateOnOwnGrid(*this);
    TImage &    output = *this->GetOutput();
    SplineSpace space = SpaceOf(output, this->GetNumberOfControlPoints(), this->GetSplineOrder());
    space.rim = this->GetBSplineEpsilon();

    // The points' coordinates run along the output's axes, whatever its direction.
    ginterp::detail::Grid upright = GridOf(output);
    upright.direction = ginterp::detail::IdentityMatrix;
    ginterp::detail::SplineData data;
    data.values = RowOf(*this->GetInput()->GetPointData());
    data.points = RowOf(*this->GetInput()->GetPoints());
    data.pointsToPixels = upright.IndexToPhysical().Inverse();
    if (this->HasWeights())
    {
      data.weights = RowOf(*this->GetWeights());
    }

    const auto   executor = MakeExecutor(*this).Part(this->GetGenerateOutputImage() ? 0.5 : 1);
    const Spline spline = FitSpline(space, static_cast<int>(this->GetNumberOfLevels()[0]), data, executor);
    if (this->GetGenerateOutputImage())
    {
      EvaluateSpline(spline.space, spline.lattice.GetBuffer().ReadOnly(), BufferOf(output), executor);
    }
    this->ProcessObject::SetNthOutput(1, LatticeImageOf(spline, output));
    ArrayType & finest = m_FinestControlPoints.emplace(this->GetSplineOrder());
    for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
    {
      finest[axis] += static_cast<unsigned int>(spline.space.axes[axis].spans);
    }
  }

  void
  GenerateData() override
  {
    m_FinestControlPoints.reset();
    if (!Replaces(typeid(Stock), this->FindObstacle(), [this] { this->Fit(); }))
    {
      Stock::GenerateData();
    }
  }

  std::optional<ArrayType> m_FinestControlPoints;
};

template <typename TImage>
class FastEvaluator final : public BSplineControlPointImageFilter<TImage, TImage>
{
public:
  using Stock = BSplineControlPointImageFilter<TImage, TImage>;
  using Pointer = SmartPointer<FastEvaluator>;

  itkFactorylessNewMacro(FastEvaluator);

private:
  void
  GenerateData() override
  {
    const TImage * lattice = this->GetInput();
    const auto     run = [&] {
      AllocateOnOwnGrid(*this);
      typename Stock::ArrayType controlPoints;
      for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
      {
        controlPoints[axis] = static_cast<unsigned int>(lattice->GetBufferedRegion().GetSize(axis));
      }
      EvaluateSpline(SpaceOf(*this->GetOutput(), controlPoints, this->GetSplineOrder()),
                     BufferOf(*lattice),
                     BufferOf(*this->GetOutput()),
                     MakeExecutor(*this));
    };
    const bool isOpen = this->GetCloseDimension() == Stock::ArrayType::Filled(0);
    if (!Replaces(typeid(Stock),
                  isOpen && IsWholeFromZero(lattice) ? "" : "the lattice is closed, or not whole from index 0 on",
                  run))
    {
      Stock::GenerateData();
    }
  }
};

/** The base class makes a list of the field's points, which takes longer than the fit. */
template <typename TField>
class FastFieldFitter final : public DisplacementFieldToBSplineImageFilter<TField>
{
public:
  using Stock = DisplacementFieldToBSplineImageFilter<TField>;
  using Pointer = SmartPointer<FastFieldFitter>;

  itkFactorylessNewMacro(FastFieldFitter);

private:
  using ArrayType = typename Stock::ArrayType;

  bool
  FitsFieldOnItsOwnGrid() const
  {
    const TField * field = this->GetInput();
    const auto *   confidence = this->GetConfidenceImage();
    if (!IsWholeFromZero(field) || this->GetPointSet() != nullptr || this->GetEstimateInverse() ||
        this->GetNumberOfFittingLevels() != ArrayType::Filled(1) ||
        (confidence != nullptr &&
         !(HasPixels(confidence) && confidence->GetBufferedRegion() == field->GetBufferedRegion())))
    {
      return false;
    }
    if (this->GetUseInputFieldToDefineTheBSplineDomain())
    {
      return field->GetRequestedRegion() == field->GetBufferedRegion();
    }
    return this->GetBSplineDomainOrigin() == field->GetOrigin() &&
           this->GetBSplineDomainSpacing() == field->GetSpacing() &&
           this->GetBSplineDomainSize() == field->GetBufferedRegion().GetSize() &&
           this->GetBSplineDomainDirection() == field->GetDirection();
  }

  void
  Fit()
  {
    const TField & field = *this->GetInput();
    if (this->GetUseInputFieldToDefineTheBSplineDomain())
    {
      // The base class remembers the domain too. The setter turns the switch off.
      this->SetBSplineDomainFromImage(&field);
      this->UseInputFieldToDefineTheBSplineDomainOn();
    }
    ginterp::detail::SplineData data;
    data.values = BufferOf(field);
    if (const auto * confidence = this->GetConfidenceImage())
    {
      data.weights = BufferOf(*confidence);
    }
    if (this->GetEnforceStationaryBoundary())
    {
      constexpr double itksBorderWeight = 1e10;
      data.borderWeight = itksBorderWeight;
    }

    const auto   executor = MakeExecutor(*this).Part(0.5);
    const auto   space = SpaceOf(field, this->GetNumberOfControlPoints(), ArrayType::Filled(this->GetSplineOrder()));
    const Spline spline = FitSpline(space, 1, data, executor);
    TField &     output = *this->GetOutput();
    output.CopyInformation(&field);
    output.SetRegions(field.GetBufferedRegion());
    output.Allocate();
    EvaluateSpline(space, spline.lattice.GetBuffer().ReadOnly(), BufferOf(output), executor);
    this->SetNthOutput(1, LatticeImageOf(spline, field));
  }

  void
  GenerateData() override
  {
    const char * obstacle =
      this->FitsFieldOnItsOwnGrid()
        ? ""
        : "it is not one level of a field on its own grid, so only the fit of its points is replaced";
    if (!Replaces(typeid(Stock), obstacle, [this] { this->Fit(); }))
    {
      Stock::GenerateData();
    }
  }
};

/** N4 and N3 fit these. */
template <unsigned int VDimension>
using BiasFieldOf = Image<Vector<float, 1>, VDimension>;

template <typename... TImages>
void
AddForSplines(Overrides & overrides)
{
  Add<FastFitter<TImages>..., FastEvaluator<TImages>...>(overrides);
}

template <typename... TFields>
void
AddForFields(Overrides & overrides)
{
  AddForSplines<TFields...>(overrides);
  Add<FastFieldFitter<TFields>...>(overrides);
}
} // namespace

#define GINTERP_UNLOCK_WEIGHTS(...) \
  template struct Unlock<&StockFitter<__VA_ARGS__>::m_UsePointWeights, &StockFitter<__VA_ARGS__>::m_PointWeights>

GINTERP_UNLOCK_WEIGHTS(BiasFieldOf<2>);
GINTERP_UNLOCK_WEIGHTS(BiasFieldOf<3>);
GINTERP_UNLOCK_WEIGHTS(FieldOf<float, 2>);
GINTERP_UNLOCK_WEIGHTS(FieldOf<float, 3>);
GINTERP_UNLOCK_WEIGHTS(FieldOf<double, 2>);
GINTERP_UNLOCK_WEIGHTS(FieldOf<double, 3>);

void
AddSplineFilters(Overrides & overrides)
{
  AddForSplines<BiasFieldOf<2>, BiasFieldOf<3>>(overrides);
  AddForFields<FieldOf<float, 2>, FieldOf<float, 3>, FieldOf<double, 2>, FieldOf<double, 3>>(overrides);
}
} // namespace itk::detail::plugin
