#ifndef vtkGeneralizedImageCoefficients_h
#define vtkGeneralizedImageCoefficients_h

// ITK's header test compiles every header of a module, also where there is no VTK. VTK's wrappers cannot parse the
// test for that.
#ifdef __VTK_WRAP__
#  define GINTERP_FINDS_VTK
#elif __has_include(<vtkImageAlgorithm.h>)
#  define GINTERP_FINDS_VTK
#endif
#ifdef GINTERP_FINDS_VTK

#  include "ginterp/Boundary.h"
#  include "ginterp/Kernel.h"

#  include <vtkImageAlgorithm.h>

#  include <string>

/** \class vtkGeneralizedImageCoefficients
 * \brief The prefilter of any ginterp::Kernel, in the place of vtkImageBSplineCoefficients.
 *
 * vtkGeneralizedImageInterpolator does not need it, but recognises its output: it does not prefilter that again, and
 * all the interpolators that read it share one copy of their working data. No filter that makes new scalars may stand
 * between the two, since its output would pass for samples.
 *
 * The output is float for float and for integers of up to 16 bits, unless the kernel needs more; else double.
 * \ingroup GeneralizedInterpolation
 */
class vtkGeneralizedImageCoefficients : public vtkImageAlgorithm
{
public:
  static vtkGeneralizedImageCoefficients *
  New();
  vtkTypeMacro(vtkGeneralizedImageCoefficients, vtkImageAlgorithm);

  vtkGeneralizedImageCoefficients(const vtkGeneralizedImageCoefficients &) = delete;
  void
  operator=(const vtkGeneralizedImageCoefficients &) = delete;

  void
  PrintSelf(ostream & os, vtkIndent indent) override;

  /** The default is omoms3. */
  void
  SetKernel(const ginterp::Kernel & kernel);
  const ginterp::Kernel &
  GetKernel() const
  {
    return this->Kernel;
  }

  /** The default is Mirror, as in ITK. */
  void
  SetBoundary(ginterp::Boundary boundary);
  ginterp::Boundary
  GetBoundary() const
  {
    return this->Boundary;
  }

  /** The same by name, as in Python. A kernel may be a kernel file too. A bad name is an error, and changes nothing. */
  void
  SetKernel(const char * nameOrFile);
  void
  SetBoundary(const char * name);
  std::string
  GetKernelName() const;
  std::string
  GetBoundaryName() const;

protected:
  vtkGeneralizedImageCoefficients() = default;
  ~vtkGeneralizedImageCoefficients() override = default;

  int
  RequestInformation(vtkInformation *, vtkInformationVector ** inputs, vtkInformationVector * outputs) override;
  int
  RequestUpdateExtent(vtkInformation *, vtkInformationVector ** inputs, vtkInformationVector *) override;
  int
  RequestData(vtkInformation *, vtkInformationVector ** inputs, vtkInformationVector * outputs) override;

private:
  ginterp::Kernel   Kernel;
  ginterp::Boundary Boundary{ ginterp::Boundary::Mirror };
};

#endif
#endif
