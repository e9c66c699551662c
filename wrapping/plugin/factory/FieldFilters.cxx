#include "Fields.h"
#include "Overrides.h"
#include "PrivateMember.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "ginterp/detail/fields/FieldFilters.h"
#include "ginterp/detail/itk/Executor.h"


#include "itkComposeDisplacementFieldsImageFilter.h"
#include "itkInvertDisplacementFieldImageFilter.h"
#include "itkVectorNeighborhoodOperatorImageFilter.h"

namespace itk::detail::plugin
{
namespace
{
template <typename TField>
ginterp::detail::PointMap
MapOfField(const TField & field)
{
  return DisplacementFieldMap(BufferOf(field), GridOf(field), nullptr, ginterp::detail::Rules::ItkExactly);
}

template <typename TField>
class FastComposer final : public ComposeDisplacementFieldsImageFilter<TField>
{
public:
  using Stock = ComposeDisplacementFieldsImageFilter<TField>;
  using Pointer = SmartPointer<FastComposer>;

  itkFactorylessNewMacro(FastComposer);

private:
  void
  GenerateData() override
  {
    using Linear = VectorLinearInterpolateImageFunction<TField, typename Stock::RealType>;
    const auto *   linear = this->GetInterpolator() != nullptr ? AsExactly<Linear>(*this->GetInterpolator()) : nullptr;
    const TField * second = linear != nullptr ? linear->GetInputImage() : nullptr;
    const TField & first = *this->GetWarpingField();
    const char *   obstacle =
      HasPixels(second) ? UnlessWhole(first, *this->GetOutput()) : "it has no linear interpolator with a field";
    if (!Replaces(typeid(Stock), obstacle, [&] {
          this->AllocateOutputs();
          ComposeFields(
            BufferOf(first), GridOf(first), MapOfField(*second), BufferOf(*this->GetOutput()), MakeExecutor(*this));
        }))
    {
      Stock::GenerateData();
    }
  }
};

template <typename TField>
class FastInverter final : public InvertDisplacementFieldImageFilter<TField>
{
public:
  using Stock = InvertDisplacementFieldImageFilter<TField>;
  using Pointer = SmartPointer<FastInverter>;
  using Real = typename Stock::RealType;

  itkFactorylessNewMacro(FastInverter);

  Real
  GetMaxErrorNorm() const override
  {
    return m_Error ? static_cast<Real>(m_Error->largest) : Stock::GetMaxErrorNorm();
  }

  Real
  GetMeanErrorNorm() const override
  {
    return m_Error ? static_cast<Real>(m_Error->mean) : Stock::GetMeanErrorNorm();
  }

private:
  void
  GenerateData() override
  {
    const TField & field = *this->GetInput();
    const TField * estimate = this->GetInverseFieldInitialEstimate();
    TField &       inverse = *this->GetOutput();
    const char *   obstacle = UnlessWhole(field, inverse);
    if (*obstacle == '\0')
    {
      obstacle = field.GetBufferedRegion().GetIndex() != typename TField::IndexType{}
                   ? "the field's indices do not start at 0"
                   : UnlessWhole(estimate != nullptr ? *estimate : field, inverse);
    }
    m_Error.reset();
    const auto run = [&] {
      this->AllocateOutputs();
      if (estimate != nullptr)
      {
        std::copy_n(
          estimate->GetBufferPointer(), inverse.GetBufferedRegion().GetNumberOfPixels(), inverse.GetBufferPointer());
      }
      else
      {
        inverse.FillBuffer(typename TField::PixelType{});
      }
      const ginterp::detail::FieldInversion job{ GridOf(field),
                                                 MapOfField(field),
                                                 this->GetMaximumNumberOfIterations(),
                                                 { this->GetMeanErrorToleranceThreshold(),
                                                   this->GetMaxErrorToleranceThreshold() },
                                                 this->GetEnforceBoundaryCondition() };
      m_Error = InvertField(job, BufferOf(inverse), MakeExecutor(*this).Part(1.0 / (job.mostIterations + 1)));
    };
    if (!Replaces(typeid(Stock), obstacle, run))
    {
      Stock::GenerateData();
    }
  }

  std::optional<ginterp::detail::InversionError> m_Error;
};

template <typename TField>
using StockSmoother = VectorNeighborhoodOperatorImageFilter<TField, TField>;

template <typename TField>
class FastSmoother final : public StockSmoother<TField>
{
public:
  using Stock = StockSmoother<TField>;
  using Pointer = SmartPointer<FastSmoother>;

  itkFactorylessNewMacro(FastSmoother);

private:
  void
  GenerateData() override
  {
    using Operator = Neighborhood<typename TField::PixelType::ValueType, TField::ImageDimension>;
    const auto &       weights = PrivateMemberOf<Operator, Stock>(*this);
    const auto         radius = weights.GetRadius();
    const unsigned int axis = std::max_element(radius.begin(), radius.end()) - radius.begin();
    const bool         isEvenLine = weights.Size() == 2 * radius[axis] + 1 &&
                            std::equal(weights.Begin(), weights.End(), std::make_reverse_iterator(weights.End()));
    const char * obstacle =
      isEvenLine ? UnlessWhole(*this->GetInput(), *this->GetOutput()) : "its operator is not one symmetric line";
    if (!Replaces(typeid(Stock), obstacle, [&] {
          this->AllocateOutputs();
          SmoothField(BufferOf(*this->GetInput()),
                      axis,
                      { weights.Begin() + radius[axis], weights.End() },
                      BufferOf(*this->GetOutput()),
                      MakeExecutor(*this));
        }))
    {
      Stock::GenerateData();
    }
  }
};

template <typename... TFields>
void
AddForFields(Overrides & overrides)
{
  Add<FastComposer<TFields>..., FastInverter<TFields>..., FastSmoother<TFields>...>(overrides);
}
} // namespace

template struct Unlock<&StockSmoother<FieldOf<float, 2>>::m_Operator,
                       &StockSmoother<FieldOf<float, 3>>::m_Operator,
                       &StockSmoother<FieldOf<double, 2>>::m_Operator,
                       &StockSmoother<FieldOf<double, 3>>::m_Operator>;

void
AddFieldFilters(Overrides & overrides)
{
  AddForFields<FieldOf<float, 2>, FieldOf<float, 3>, FieldOf<double, 2>, FieldOf<double, 3>>(overrides);
}
} // namespace itk::detail::plugin
