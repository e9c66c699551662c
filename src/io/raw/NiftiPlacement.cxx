// Where a NIfTI header puts its image: the qform, the sform, pixdim and their units.

#include "base/Text.h"
#include "engine/image/Rows.h"
#include "io/Damage.h"
#include "io/raw/NiftiHeader.h"

#include "vnl/algo/vnl_svd.h"

#include <algorithm>
#include <cmath>

namespace ginterp::io
{
using detail::Affine;
using detail::Vector;

namespace
{
/** Between RAS and LPS, either way. */
Affine
FlipAndScale(double scale)
{
  Affine flip;
  flip.matrix[0][0] = flip.matrix[1][1] = -scale;
  flip.matrix[2][2] = scale;
  return flip;
}

double
MillimetresPerUnit(const nifti_1_header & fields)
{
  const int unit = XYZT_TO_SPACE(fields.xyzt_units);
  return unit == NIFTI_UNITS_METER ? 1e3 : (unit == NIFTI_UNITS_MICRON ? 1e-3 : 1);
}

double
SecondsPerUnit(const nifti_1_header & fields)
{
  const int unit = XYZT_TO_TIME(fields.xyzt_units);
  return unit == NIFTI_UNITS_MSEC ? 1e-3 : (unit == NIFTI_UNITS_USEC ? 1e-6 : 1);
}

Affine
FromRows(const std::array<const float *, 3> & rows)
{
  Affine form;
  for (unsigned int row = 0; row < 3; ++row)
  {
    std::copy_n(rows[row], 3, form.matrix[row].begin());
    form.offset[row] = rows[row][3];
  }
  return form;
}

Affine
SformOf(const nifti_1_header & fields)
{
  return FromRows({ fields.srow_x, fields.srow_y, fields.srow_z });
}

Affine
QformOf(const nifti_1_header & f)
{
  const mat44 form = nifti_quatern_to_mat44(f.quatern_b,
                                            f.quatern_c,
                                            f.quatern_d,
                                            f.qoffset_x,
                                            f.qoffset_y,
                                            f.qoffset_z,
                                            std::abs(f.pixdim[1]),
                                            std::abs(f.pixdim[2]),
                                            std::abs(f.pixdim[3]),
                                            f.pixdim[0]);
  return FromRows({ form.m[0], form.m[1], form.m[2] });
}

constexpr float Zeros[4]{};

bool
HasSform(const nifti_1_header & fields)
{
  return fields.sform_code > 0 && SformOf(fields).IsFinite() && SformOf(fields).IsInvertible();
}

bool
HasPixdim(const nifti_1_header & fields, unsigned int axis)
{
  return std::isfinite(fields.pixdim[axis + 1]) && fields.pixdim[axis + 1] != 0;
}

/** The sform with the spacing of pixdim, which ITK goes by. */
Affine
WithPixdim(Affine                 sform,
           const nifti_1_header & fields,
           const Box &            box,
           const std::string &    path,
           const Feedback &       feedback)
{
  constexpr double tolerance = 1e-3;
  bool             warned = false;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Vector step = Column(sform.matrix, axis);
    const double length = std::sqrt(Dot(step, step));
    const double pixdim = std::abs(fields.pixdim[axis + 1]);
    if (box.size[axis] == 1 || std::abs(pixdim - length) <= tolerance * length)
    {
      continue;
    }
    if (!warned)
    {
      warned = true;
      feedback.warning(Concatenate("The sform of ",
                                   Quote(path),
                                   " has a spacing of ",
                                   length,
                                   " on axis ",
                                   axis,
                                   ", but its pixdim says ",
                                   pixdim,
                                   ". As in ITK, pixdim is used; nibabel and FSLeyes go by the sform."));
    }
    for (unsigned int row = 0; row < 3; ++row)
    {
      sform.matrix[row][axis] *= pixdim / length;
    }
  }
  return sform;
}

/** Whether two forms put each corner in the same place. A quaternion in floats is inexact near a half turn. */
bool
FormsAgree(const Affine & form, const Affine & sform, const Box & box)
{
  constexpr double toleranceInPixels = 0.01;
  constexpr double toleranceInRadians = 1e-3;
  const Affine     between = form.Then(sform.Inverse());
  bool             agree = true;
  detail::ForEachIndex({ {}, { 2, 2, 2, 1 } }, [&](const detail::Index & side) {
    Vector corner{};
    std::transform(side.begin(), side.end(), box.size.begin(), corner.begin(), [](auto upper, auto size) {
      return static_cast<double>(upper * (size - 1));
    });
    const Vector miss = Difference(between(corner), corner);
    agree =
      agree && std::sqrt(Dot(miss, miss)) < toleranceInPixels + toleranceInRadians * std::sqrt(Dot(corner, corner));
  });
  return agree;
}

/** Returns the map from indices to RAS, in the file's units. It chooses the form as ITK does, so that ITK's transforms
 * apply. Unlike ITK, it honours a sheared sform. */
Affine
ChooseForm(const nifti_1_header & fields, const Box & box, const std::string & path, const Feedback & feedback)
{
  const Affine qform = QformOf(fields);
  const Affine sform = SformOf(fields);
  if (fields.sform_code > 0 && !HasSform(fields))
  {
    if (fields.qform_code <= 0 && sform.matrix != FromRows({ Zeros, Zeros, Zeros }).matrix)
    {
      RefuseFile(path, "its sform is singular or not finite; correct it in the header");
    }
    feedback.warning(
      "The sform of " + Quote(path) + " is zero, singular or not finite, and is ignored. " +
      (fields.qform_code > 0 ? "The qform places it, as in ITK." : "It has no qform, and so no orientation."));
  }
  if (!HasSform(fields))
  {
    Affine unplaced = FlipAndScale(1);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      unplaced.matrix[axis][axis] *=
        box.size[axis] > 1 || fields.pixdim[axis + 1] > 0 ? std::abs(fields.pixdim[axis + 1]) : 1;
    }
    return fields.qform_code > 0 ? qform : unplaced;
  }
  if (const double shear = ShearOf(sform.matrix); shear > 0)
  {
    feedback.warning(Quote(path) + " has a shear of " + FormatFixed(shear, 2) +
                     " degrees in its sform. The sheared positions are used, which ITK-based programs do not do.");
    return sform;
  }
  if (fields.qform_code <= 0)
  {
    return WithPixdim(sform, fields, box, path, feedback);
  }
  const bool agree = FormsAgree(qform, sform, box);
  const bool useSform = agree || fields.sform_code == NIFTI_XFORM_SCANNER_ANAT;
  if (!agree)
  {
    feedback.warning("The qform and the sform of " + Quote(path) + " disagree. The " + (useSform ? "sform" : "qform") +
                     " places it here, as in ITK; a NIfTI output on its grid keeps both.");
  }
  return useSform ? WithPixdim(sform, fields, box, path, feedback) : qform;
}

/** ITK's tolerance for the entries of a form. */
constexpr double ItkFormTolerance = 1e-4;

/** ITK's test of an sform: with columns of length 1, its rows are orthonormal. */
bool
IsOrthogonalForItk(const Affine & form)
{
  Grid grid;
  SetPlace(grid, form);
  for (unsigned int i = 0; i < 3; ++i)
  {
    for (unsigned int j = 0; j <= i; ++j)
    {
      if (std::abs(Dot(grid.direction[i], grid.direction[j]) - detail::IdentityMatrix[i][j]) > ItkFormTolerance)
      {
        return false;
      }
    }
  }
  return true;
}

vnl_matrix<float>
VnlMatrixOf(const Affine & form)
{
  vnl_matrix<float> matrix(3, 3);
  for (unsigned int row = 0; row < 3; ++row)
  {
    std::copy_n(form.matrix[row].begin(), 3, matrix[row]);
  }
  return matrix;
}

/** ITK compares two forms by their offsets, their singular values and their left singular vectors. Whether that shows
 * an axis that is turned round depends on the signs that the decomposition picks, so this is ITK's own routine. */
bool
AreAlikeForItk(const Affine & qform, const Affine & sform)
{
  const Vector miss = Difference(qform.offset, sform.offset);
  if (!qform.IsFinite() ||
      std::any_of(miss.begin(), miss.end(), [](double x) { return std::abs(x) > ItkFormTolerance; }))
  {
    return false;
  }
  const vnl_svd<float> q(VnlMatrixOf(qform));
  const vnl_svd<float> s(VnlMatrixOf(sform));
  return q.W().diagonal().is_equal(s.W().diagonal(), ItkFormTolerance) &&
         (s.U() * q.U().transpose()).is_identity(ItkFormTolerance);
}

/** ITK takes even a sheared sform if it is this near the qform, which in metres is not very near. */
bool
AreEqualForItk(const Affine & qform, const Affine & sform)
{
  constexpr double matrixTolerance = 1e-5;
  constexpr double offsetTolerance = 1e-7;
  const Vector     miss = Difference(qform.offset, sform.offset);
  return VnlMatrixOf(qform).is_equal(VnlMatrixOf(sform), matrixTolerance) &&
         std::abs(miss[0]) + std::abs(miss[1]) + std::abs(miss[2]) <= offsetTolerance;
}

/** The form that ITK 5.4 takes the origin and the directions from. Nothing if it refuses the file. */
std::optional<Affine>
ItkFormOf(const nifti_1_header & fields)
{
  const Affine sform = SformOf(fields);
  const bool   isSformOrthogonal = HasSform(fields) && IsOrthogonalForItk(sform);
  if (fields.qform_code <= 0)
  {
    if (fields.sform_code <= 0)
    {
      return FlipAndScale(1);
    }
    return isSformOrthogonal ? std::optional(sform) : std::nullopt;
  }

  // ITK's NIfTI library takes 1 for a negative pixdim here.
  nifti_1_header positive = fields;
  std::replace_if(
    &positive.pixdim[1], &positive.pixdim[4], [](float step) { return step < 0; }, 1.0F);
  const Affine qform = QformOf(positive);
  if (isSformOrthogonal)
  {
    return fields.sform_code == NIFTI_XFORM_SCANNER_ANAT || AreAlikeForItk(qform, sform) ? sform : qform;
  }
  return HasSform(fields) && AreEqualForItk(qform, sform) ? sform : qform;
}

/** Places the axes of space as ITK does. Returns false if ITK refuses the file. */
bool
PlaceAsItk(const nifti_1_header & fields, const std::string & path, const Feedback & feedback, ImageHeader & header)
{
  const auto form = ItkFormOf(fields);
  if (!form)
  {
    return false;
  }
  const unsigned int axes = std::min(header.dimension, 3U);
  const Affine       toLps = FlipAndScale(MillimetresPerUnit(fields));
  const Affine       place = form->Then(toLps);
  Grid               grid = header.grid;
  bool               isTurned = false;
  for (unsigned int axis = 0; axis < axes; ++axis)
  {
    const double pixdim = HasPixdim(fields, axis) ? fields.pixdim[axis + 1] : 1;
    Vector       step{};
    for (unsigned int row = 0; row < axes; ++row)
    {
      step[row] = std::copysign(1.0, pixdim) * place.matrix[row][axis];
    }
    SetStep(grid, axis, step);
    grid.spacing[axis] = std::abs(pixdim) * MillimetresPerUnit(fields);
    grid.origin[axis] = place.offset[axis];
    isTurned = isTurned || pixdim < 0;
  }
  if (!grid.IndexToPhysical().IsFinite() || !grid.IndexToPhysical().IsInvertible())
  {
    return false;
  }
  header.grid = grid;
  if (isTurned)
  {
    feedback.warning(Quote(path) + " has a negative pixdim. As in ITK, that turns its axis round; nibabel ignores it.");
  }
  else if (axes == 3 && HasSform(fields) && !FormsAgree(grid.IndexToPhysical(), SformOf(fields).Then(toLps), grid.box))
  {
    feedback.warning("The sform of " + Quote(path) +
                     " is sheared, or at odds with its qform or pixdim. The image lies where ITK puts it, which is not "
                     "where nibabel and FSLeyes do.");
  }
  return true;
}

/** Places the axes of space by our own rules. */
void
PlaceByForms(const nifti_1_header & fields, const std::string & path, const Feedback & feedback, ImageHeader & header)
{
  Grid & grid = header.grid;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    RequireSpacing(path, axis, grid.box.size[axis] > 1 ? fields.pixdim[axis + 1] : 1);
    if (axis < header.dimension && fields.pixdim[axis + 1] < 0)
    {
      feedback.warning(
        Concatenate(Quote(path),
                    " has a negative pixdim on axis ",
                    axis,
                    ". As in nibabel, its sign is ignored; ITK and apply-transforms turn that axis round."));
    }
  }
  SetPlace(grid, ChooseForm(fields, grid.box, path, feedback).Then(FlipAndScale(MillimetresPerUnit(fields))));
  if (header.dimension < 3)
  {
    // A plane that leans out of z = 0 has no place in 2-D space; a NIfTI output regains it from the source.
    const bool level = std::abs(grid.direction[2][0]) + std::abs(grid.direction[2][1]) < 1e-6;
    if (!level || header.dimension != 2)
    {
      grid.direction = detail::IdentityMatrix;
    }
    grid = LeadingAxes(grid, header.dimension);
  }
}

void
SetSform(nifti_1_header & fields, const Affine & form)
{
  const std::array<float *, 3> rows{ fields.srow_x, fields.srow_y, fields.srow_z };
  for (unsigned int row = 0; row < 3; ++row)
  {
    std::copy_n(form.matrix[row].begin(), 3, rows[row]);
    rows[row][3] = static_cast<float>(form.offset[row]);
  }
}

/** Carries both of the source's forms over to `grid`, which has the source's axes. */
void
InheritPlacement(const NiftiSource & source, const Grid & grid, nifti_1_header & fields)
{
  const nifti_1_header & from = source.fields;
  const Grid             before = LeadingAxes(source.grid, 3);
  const bool             same = grid.origin == before.origin && grid.spacing == before.spacing;
  const Affine           toSource = same ? Affine() : grid.IndexToPhysical().Then(before.IndexToPhysical().Inverse());
  const Affine           sform = toSource.Then(SformOf(from));
  const Affine           qform = toSource.Then(QformOf(from));

  fields.sform_code = HasSform(from) ? from.sform_code : short{ NIFTI_XFORM_UNKNOWN };
  fields.qform_code = from.qform_code;
  SetSform(fields, sform);
  fields.quatern_b = from.quatern_b;
  fields.quatern_c = from.quatern_c;
  fields.quatern_d = from.quatern_d;
  fields.qoffset_x = static_cast<float>(qform.offset[0]);
  fields.qoffset_y = static_cast<float>(qform.offset[1]);
  fields.qoffset_z = static_cast<float>(qform.offset[2]);
  fields.pixdim[0] = from.pixdim[0] < 0 ? -1 : 1;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Vector step = Column(sform.matrix, axis);
    const bool   bySform = HasSform(from) && !HasPixdim(from, axis);
    fields.pixdim[axis + 1] = static_cast<float>(
      bySform ? std::sqrt(Dot(step, step)) : std::abs(from.pixdim[axis + 1]) * toSource.matrix[axis][axis]);
  }
}

void
SetPlacement(const Grid & grid, short code, nifti_1_header & f)
{
  const double scale = 1 / MillimetresPerUnit(f);
  SetSform(f, grid.IndexToPhysical().Then(FlipAndScale(scale)));
  mat44 form{};
  std::copy_n(f.srow_x, 4, form.m[0]);
  std::copy_n(f.srow_y, 4, form.m[1]);
  std::copy_n(f.srow_z, 4, form.m[2]);
  nifti_mat44_to_quatern(form,
                         &f.quatern_b,
                         &f.quatern_c,
                         &f.quatern_d,
                         &f.qoffset_x,
                         &f.qoffset_y,
                         &f.qoffset_z,
                         nullptr,
                         nullptr,
                         nullptr,
                         &f.pixdim[0]);
  std::transform(grid.spacing.begin(), grid.spacing.begin() + 3, &f.pixdim[1], [=](double mm) { return mm * scale; });
  f.sform_code = code;
  f.qform_code = code;
}
} // namespace

void
ReadPlacement(const nifti_1_header & fields, const std::string & path, const Feedback & feedback, ImageHeader & header)
{
  header.isOriented = HasSform(fields) || fields.qform_code > 0;
  if (!feedback.followsItk || !PlaceAsItk(fields, path, feedback, header))
  {
    PlaceByForms(fields, path, feedback, header);
  }
  if (header.dimension == 4)
  {
    // Many series leave their time step unset.
    const double step = fields.pixdim[4] * SecondsPerUnit(fields);
    header.grid.spacing[3] = std::isfinite(step) && step > 0 ? step : 1;
    header.grid.origin[3] = std::isfinite(fields.toffset) ? fields.toffset * SecondsPerUnit(fields) : 0;
  }
}

void
WritePlacement(const ImageHeader & header, const std::string & path, const Feedback & feedback, nifti_1_header & fields)
{
  if (header.dimension == 4)
  {
    const double step = header.valueSource ? header.valueSource->grid.spacing[3] : 1;
    fields.pixdim[4] = static_cast<float>(fields.pixdim[4] * (header.grid.spacing[3] / step));
    fields.toffset = static_cast<float>(header.grid.origin[3] / SecondsPerUnit(fields));
  }

  const Grid space = LeadingAxes(header.grid, 3);
  const auto source = header.gridSource;
  fields.xyzt_units = SPACE_TIME_TO_XYZT(source ? source->fields.xyzt_units : NIFTI_UNITS_MM, fields.xyzt_units);
  if (source && space.direction == LeadingAxes(source->grid, 3).direction)
  {
    InheritPlacement(*source, space, fields);
  }
  else
  {
    SetPlacement(space,
                 source ? std::max(source->fields.sform_code, source->fields.qform_code)
                        : short{ NIFTI_XFORM_SCANNER_ANAT },
                 fields);
    // A qform cannot hold a shear. ITK writes the nearest one all the same, and cannot read the file without it.
    if (ShearOf(space.direction) > 0 && !feedback.followsItk)
    {
      fields.qform_code = NIFTI_XFORM_UNKNOWN;
    }
  }
  if (!header.isOriented)
  {
    fields.sform_code = fields.qform_code = NIFTI_XFORM_UNKNOWN;
    if (Dot(space.origin, space.origin) > 1e-6 * Dot(space.spacing, space.spacing) / 3)
    {
      feedback.warning(
        Quote(path) +
        " has no orientation, like its source, and so no origin. Programs that put the first voxel "
        "of both at zero, as ITK does, will see them shifted; their centres agree unless the picture moved.");
    }
  }
}

NiftiHints
HintsOf(const nifti_1_header & fields)
{
  NiftiHints hints;
  hints.intentCode = fields.intent_code;
  hints.intentName = Trim(std::string(fields.intent_name, sizeof(fields.intent_name)));
  if (HasSform(fields))
  {
    hints.hasRightHandedSform = detail::Determinant(SformOf(fields).matrix) > 0;
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    hints.pixdim[axis] = HasPixdim(fields, axis) ? std::abs(fields.pixdim[axis + 1]) : 0;
  }
  return hints;
}
} // namespace ginterp::io
