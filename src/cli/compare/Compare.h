#ifndef ginterp_cli_Compare_h
#define ginterp_cli_Compare_h

#include "base/StagedFile.h"
#include "cli/Io.h"
#include "cli/compare/RotationTest.h"
#include "cli/compare/SinglePass.h"

#include <optional>

namespace ginterp::cli
{
struct CompareOptions
{
  std::string              image;
  std::string              series;
  std::vector<std::string> kernels; // names or files; empty for a selection
  std::string              report;  // the HTML file to write, if any
  unsigned int             threads{};
};

struct Comparison
{
  struct Row
  {
    Method         method;
    RotationResult rotation;

    /** Absent if the image is no volume. */
    std::optional<double> volumeSeconds;

    /** Absent if the image is too small for a spectrum, and for a bounded method. */
    std::optional<SinglePass> once;

    /** The SNR that counts: that of one resampling, if there is one. It does not rank a bounded method. */
    double
    GetSnr() const
    {
      return once ? once->Snr() : rotation.snr;
    }

    /** The time that counts: the volume's, if there is one. */
    double
    GetSeconds() const
    {
      return volumeSeconds.value_or(rotation.seconds);
    }
  };

  std::string  image;
  std::string  description;
  unsigned int threads{};

  /** What was measured, in sentences. */
  std::string onceMethod;
  std::string qualityMethod;
  std::string timeMethod;
  std::string overshootMethod;

  /** The judged part of the test picture, and whether its rows run upwards, as they do in scans. */
  Square original;
  bool   rowsRunUp{};

  /** The highest GetSnr first, except that the one bounded method follows its plain kernel. */
  std::vector<Row> rows;

  /** ITK's cubic B-spline. */
  const Row &
  GetBaseline() const;

  /** Our first kernel, as it was asked for, against the baseline; and which kernels stand out. */
  std::string verdict;
};

/** For sorting. Methods that tie to the printed digits keep their order. */
inline double
RankOf(double snr)
{
  return std::isnan(snr) ? -HUGE_VAL : std::round(100 * snr);
}

/** Judges our kernels and ITK's interpolators, and writes the report if one is asked for. */
Comparison
CompareKernels(const CompareOptions & options, const Feedback & feedback = {});

/** The table as text: first its headings, then one line for each row. */
std::vector<std::vector<std::string>>
TableCells(const Comparison & comparison);

std::string
ToText(const Comparison & comparison);

std::string
ToJson(const Comparison & comparison);

/** Returns the text for `page`, which needs no other file. */
std::string
ToHtml(const Comparison & comparison, const StagedFile & page);
} // namespace ginterp::cli

#endif
