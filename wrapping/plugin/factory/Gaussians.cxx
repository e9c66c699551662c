#include "Fields.h"
#include "Overrides.h"
#include "ginterp/detail/itk/Executor.h"
#include "ginterp/detail/smooth/RecursiveSmoothing.h"

#include "itkRecursiveGaussianImageFilter.h"

namespace itk::detail::plugin
{
namespace
{
template <typename TInput, typename TOutput>
class FastGaussian final : public RecursiveGaussianImageFilter<TInput, TOutput>
{
public:
  using Stock = RecursiveGaussianImageFilter<TInput, TOutput>;
  using Pointer = SmartPointer<FastGaussian>;

  itkFactorylessNewMacro(FastGaussian);

private:
  void
  GenerateData() override
  {
    const auto run = [this] {
      this->AllocateOutputs();
      this->BeforeThreadedGenerateData(); // checks the settings, and computes the coefficients
      const ginterp::detail::DericheRecursion recursion{ { this->m_N0, this->m_N1, this->m_N2, this->m_N3 },
                                                         { this->m_M1, this->m_M2, this->m_M3, this->m_M4 },
                                                         { this->m_D1, this->m_D2, this->m_D3, this->m_D4 } };
      SmoothRecursively(BufferOf(*this->GetInput()),
                        this->GetDirection(),
                        recursion,
                        BufferOf(*this->GetOutput()),
                        MakeExecutor(*this));
    };
    if (!Replaces(typeid(Stock), UnlessWhole(*this->GetInput(), *this->GetOutput()), run))
    {
      Stock::GenerateData();
    }
  }
};

template <unsigned int VDimension>
void
AddForDimension(Overrides & overrides)
{
  using Floats = Image<float, VDimension>;
  using Doubles = Image<double, VDimension>;
  Add<FastGaussian<Floats, Floats>, FastGaussian<Doubles, Floats>, FastGaussian<Doubles, Doubles>>(overrides);
}
} // namespace

void
AddGaussians(Overrides & overrides)
{
  AddForDimension<2>(overrides);
  AddForDimension<3>(overrides);
}
} // namespace itk::detail::plugin
