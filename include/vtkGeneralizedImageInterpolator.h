#ifndef vtkGeneralizedImageInterpolator_h
#define vtkGeneralizedImageInterpolator_h

// ITK's header test compiles every header of a module, also where there is no VTK. VTK's wrappers cannot parse the
// test for that.
#ifdef __VTK_WRAP__
#  define GINTERP_FINDS_VTK
#elif __has_include(<vtkAbstractImageInterpolator.h>)
#  define GINTERP_FINDS_VTK
#endif
#ifdef GINTERP_FINDS_VTK

#  include "ginterp/Boundary.h"
#  include "ginterp/Kernel.h"

#  include <vtkAbstractImageInterpolator.h>
#  include <vtkVersionMacros.h>

#  include <memory>
#  include <string>

/** \class vtkGeneralizedImageInterpolator
 * \brief Any ginterp::Kernel, for vtkImageReslice, vtkImageResize, vtkImageResliceMapper and vtkImageProbeFilter.
 *
 * Give the filter the image itself. The interpolator prefilters it, and keeps the coefficients until the image, the
 * kernel or the boundary rule changes. It also takes the output of vtkGeneralizedImageCoefficients.
 *
 * VTK's filters overwrite the border mode. Repeat gives Boundary::Periodic and Mirror gives Boundary::Mirror. Their
 * default, Clamp, leaves the edges to GetBoundary(), unless the tolerance is above one voxel: that asks for the edge
 * to be drawn out, and gives Boundary::Clamp.
 * \ingroup GeneralizedInterpolation
 */
class vtkGeneralizedImageInterpolator : public vtkAbstractImageInterpolator
{
public:
  static vtkGeneralizedImageInterpolator *
  New();
  vtkTypeMacro(vtkGeneralizedImageInterpolator, vtkAbstractImageInterpolator);

  vtkGeneralizedImageInterpolator(const vtkGeneralizedImageInterpolator &) = delete;
  void
  operator=(const vtkGeneralizedImageInterpolator &) = delete;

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

  /** Whether vtkImageResize and an axis-aligned vtkImageReslice remove the detail that shrinking would alias.
   * It is off by default. With it on, they ask for their whole input. */
  vtkSetMacro(Antialiasing, bool);
  vtkGetMacro(Antialiasing, bool);
  vtkBooleanMacro(Antialiasing, bool);

  /** Whether each value is held within the range of the samples at the corners of its cell, so that nothing overshoots.
   * It is off by default. With it on, the interpolator keeps a copy of the samples beside the coefficients. */
  vtkSetMacro(Bounded, bool);
  vtkGetMacro(Bounded, bool);
  vtkBooleanMacro(Bounded, bool);

  void
  Initialize(vtkDataObject * data) override;

  /** The base class's method of this name is not virtual, and copies no setting of a subclass. */
  void
  DeepCopy(vtkAbstractImageInterpolator * source);

  /** Includes the reach of the prefilter, so that a streamed input gives the result of a whole one. */
  void
  ComputeSupportSize(const double matrix[16], int support[3]) override;

  bool
  IsSeparable() override
  {
    return true;
  }

  void
  PrecomputeWeightsForExtent(const double               matrix[16],
                             const int                  extent[6],
                             int                        checkExtent[6],
                             vtkInterpolationWeights *& weights) override;
  void
  PrecomputeWeightsForExtent(const float                matrix[16],
                             const int                  extent[6],
                             int                        checkExtent[6],
                             vtkInterpolationWeights *& weights) override;
  void
  FreePrecomputedWeights(vtkInterpolationWeights *& weights) override;

protected:
#  if VTK_MAJOR_VERSION * 100 + VTK_MINOR_VERSION >= 907
  using Info = VTK_FUTURE_CONST vtkInterpolationInfo;
#  else
  using Info = vtkInterpolationInfo;
#  endif
  template <typename TReal>
  using PointFunction = void (*)(Info *, const TReal[3], TReal *);
  template <typename TReal>
  using RowFunction = void (*)(vtkInterpolationWeights *, int, int, int, TReal *, int);

  vtkGeneralizedImageInterpolator();
  ~vtkGeneralizedImageInterpolator() override;

  void
  InternalUpdate() override;
  void
  InternalDeepCopy(vtkAbstractImageInterpolator * source) override;

  void
  GetInterpolationFunc(PointFunction<double> * function) override;
  void
  GetInterpolationFunc(PointFunction<float> * function) override;
  void
  GetRowInterpolationFunc(RowFunction<double> * function) override;
  void
  GetRowInterpolationFunc(RowFunction<float> * function) override;
  void
  GetSlidingWindowFunc(RowFunction<double> * function) override;
  void
  GetSlidingWindowFunc(RowFunction<float> * function) override;

private:
  struct State;

  ginterp::Boundary
  GetEffectiveBoundary() const;

  ginterp::Kernel        Kernel;
  ginterp::Boundary      Boundary{ ginterp::Boundary::Mirror };
  bool                   Antialiasing{};
  bool                   Bounded{};
  vtkMTimeType           DataTime{};
  std::unique_ptr<State> Current;
};

#endif
#endif
