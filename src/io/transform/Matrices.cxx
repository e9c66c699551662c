// Matrices as FSL, AFNI and FreeSurfer write them.

#include "base/Path.h"
#include "io/PlainText.h"
#include "io/transform/Parsed.h"

#include <map>

namespace ginterp::io
{
using detail::Affine;

namespace
{
using Rows = std::vector<std::vector<double>>;

/** The lines that hold more than a comment. */
std::vector<std::string>
ContentLines(const std::string & text)
{
  std::vector<std::string> lines;
  for (const auto & line : Split(text, '\n'))
  {
    if (std::string content = Trim(line.substr(0, line.find('#'))); !content.empty())
    {
      lines.push_back(std::move(content));
    }
  }
  return lines;
}

Rows
RowsOf(const std::string & path, const std::vector<std::string> & lines)
{
  Rows rows;
  for (const auto & line : lines)
  {
    rows.push_back(RequireNumbers(path, "its matrix", WordsOf(line)));
  }
  return rows;
}

/** Whether the lines were meant as rows of bare numbers. Every other format has keys, which these marks set off. */
bool
LookLikeRows(const std::vector<std::string> & lines)
{
  const auto hasKey = [](const std::string & line) { return line.find_first_of(":=(") != std::string::npos; };
  const auto isRow = [](const std::string & line) {
    const auto words = WordsOf(line);
    return !words.empty() && (StartsLikeNumber(words.front()) || ParseNumber(words.front()));
  };
  return std::any_of(lines.begin(), lines.end(), isRow) && std::none_of(lines.begin(), lines.end(), hasKey);
}

/** From three rows of four numbers, or from those and the row (0, 0, 0, 1). */
Affine
MatrixOf(const std::string & path, const Rows & rows, std::size_t leastRows)
{
  if (rows.size() < leastRows || rows.size() > 4 ||
      std::any_of(rows.begin(), rows.end(), [](const auto & row) { return row.size() != 4; }))
  {
    RefuseTransform(path, "its numbers are no matrix of four rows and four columns; check that the file is whole");
  }
  constexpr double roundOff = 1e-4;
  if (const auto & last = rows.back();
      rows.size() == 4 &&
      !(std::abs(last[0]) + std::abs(last[1]) + std::abs(last[2]) + std::abs(last[3] - 1) < roundOff))
  {
    RefuseTransform(path, "the last row of its matrix is not 0 0 0 1; check that the matrix is not transposed");
  }
  Affine matrix;
  for (unsigned int row = 0; row < 3; ++row)
  {
    RequireFinite(path, rows[row].data(), 4);
    std::copy_n(rows[row].begin(), 3, matrix.matrix[row].begin());
    matrix.offset[row] = rows[row][3];
  }
  RequireRegular(path, matrix);
  return matrix;
}

detail::Mapping
InLps(const Affine & inRas)
{
  return detail::Mapping(RasToLps.Then(inRas).Then(RasToLps));
}

ParsedTransform
FromAfni(const std::string & path, const std::string & text, const Rows & rows)
{
  if (rows.front().size() == 6 || rows.front().size() == 9 || Contains(text, "parameters:") ||
      Contains(path, ".param."))
  {
    RefuseTransform(path, "its rows are motion parameters, not matrices; have AFNI save those with -1Dmatrix_save");
  }
  ParsedTransform parsed{ {}, 3, Coordinates::Afni };
  if (rows.front().size() != 12)
  {
    parsed.maps.emplace_back(MatrixOf(path, rows, 3));
    return parsed;
  }
  for (const auto & row : rows)
  {
    if (row.size() != 12)
    {
      RefuseTransform(path, "one of its rows has ", row.size(), " numbers, not 12; check that the file is whole");
    }
    const auto at = row.begin();
    parsed.maps.emplace_back(MatrixOf(path, { { at, at + 4 }, { at + 4, at + 8 }, { at + 8, at + 12 } }, 3));
  }
  return parsed;
}

using Entries = std::map<std::string, std::vector<std::string>>;

/** The values in one block of `key = values` lines, by key. */
Entries
EntriesOf(const std::vector<std::string> & lines, std::size_t first)
{
  constexpr std::size_t blockLines = 9;
  Entries               entries;
  for (std::size_t n = first; n < std::min(lines.size(), first + blockLines); ++n)
  {
    if (const auto split = lines[n].find('='); split != std::string::npos)
    {
      entries.emplace(Trim(lines[n].substr(0, split)), WordsOf(lines[n].substr(split + 1)));
    }
  }
  return entries;
}

/** From indices to LPS, by the next "volume info" of this role. */
Affine
VolumeOf(const std::string & path, const std::vector<std::string> & lines, std::size_t from, const std::string & role)
{
  const auto start = std::find(lines.begin() + static_cast<std::ptrdiff_t>(from), lines.end(), role + " volume info");
  Entries    entries = EntriesOf(lines, start - lines.begin());
  std::vector<double> numbers;
  for (const char * key : { "voxelsize", "xras", "yras", "zras", "cras", "volume" })
  {
    const auto triple = RequireNumbers(path, Concatenate("its ", key), entries[key]);
    if (triple.size() != 3 || entries["valid"] != std::vector<std::string>{ "1" })
    {
      RefuseTransform(path,
                      "it maps voxels, but its ",
                      role,
                      " volume info is missing or not valid; convert it with FreeSurfer's lta_convert");
    }
    numbers.insert(numbers.end(), triple.begin(), triple.end());
  }
  RequireFinite(path, numbers.data(), numbers.size());
  std::array<double, 15> place{};
  std::copy_n(numbers.begin(), place.size(), place.begin());
  const auto   sizeOf = [&](std::size_t n) { return std::llround(std::clamp(numbers[place.size() + n], 0.0, 1e9)); };
  const Affine volume = FreeSurferPlace({ sizeOf(0), sizeOf(1), sizeOf(2), 1 }, place);
  RequireRegular(path, volume);
  return volume;
}
} // namespace

ParsedTransform
FromLta(const std::string & path, const std::string & text)
{
  const auto        lines = ContentLines(text);
  Entries           entries = EntriesOf(lines, 0);
  const std::string type = Join(entries["type"], " ");
  if (type != "0" && type != "1")
  {
    RefuseTransform(
      path, "its type is ", Quote(type), ", not 0 (voxels) or 1 (RAS); convert it with FreeSurfer's lta_convert");
  }
  ParsedTransform parsed;
  for (std::size_t n = 0; n + 4 < lines.size(); ++n)
  {
    if (WordsOf(lines[n]) == std::vector<std::string>{ "1", "4", "4" })
    {
      const Affine back = MatrixOf(path, RowsOf(path, { &lines[n + 1], &lines[n + 4] + 1 }), 4).Inverse();
      parsed.maps.push_back(
        type == "1" ? InLps(back)
                    : detail::Mapping(
                        VolumeOf(path, lines, n, "dst").Inverse().Then(back).Then(VolumeOf(path, lines, n, "src"))));
    }
  }
  if (parsed.maps.empty() || Join(entries["nxforms"], " ") != std::to_string(parsed.maps.size()))
  {
    RefuseTransform(path,
                    "it has ",
                    parsed.maps.size(),
                    " whole matrices, which is not its nxforms; check that FreeSurfer's file is whole");
  }
  return parsed;
}

std::optional<ParsedTransform>
FromMatrixText(const TransformFile & file, const std::string & text, const TransformHost & host)
{
  const auto lines = ContentLines(text);
  if (!LookLikeRows(lines))
  {
    return std::nullopt;
  }
  const Rows        rows = RowsOf(file.path, lines);
  const std::string extension = ExtensionOf(file.path);
  const bool        isUnstated = file.kind == TransformKind::Unstated;
  if (file.kind == TransformKind::Afni || (isUnstated && extension == ".1d"))
  {
    return FromAfni(file.path, text, rows);
  }
  if (file.kind == TransformKind::Ras)
  {
    return ParsedTransform{ { InLps(MatrixOf(file.path, rows, 3)) } };
  }
  if (file.kind != TransformKind::Fsl && !(isUnstated && extension == ".mat"))
  {
    RefuseTransform(file.path,
                    "bare numbers do not say in which coordinates they are; add ",
                    host.kindOption,
                    "fsl (FSL's FLIRT), "
                    "afni, or ras (NiftyReg, greedy, MRtrix)");
  }
  const Affine matrix = MatrixOf(file.path, rows, 4);
  if (isUnstated)
  {
    host.warning(Quote(file.path) + " is taken for a matrix of FSL's FLIRT. Confirm that with " + host.kindOption +
                 "fsl, or give ras for one of greedy or c3d.");
  }
  return ParsedTransform{ { detail::Mapping(matrix.Inverse()) }, 3, Coordinates::Fsl };
}

ParsedTransform
FromMatrixFolder(const std::string & folder)
{
  ParsedTransform parsed{ {}, 3, Coordinates::Fsl };
  for (std::error_code ignored;;)
  {
    const std::string number = std::to_string(parsed.maps.size());
    const std::string path =
      (PathOf(folder) / ("MAT_" + std::string(4 - std::min<std::size_t>(number.size(), 4), '0') + number)).string();
    if (!std::filesystem::exists(PathOf(path), ignored))
    {
      break;
    }
    parsed.maps.emplace_back(MatrixOf(path, RowsOf(path, ContentLines(ToPlainText(ReadBytes(path)))), 4).Inverse());
    parsed.files.push_back(path);
  }
  if (parsed.maps.empty())
  {
    RefuseTransform(folder, "it is a folder without mcflirt's MAT_0000; name a file");
  }
  return parsed;
}
} // namespace ginterp::io
